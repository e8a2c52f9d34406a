using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Checks, in extended precision, that a program's objective falls without limit along a ray that leaves no constraint.</summary>
/// <remarks>Each row must stay level, or go its allowed way, up to the rounding of its own terms. A feasible start is for the caller to find.</remarks>
internal sealed class ConicRay
{
    /// <summary>The fall must exceed this many roundings of the slopes in it.</summary>
    private const double LeastRoundings = 1024;

    /// <summary>Along a ray so short that it falls by less than this, the products in the rows may have underflowed.</summary>
    private const double LeastFall = 1e-150;

    private CompensatedSum[] _products = [];
    private double[] _sizes = [];
    private double[] _slack = [];
    private double[] _uncertainty = [];

    /// <summary>The rate at which the objective changes far along the last ray checked.</summary>
    public double Slope { get; private set; }

    public bool Check(ConicProgram program, ReadOnlySpan<double> direction)
    {
        (CompensatedSum slope, double magnitude) = (default, 0);
        for (int j = 0; j < program.Variables.Length; j++)
        {
            (Variable variable, double step) = (program.Variables[j], direction[j]);
            if (step != 0 && (variable.Curvature > 0 || double.IsFinite(step > 0 ? variable.Upper : variable.Lower)))
                return false;
            slope.AddProduct(variable.Cost, step);
            magnitude += variable.CostSize * Math.Abs(step);
        }

        foreach (ConicProgram.Block block in program.Blocks)
        {
            Span<double> slack = Arrays.Reserve(ref _slack, block.End - block.First);
            Span<double> uncertainty = Arrays.Reserve(ref _uncertainty, slack.Length);
            for (int k = 0; k < slack.Length; k++)
                (slack[k], uncertainty[k]) = Slack(program, block.First + k, direction);
            if (block.Cone >= 0)
            {
                if (!ConicGeometry.Contains(program.Cones[block.Cone], slack, uncertainty))
                    return false;
                continue;
            }

            // Far out, a row's slope is the end of its interval. An infinite end allows no rise but rounding.
            double far = slack[0] < 0 ? program.Rows[block.First].Upper : program.Rows[block.First].Lower;
            if (double.IsFinite(far))
                slope.AddProduct(far, -slack[0]);
            else if (!(Math.Abs(slack[0]) <= uncertainty[0]))
                return false;
            magnitude += double.IsFinite(far) ? Math.Abs(far) * uncertainty[0] / ConicFarkas.Cancellation : 0;
        }

        Slope = slope.Value;
        return Slope < -Math.Max(LeastRoundings * Rounding.Epsilon * magnitude, LeastFall) && IsNullOfQuadratic(program, direction);
    }

    private static (double Slack, double Uncertainty) Slack(ConicProgram program, int row, ReadOnlySpan<double> direction)
    {
        (CompensatedSum rise, double size) = (default, 0);
        ReadOnlySpan<int> columns = program.Columns(row);
        ReadOnlySpan<double> values = program.Values(row);
        for (int e = 0; e < columns.Length; e++)
        {
            rise.AddProduct(values[e], direction[columns[e]]);
            size += Math.Abs(values[e] * direction[columns[e]]);
        }

        return (-rise.Value, ConicFarkas.Cancellation * size);
    }

    private bool IsNullOfQuadratic(ConicProgram program, ReadOnlySpan<double> direction)
    {
        Span<CompensatedSum> products = Arrays.Cleared(ref _products, program.Variables.Length);
        Span<double> sizes = Arrays.Cleared(ref _sizes, products.Length);
        foreach ((int i, int j, double entry) in program.Quadratic)
        {
            double half = i == j ? 0.5 * entry : entry;
            products[i].AddProduct(half, direction[j]);
            products[j].AddProduct(half, direction[i]);
            sizes[i] += Math.Abs(half * direction[j]);
            sizes[j] += Math.Abs(half * direction[i]);
        }

        for (int j = 0; j < products.Length; j++)
        {
            if (!(Math.Abs(products[j].Value) <= ConicFarkas.Cancellation * sizes[j]))
                return false;
        }

        return true;
    }
}
