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

    private readonly List<Evaluation> _others = [];
    private (double[] Point, Cut? Cut)[] _probes = [];

    public Evaluation Centre { get; private set; } = centre;

    public Evaluation[] All => [Centre, .. _others];

    /// <summary>A minimum in n unknowns can need n + 1 cuts, and the way there some more.</summary>
    private int Capacity => (4 * census.Dimension) + 16;

    public void Add(Evaluation trial, bool becomesCentre)
    {
        // Only the newest probes are sure to be of the rows that are now folded.
        _probes = trial.Probes;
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
            kinds.Add(Minorants(kinked, _others.Select(other => (other.Point, other.Kinked))));
        if (Centre.Curved is { } curved)
            kinds.Add(Minorants(curved, _others.Select(other => (other.Point, other.Curved)).Concat(withProbes ? _probes : [])));
        return kinds;
    }

    private List<Minorant> Minorants(Cut tangent, IEnumerable<(double[] Point, Cut? Cut)> cuts)
    {
        List<Minorant> minorants = [new(tangent.Value, tangent.Slope)];
        foreach ((double[] point, Cut? cut) in cuts)
        {
            if (cut is not { IsFinite: true } || minorants.Exists(known => IsSameSlope(known.Slope, cut.Slope)))
                continue;

            // A cut is lowered by the rounding that it gathers on its way to the centre.
            (double level, double magnitude) = (cut.Value, Math.Abs(cut.Value));
            for (int j = 0; j < point.Length; j++)
            {
                double way = Centre.Point[j] - point[j];
                (level, magnitude) = (level + (cut.Slope[j] * way), magnitude + ((Math.Abs(cut.Slope[j]) + Centre.SlopeSizes[j]) * Math.Abs(way)));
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
