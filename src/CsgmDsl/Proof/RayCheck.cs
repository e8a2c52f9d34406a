using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>Checks, in extended precision, that a program's objective falls without limit along a ray that leaves no constraint.</summary>
/// <remarks>
/// Each row must stay level, or go its allowed way, up to the rounding of its own terms. A feasible start is for the caller to find.
/// </remarks>
internal sealed class RayCheck
{
    /// <summary>Along a ray so short that it falls by less than this, the products in the rows may have underflowed.</summary>
    private const double LeastFall = 1e-150;

    private CompensatedSum[] _products = [];
    private double[] _sizes = [];
    private double[] _slack = [];
    private double[] _uncertainty = [];

    /// <summary>The rate at which the objective changes far along the last ray checked.</summary>
    public double Slope { get; private set; }

    public bool Proves(ConicProgram program, ReadOnlySpan<double> direction)
    {
        (CompensatedSum slope, double magnitude) = (default, 0);
        double steepest = 0;
        bool mayHideTerm = false;
        for (int j = 0; j < program.Variables.Length; j++)
        {
            (Variable variable, double step) = (program.Variables[j], direction[j]);
            if (step != 0 && (variable.Curvature > 0 || double.IsFinite(step > 0 ? variable.Upper : variable.Lower)))
                return false;
            slope.AddProduct(variable.Cost, step);
            magnitude += variable.CostSize * Math.Abs(step);
            steepest = step == 0 ? steepest : Math.Max(steepest, variable.CostSize);
        }

        foreach (ConicProgram.Block block in program.Blocks)
        {
            Span<double> slack = Arrays.Reserve(ref _slack, block.End - block.First);
            Span<double> uncertainty = Arrays.Reserve(ref _uncertainty, slack.Length);
            double leastTerm = double.PositiveInfinity;
            for (int k = 0; k < slack.Length; k++)
                (slack[k], uncertainty[k]) = Slack(program, block.First + k, direction, ref leastTerm);
            bool hasTinyTerm = RoundingShare * leastTerm < VisibleShare * Vectors.MaxAbs(uncertainty);

            if (block.Cone >= 0)
            {
                Cone cone = program.Cones[block.Cone];
                mayHideTerm |= hasTinyTerm && slack.ContainsAnyExcept(0);
                if (!cone.Geometry.Contains(cone, slack, uncertainty))
                    return false;
                continue;
            }

            // Far out, a row's slope is the end of its interval. An infinite end allows no rise but rounding.
            double far = slack[0] < 0 ? program.Rows[block.First].Upper : program.Rows[block.First].Lower;
            if (double.IsFinite(far))
            {
                slope.AddProduct(far, -slack[0]);
                magnitude += Math.Abs(far) * uncertainty[0] / RoundingShare;
                continue;
            }

            mayHideTerm |= hasTinyTerm && slack[0] != 0;
            if (!(Math.Abs(slack[0]) <= uncertainty[0]))
                return false;
        }

        // A long level ray can carry a short falling one, whose violations its rounding hides. Some row or cone then has terms of both,
        // and the ray must fall in proportion to its whole length.
        if (mayHideTerm)
            magnitude = Math.Max(magnitude, steepest * Vectors.MaxAbs(direction));
        Slope = slope.Value;
        return Slope < -Math.Max(FallShare * magnitude, LeastFall) && IsNullOfQuadratic(program, direction);
    }

    /// <summary>
    /// The rate at which a row's slack grows, and its rounding. It lowers <paramref name="least"/> to its least term that is not zero.
    /// </summary>
    private static (double Slack, double Uncertainty) Slack(ConicProgram program, int row, ReadOnlySpan<double> direction, ref double least)
    {
        CompensatedSum rise = default;
        double size = 0;
        ReadOnlySpan<int> columns = program.Columns(row);
        ReadOnlySpan<double> values = program.Values(row);
        for (int e = 0; e < columns.Length; e++)
        {
            double term = Math.Abs(values[e] * direction[columns[e]]);
            rise.AddProduct(values[e], direction[columns[e]]);
            size += term;
            least = term > 0 ? Math.Min(least, term) : least;
        }

        return (-rise.Value, RoundingShare * size);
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
            if (!(Math.Abs(products[j].Value) <= RoundingShare * sizes[j]))
                return false;
        }

        return true;
    }
}
