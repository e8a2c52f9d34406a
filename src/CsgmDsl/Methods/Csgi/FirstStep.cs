using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Csgi.CsgiSettings;

namespace CsgmDsl.Methods.Csgi;

/// <summary>Finds a step size that suits a function, from a few probes along its negative subgradient.</summary>
internal sealed class FirstStep
{
    private double[] _point = [];
    private double[] _gradient = [];

    /// <summary>
    /// A factor t for which start − t·gradient is near the lowest point on that line, or +∞ if the line seems to fall for ever.
    /// </summary>
    /// <param name="oracle">The function. It returns +∞ where it overflows, and once the solve has stopped.</param>
    /// <param name="start">A point.</param>
    /// <param name="value">The value there.</param>
    /// <param name="gradient">A subgradient there, not zero.</param>
    /// <param name="guess">The first factor to try.</param>
    public double Find(IOracle oracle, ReadOnlySpan<double> start, double value, ReadOnlySpan<double> gradient, double guess)
    {
        Span<double> point = Arrays.Reserve(ref _point, start.Length);
        Span<double> found = Arrays.Reserve(ref _gradient, start.Length);
        double norm = Vectors.Norm(gradient);
        (double tooShort, double tooLong, double growth) = (0, double.PositiveInfinity, FirstProbeGrowth);
        (double step, int sharp, double firstSharp) = (guess, 0, 0);
        for (int probe = 0; probe < MaxProbes; probe++)
        {
            Vectors.Combine(point, start, -step, gradient);
            double rise = (oracle.Evaluate(point, found) - value) / norm / norm;

            // In these units the slope along the line is −1 at the start.
            double slope = double.IsFinite(rise) ? -Vectors.Dot(found, gradient) / norm / norm : double.PositiveInfinity;
            double next = step / (slope + 1);
            if (Math.Abs(slope) < FlatEnough)
                return next;
            if (slope < 0)
            {
                tooShort = step;
                next = slope > -1 ? Math.Min(next, growth * step) : growth * step;
            }
            else
            {
                tooLong = step;

                // Where the tangents at the two ends meet. If that is the start, or stays near it however short the step, the start is
                // a kink and this subgradient does not descend. It is then for the method's averaging to find a direction that does.
                double corner = ((slope * step) - rise) / (slope + 1);
                double noise = ValueRounding * (step + (Math.Abs(value) / norm / norm));
                (sharp, firstSharp) = corner < KinkShare * step ? (sharp + 1, sharp == 0 ? step : firstSharp) : (0, 0);
                if (sharp == KinkProbes || (Math.Abs(corner) <= noise && step <= KinkReach * Math.Abs(value) / norm / norm))
                    return sharp == KinkProbes ? firstSharp : step;
                next = corner < KinkShare * step ? Math.Max(corner, step * MostProbeShrink) : Math.Max(next, step / growth);
                next = double.IsFinite(next) ? next : step / growth;
            }

            if (tooLong < NarrowBracket * tooShort)
                return Math.Sqrt(tooShort) * Math.Sqrt(tooLong);
            if (tooShort > 0 && double.IsFinite(tooLong) && !(next > BracketMargin * tooShort && next < tooLong / BracketMargin))
                next = Math.Sqrt(tooShort) * Math.Sqrt(tooLong);
            (step, growth) = (next, Math.Min(growth * 2, MaxProbeGrowth));
        }

        return double.IsFinite(tooLong) ? step : tooLong;
    }
}
