using CsgmDsl.Numerics;
using CsgmDsl.Solving;

namespace CsgmDsl.Proving;

/// <summary>The bounds that take O(n) work, and so serve any method at any size.</summary>
internal static class OwnCut
{
    /// <summary>
    /// Raises the bound to the least value of one cut over the box, which is finite at a zero subgradient or where
    /// every descent meets a bound. Ends the solve if that, or an objective that cannot be negative, closes the gap.
    /// </summary>
    public static void Conclude(Problem problem, Sample cut)
    {
        (double drop, double granularity) = (0, 0);
        for (int j = 0; j < problem.Dimension && double.IsFinite(drop); j++)
        {
            double slope = cut.Gradient[j];
            if (slope == 0)
                continue;
            drop += slope * (cut.Point[j] - (slope > 0 ? problem.Box.Lower(j) : problem.Box.Upper(j)));
            granularity += Math.Abs(slope * cut.Point[j]);
        }

        if (double.IsFinite(drop))
        {
            double allowance = Noise(problem, cut.Point, cut.Value) + (Rounding.Epsilon * (granularity + (4 * Math.Sqrt(problem.Dimension) * drop)));
            problem.Judge.RaiseBound(cut.Value - drop - allowance - problem.Hidden.At(cut.Point));
        }

        if (!double.IsFinite(problem.Best.Gap))
            return;
        double noise = Noise(problem, problem.Best.Point, problem.Best.Value);
        problem.Judge.StopAtFloor(RoundingEstimate.FloorFactor * (noise + (double.IsFinite(drop) ? Rounding.Epsilon * granularity : 0)));
    }

    /// <summary>A subgradient of zero says nothing of the terms that cancel in a hand-written oracle, so its other slopes must.</summary>
    private static double Noise(Problem problem, ReadOnlySpan<double> x, double value)
    {
        if (problem.Declared is { } oracle)
            return RoundingEstimate.At(oracle, x, 0);
        double magnitude = Math.Abs(value);
        for (int j = 0; j < x.Length; j++)
            magnitude += problem.Slopes.Met[j] * Math.Abs(x[j]);
        return Rounding.Epsilon * magnitude;
    }
}
