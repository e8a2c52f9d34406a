using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// A proximal term around the origin, which keeps a search from drifting away along directions in which the objective is flat.
/// </summary>
/// <remarks>
/// Far along such a direction the value is mostly rounding, which can put it below the minimum. So beyond a radius, a point is
/// charged in proportion to its distance: thousands of times the rounding, and far less than any slope that matters.
/// The term steers the search and ranks points. The cuts, and so the bound, never see it.
/// </remarks>
internal sealed class ProximalTerm
{
    /// <summary>The term's slope as a share of the objective's: far above rounding, and far below the default tolerance.</summary>
    private const double Strength = 1e4 * Rounding.Epsilon;

    /// <summary>The least share of its slope that the term keeps from one adjustment to the next.</summary>
    private const double MostWeakening = 0.1;

    /// <summary>Two values within this many floors of each other cannot be told apart.</summary>
    private const double SameValue = 4;

    /// <summary>The lowest value seen at each distance, in bins that are a factor of 16 wide.</summary>
    private readonly double[] _lowest = new double[512];

    private double[] _weights = [];
    private double[] _scaled = [];
    private int _dimension;
    private int _startBin;
    private double _radius;
    private double _firstRadius;
    private double _slope;

    public bool IsOn { get; private set; }

    public void Reset() => IsOn = false;

    /// <summary>Starts to measure distances from the origin, in <paramref name="units"/>.</summary>
    public void Start(ReadOnlySpan<double> units, Sample start)
    {
        (IsOn, _dimension, _radius, _firstRadius, _slope) = (true, units.Length, 0, 0, 0);
        Span<double> weights = Arrays.Reserve(ref _weights, _dimension);
        Arrays.Reserve(ref _scaled, _dimension);
        for (int j = 0; j < weights.Length; j++)
            weights[j] = units[j] > 0 ? 1 / units[j] : 0;
        Array.Fill(_lowest, double.PositiveInfinity);
        _startBin = Bin(Distance(start.Point));
        _lowest[_startBin] = start.Value;
    }

    /// <summary>
    /// Lets the radius out to at least <paramref name="radius"/>, and sets the weight by the objective's <paramref name="slope"/>.
    /// </summary>
    public void Adjust(double radius, double slope)
    {
        _radius = Math.Max(_radius, radius);
        _firstRadius = _firstRadius > 0 ? _firstRadius : radius;

        // Slopes die away at a smooth minimum while the rounding does not, so the term weakens only by steps.
        _slope = Math.Max(Strength * slope, MostWeakening * _slope);
    }

    /// <summary>The largest of <paramref name="slopes"/>, per unit.</summary>
    public double Steepest(ReadOnlySpan<double> slopes)
    {
        double steepest = 0;
        for (int j = 0; j < _dimension; j++)
            steepest = _weights[j] > 0 ? Math.Max(steepest, Math.Abs(slopes[j]) / _weights[j]) : steepest;
        return steepest;
    }

    [MethodImpl(Jit.Inline)]
    public double Distance(ReadOnlySpan<double> point)
    {
        Span<double> scaled = _scaled.AsSpan(0, _dimension);
        Vectors.Multiply(scaled, _weights, point);
        return Vectors.Norm(scaled);
    }

    /// <summary>Notes the value at a point, and returns the term there.</summary>
    [MethodImpl(Jit.Hot)]
    public double At(ReadOnlySpan<double> point, double value)
    {
        double distance = Distance(point);
        ref double lowest = ref _lowest[Bin(distance)];
        lowest = Math.Min(lowest, value);
        return distance > _radius ? _slope * (distance - _radius) : 0;
    }

    /// <summary>Adds the gradient of the term at a point.</summary>
    public void AddSlope(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double distance = Distance(point);
        for (int j = 0; distance > _radius && j < _dimension; j++)
            gradient[j] += _slope * (_scaled[j] / distance) * _weights[j];
    }

    /// <summary>
    /// Whether a far nearer point has a value that <paramref name="floor"/> cannot tell from that at <paramref name="point"/>.
    /// The floor then comes from where the search has drifted to, not from the data, and is no reason to accept a gap.
    /// </summary>
    public bool HasNearerEqual(ReadOnlySpan<double> point, double value, double floor)
    {
        int reached = IsOn ? Bin(Distance(point)) : 0;
        for (int bin = reached - 2; bin >= 0 && reached > _startBin + 1; bin--)
        {
            if (Math.Abs(_lowest[bin] - value) <= SameValue * floor)
                return true;
        }

        return false;
    }

    /// <summary>Whether a point lies <paramref name="times"/> beyond the first radius.</summary>
    public bool IsFarOut(ReadOnlySpan<double> point, double times) => IsOn && _firstRadius > 0 && Distance(point) > times * _firstRadius;

    private static int Bin(double distance) => (Rounding.Exponent(distance) + 1023) / 4;
}
