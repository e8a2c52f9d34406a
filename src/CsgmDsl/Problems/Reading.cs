using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>What the user's own functions gave at a point.</summary>
internal sealed class Reading
{
    private double[] _point = [];
    private double[] _terms = [];
    private int _dimension;
    private int _termCount;

    public ReadOnlySpan<double> Point => _point.AsSpan(0, _dimension);

    /// <summary>The objective, or NaN if the point has not been evaluated.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Each term's share of the value.</summary>
    public ReadOnlySpan<double> Terms => _terms.AsSpan(0, _termCount);

    /// <summary>The largest violation of a condition, in its own units.</summary>
    public double MaxViolation { get; private set; }

    public void Set(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> terms, double maxViolation)
    {
        (_dimension, _termCount) = (point.Length, terms.Length);
        point.CopyTo(Arrays.Reserve(ref _point, _dimension));
        terms.CopyTo(Arrays.Reserve(ref _terms, _termCount));
        Value = value;
        MaxViolation = maxViolation;
    }

    public void CopyFrom(Reading other) => Set(other.Point, other.Value, other.Terms, other.MaxViolation);

    /// <summary>Holds a point that has not been evaluated.</summary>
    public void Clear(ReadOnlySpan<double> point, int termCount)
    {
        Arrays.Reserve(ref _terms, termCount).Fill(double.NaN);
        Set(point, double.NaN, _terms.AsSpan(0, termCount), 0);
    }
}
