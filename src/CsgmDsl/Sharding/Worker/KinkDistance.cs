using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Sharding.Worker;

/// <summary>Ranks the rows of a curved sum, whose kernels cannot scan, by how near they are to a point where they are not smooth.</summary>
internal static class KinkDistance
{
    /// <summary>
    /// It is +∞ for a smooth row, and −∞ outside the row's domain. An atom inside another counts as zero, which can only spoil the order.
    /// </summary>
    public static double Of(DeclaredOracle oracle, Part part, int row)
    {
        if (!double.IsFinite(oracle.Runner.Track(part, row).Value))
            return double.NegativeInfinity;
        RowShape shape = oracle.Runner.Describe(part, row);
        double nearest = double.PositiveInfinity;
        foreach (ShapeNode node in shape.Nodes)
        {
            double sign = node.Kind == NodeKind.Min ? -1 : 1;
            (double size, double first, double second) = (0, double.NegativeInfinity, double.NegativeInfinity);
            for (int k = 0; k < node.OperandCount; k++)
            {
                double value = sign * ValueOf(shape.Operands[node.FirstOperand + k], oracle.Point.Padded);
                (size, first, second) = (Math.Max(size, Math.Abs(value)), Math.Max(first, value), Math.Max(second, Math.Min(first, value)));
            }

            nearest = Math.Min(nearest, node.Kind switch
            {
                NodeKind.Max or NodeKind.Min or NodeKind.SumLargest => first - second,
                NodeKind.Kink or NodeKind.Norm or NodeKind.Huber
                    or NodeKind.Power or NodeKind.EvenPower or NodeKind.Entropy or NodeKind.Log => size,
                _ => double.PositiveInfinity,
            });
        }

        return nearest;
    }

    private static double ValueOf(Form form, double[] x)
    {
        double value = 0;
        for (int e = 0; e < form.Keys.Length; e++)
            value += Form.IsNode(form.Keys[e]) ? 0 : form.Factors[e] * (form.Keys[e] == Form.ConstantKey ? 1 : x[form.Keys[e]]);
        return value;
    }
}
