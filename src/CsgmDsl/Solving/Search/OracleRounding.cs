using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Search;

/// <summary>Estimates the rounding inside a hand-written oracle, at points that the search has carried far out.</summary>
/// <remarks>
/// Where the objective is flat, large terms may be cancelling inside the oracle while its subgradient shows nothing of them.
/// Their size is judged from the slopes met elsewhere. It is added to such a point's value when points are ranked, and taken off its cut.
/// </remarks>
internal sealed class OracleRounding(SlopeRecord slopes)
{
    /// <summary>The rounding of a unit of slope times position.</summary>
    public const double Rate = 16 * Rounding.Epsilon;

    /// <summary>How many times its size at the reference point a coordinate may grow before its rounding counts.</summary>
    private const double FreeGrowth = 1000;

    private double[] _reference = [];
    private double[] _confirmed = [];
    private bool _hasReference;
    private bool _anyConfirmed;

    public void Reset() => (_hasReference, _anyConfirmed) = (false, false);

    /// <summary>Takes a point's coordinates as ordinary in size.</summary>
    public void SetReference(ReadOnlySpan<double> point)
    {
        point.CopyTo(Arrays.Reserve(ref _reference, point.Length));
        _hasReference = true;
    }

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<double> point) => _hasReference || _anyConfirmed ? Measure(point) : 0;

    /// <summary>
    /// Counts in full the coordinates in which two points differ, since their rounding has been seen. Returns the slope of each coordinate
    /// so counted.
    /// </summary>
    public ReadOnlySpan<double> Confirm(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        Span<double> confirmed = _anyConfirmed ? _confirmed.AsSpan(0, one.Length) : Arrays.Cleared(ref _confirmed, one.Length);
        ReadOnlySpan<double> largest = slopes.WithOvershoots;
        for (int j = 0; j < confirmed.Length; j++)
            confirmed[j] = one[j] != other[j] ? largest[j] : confirmed[j];
        _anyConfirmed = true;
        return confirmed;
    }

    [MethodImpl(Jit.Hot)]
    private double Measure(ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> largest = slopes.Largest;
        double excess = 0;
        for (int j = 0; _hasReference && j < point.Length; j++)
            excess += largest[j] * (Math.Abs(point[j]) - (FreeGrowth * Math.Abs(_reference[j])));
        excess = Math.Max(excess, 0);
        for (int j = 0; _anyConfirmed && j < point.Length; j++)
            excess += _confirmed[j] * Math.Abs(point[j]);
        return Rate * excess;
    }
}
