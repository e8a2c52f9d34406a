using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Search;

/// <summary>Extends a function beyond the bounds, for a method that does not project its steps.</summary>
/// <remarks>
/// The objective is only ever evaluated inside the box. Outside, a method sees f at the nearest point inside, plus an exact penalty
/// that rises faster than f has been seen to change. That function is convex and has the same minimisers.
/// </remarks>
internal sealed class BoxPenalty
{
    /// <summary>By how much a weight exceeds the steepest slope seen along its variable.</summary>
    private const double Margin = 1.5;

    /// <summary>
    /// A weight this many times the recent slopes comes from far away, and is lowered to <see cref="Lowered"/> times them.
    /// </summary>
    private const double Stale = 1e3;

    private const double Lowered = 10;

    private double[] _weights = [];
    private int _dimension;

    /// <param name="dimension">The number of variables, or 0 if none has a bound.</param>
    public void Reset(int dimension) => Arrays.Cleared(ref _weights, _dimension = dimension);

    /// <summary>Returns the penalty at <paramref name="x"/>, and puts its slopes into the subgradient.</summary>
    public double Add(ReadOnlySpan<double> x, ReadOnlySpan<double> inside, Span<double> subgradient)
    {
        double penalty = 0;
        for (int j = 0; j < x.Length; j++)
        {
            _weights[j] = Math.Max(_weights[j], Margin * Math.Abs(subgradient[j]));
            if (x[j] == inside[j])
                continue;
            penalty += _weights[j] * Math.Abs(x[j] - inside[j]);
            subgradient[j] = x[j] > inside[j] ? _weights[j] : -_weights[j];
        }

        return penalty;
    }

    /// <summary>Forgets steep slopes that were met far from here.</summary>
    public void Relax(ReadOnlySpan<double> recentSlopes)
    {
        for (int j = 0; j < _dimension; j++)
        {
            if (recentSlopes[j] > 0 && _weights[j] > Stale * recentSlopes[j])
                _weights[j] = Lowered * recentSlopes[j];
        }
    }
}
