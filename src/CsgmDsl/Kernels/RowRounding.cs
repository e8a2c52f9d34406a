using CsgmDsl.CompilerServices;

namespace CsgmDsl.Kernels;

/// <summary>How far a piece, as plain C#, may lie from its kernel's value at the oracle's point.</summary>
internal readonly struct RowRounding(DeclaredOracle oracle)
{
    /// <summary>The share of a piece's magnitude by which the two may differ. They add the same numbers in different orders.</summary>
    public const double Tolerance = 1e-10;

    /// <summary>The size of an exponent at which plain C# is close to overflow, or to losing digits in underflow.</summary>
    private const double ExponentRange = 600;

    /// <summary>The size below which a square underflows.</summary>
    private const double LeastRoot = 1e-150;

    public double Of(Part part, int row) => Math.Max(OfSum(part, row), OfOperands(part, row));

    public bool IsExceededBy(double difference, Part part, int row) =>
        !(difference <= OfSum(part, row) || difference <= OfOperands(part, row));

    private static bool HasNodes(Form form) => form.Keys.IndexOfAnyInRange(int.MinValue, Form.ConstantKey - 1) >= 0;

    private double OfSum(Part part, int row) => ((Tolerance + part.DataError) * oracle.Runner.Track(part, row).Magnitude) + 1e-300;

    /// <summary>Rounding may have taken the member to the other side of a kink, and its plain exponentials out of range.</summary>
    private double OfOperands(Part part, int row)
    {
        RowShape shape = oracle.Runner.Describe(part, row);
        shape.Weigh();
        double magnitude = 0;
        foreach (ShapeNode node in shape.Nodes)
        {
            for (int operand = 0; operand < node.OperandCount; operand++)
            {
                Form form = shape.Operands[node.FirstOperand + operand];
                double size = form.Magnitude(oracle.Point.Padded);
                if (node.Kind is NodeKind.LogSumExp or NodeKind.Softplus && (size > ExponentRange || HasNodes(form)))
                    return double.PositiveInfinity;
                magnitude += node.Weight * node.Steepness * size;
            }
        }

        return (1e-3 * Tolerance * magnitude) + (part.Has(PartTraits.PiecewiseLinear) ? 0 : LeastRoot);
    }
}
