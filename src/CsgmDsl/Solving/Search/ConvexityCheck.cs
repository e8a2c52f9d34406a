using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Search;

/// <summary>Tests the subgradient inequality of a hand-written oracle between two of its answers.</summary>
internal static class ConvexityCheck
{
    /// <summary>Wide enough for an oracle that loses half its digits, since a false alarm would end a sound solve.</summary>
    private const double RelativeSlack = 1e-7;

    /// <summary>The oracle's cancellation cannot be seen, so it is taken to be up to this many roundings of slope times position.</summary>
    private const double HiddenRoundings = 4096;

    /// <summary>Tests a sample against the centre both ways round, and against a level that it has fallen under, or −∞.</summary>
    public static bool Contradicts(Sample sample, Sample centre, double level, ReadOnlySpan<double> slopes) =>
        Overshoots(sample.Point, sample.Value, sample.Gradient, centre, slopes)
        || Overshoots(centre.Point, centre.Value, centre.Gradient, sample, slopes)
        || (double.IsFinite(level) && Overshoots(sample.Point, level, sample.Gradient, sample, slopes));

    /// <summary>Whether the cut taken at <paramref name="from"/> lies above the value at <paramref name="to"/>.</summary>
    /// <param name="from">The point of the cut.</param>
    /// <param name="value">The value there.</param>
    /// <param name="gradient">The subgradient there.</param>
    /// <param name="to">Another evaluation.</param>
    /// <param name="slopes">The largest size that each element of a subgradient has had.</param>
    [MethodImpl(Jit.Hot)]
    public static bool Overshoots(
        ReadOnlySpan<double> from, double value, ReadOnlySpan<double> gradient, Sample to, ReadOnlySpan<double> slopes)
    {
        ReadOnlySpan<double> target = to.Point;
        double excess = value - to.Value;
        for (int j = 0; j < from.Length; j++)
            excess += gradient[j] * (target[j] - from[j]);
        double size = Math.Abs(value) + Math.Abs(to.Value);
        if (!(excess > RelativeSlack * size))
            return false;

        double cancellation = 0;
        for (int j = 0; j < from.Length; j++)
        {
            size += Math.Abs(gradient[j] * (target[j] - from[j]));
            cancellation += slopes[j] * (Math.Abs(from[j]) + Math.Abs(target[j]));
        }

        // Numbers this small have lost their relative precision.
        return excess > (RelativeSlack * size) + (HiddenRoundings * Rounding.Epsilon * cancellation) + 1e-300;
    }
}
