using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>Turns the solution of a linear system in scaled variables back into a point.</summary>
internal static class Snapping
{
    /// <summary>The share of its terms by which the product T·z, from a refined solve, can be off.</summary>
    private const double Uncertainty = 32 * Rounding.Epsilon;

    /// <summary>
    /// x = origin + T·z, with each coordinate that only rounding keeps from a bound or from zero put exactly there.
    /// A relative tolerance can accept nothing less at a minimum of zero, or in a constraint whose terms all vanish.
    /// </summary>
    public static void Move(Span<double> x, ReadOnlySpan<double> origin, ReadOnlySpan<double> z, Metric metric, Box box)
    {
        metric.Move(x, origin, z);
        double length = Vectors.MaxAbs(z);
        for (int j = 0; j < x.Length; j++)
        {
            if (!metric.Frozen[j])
                x[j] = box.Snap(j, x[j], Uncertainty * (Math.Abs(origin[j]) + (metric.Reach(j) * length)));
        }
    }
}
