using CsgmDsl.Numerics;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>An affine function Level + Slope·(x − centre) that lies under some folded rows.</summary>
internal readonly record struct Minorant(double Level, double[] Slope);

/// <summary>The stability centre, and the other evaluations whose cuts stand for the folded rows.</summary>
internal sealed class Bundle(Evaluation centre, Census census)
{
    /// <summary>Slopes that differ by this many roundings of their terms are the same.</summary>
    private const double SameSlope = 4 * Rounding.Epsilon;

    /// <summary>
    /// A cut is a difference of two sums. One made where they are this many times noisier than at the centre is not trusted.
    /// </summary>
    private const double MostNoise = 1e3;

    private readonly List<Evaluation> _others = [];
    private Evaluation _newest = centre;

    public Evaluation Centre { get; private set; } = centre;

    public Evaluation[] All => [Centre, .. _others];

    /// <summary>A minimum in n unknowns can need n + 1 cuts, and the way there some more.</summary>
    private int Capacity => (4 * census.Dimension) + 16;

    public void Add(Evaluation trial, bool becomesCentre)
    {
        // Only the newest probes are sure to be of the rows that are now folded.
        _newest = trial;
        if (becomesCentre)
            (Centre, trial) = (trial, Centre);
        if (trial.IsUsable)
            _others.Add(trial);
        if (_others.Count > Capacity)
            _others.RemoveAt(0);
    }

    public void KeepCentreOnly() => _others.Clear();

    /// <summary>The minorants of each kind of folded rows that exists. In each list, the tangent at the centre comes first.</summary>
    /// <param name="withProbes">False beside a Hessian, which already holds the curvature that the probes show.</param>
    public List<List<Minorant>> Minorants(bool withProbes)
    {
        List<List<Minorant>> kinds = [];
        if (!Centre.IsUsable)
            return kinds;
        if (Centre.Kinked is { } kinked)
            kinds.Add(Minorants(kinked, _others.Select(other => (other.Point, other.Kinked, other.Noise))));
        IEnumerable<(double[], Cut?, double)> probes =
            withProbes ? _newest.Probes.Select(probe => (probe.Point, probe.Cut, _newest.Noise)) : [];
        if (Centre.Curved is { } curved)
            kinds.Add(Minorants(curved, _others.Select(other => (other.Point, other.Curved, other.Noise)).Concat(probes)));
        return kinds;
    }

    private List<Minorant> Minorants(Cut tangent, IEnumerable<(double[] Point, Cut? Cut, double Noise)> cuts)
    {
        List<Minorant> minorants = [new(tangent.Value, tangent.Slope)];
        foreach ((double[] point, Cut? cut, double noise) in cuts)
        {
            if (cut is not { IsFinite: true }
                || !(noise <= MostNoise * Centre.Noise)
                || minorants.Exists(known => IsSameSlope(known.Slope, cut.Slope)))
            {
                continue;
            }

            // A cut is lowered by its own rounding beyond the centre's, and by what it gathers on its way there.
            (double level, double magnitude) = (cut.Value - Math.Max(noise - Centre.Noise, 0), 0);
            for (int j = 0; j < point.Length; j++)
            {
                double way = Centre.Point[j] - point[j];
                level += cut.Slope[j] * way;
                magnitude += (Math.Abs(cut.Slope[j]) + Centre.SlopeSizes[j]) * Math.Abs(way);
            }

            if (double.IsFinite(magnitude))
                minorants.Add(new Minorant(level - (Rounding.Epsilon * census.SumGrowth * magnitude), cut.Slope));
        }

        if (census.AreTermsNonNegative && tangent.Slope.AsSpan().ContainsAnyExcept(0))
            minorants.Add(new Minorant(0, new double[tangent.Slope.Length]));
        return minorants;
    }

    private bool IsSameSlope(double[] first, double[] second)
    {
        for (int j = 0; j < first.Length; j++)
        {
            if (Math.Abs(first[j] - second[j]) > SameSlope * Centre.SlopeSizes[j])
                return false;
        }

        return true;
    }
}
