using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using static CsgmDsl.Methods.Dilation.DilationSettings;

namespace CsgmDsl.Methods.Dilation;

/// <summary>What about n steps of the r-algorithm have covered. Stock is taken once an epoch, since a single step says little.</summary>
internal sealed class Epoch(IMeritFunction function)
{
    private double[] _lowest = [];
    private double[] _highest = [];
    private double[] _slopes = [];
    private double[] _objectiveSlopes = [];
    private double _highestValue;

    /// <summary>How far above the centre the epoch has been, its starting centre included.</summary>
    public double Spread => _highestValue - function.CentreValue;

    public double LeastViolation { get; private set; }

    /// <summary>The largest size of each element of the merit function's subgradient.</summary>
    public ReadOnlySpan<double> Slopes => _slopes.AsSpan(0, function.Dimension);

    /// <summary>The largest size of each element of the objective's subgradient.</summary>
    public ReadOnlySpan<double> ObjectiveSlopes => _objectiveSlopes.AsSpan(0, function.Dimension);

    /// <summary>What rounding the centre's coordinates does to the value, at these slopes.</summary>
    public double Noise
    {
        get
        {
            double magnitude = Math.Abs(function.CentreValue);
            for (int j = 0; j < function.Dimension; j++)
                magnitude += _slopes[j] * Math.Abs(function.Centre.Point[j]);
            return Rounding.Epsilon * magnitude;
        }
    }

    public void Begin()
    {
        function.Centre.Point.CopyTo(Arrays.Reserve(ref _lowest, function.Dimension));
        function.Centre.Point.CopyTo(Arrays.Reserve(ref _highest, function.Dimension));
        Arrays.Cleared(ref _slopes, function.Dimension);
        Arrays.Cleared(ref _objectiveSlopes, function.Dimension);
        (_highestValue, LeastViolation) = (function.CentreValue, double.PositiveInfinity);
    }

    /// <summary>Takes in the last evaluation, at which the merit function has the subgradient <paramref name="gradient"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Observe(ReadOnlySpan<double> gradient)
    {
        Sample last = function.Last;
        _highestValue = Math.Max(_highestValue, function.ValueOf(last));
        LeastViolation = Math.Min(LeastViolation, last.Violation);
        Vectors.KeepLargestSizes(_slopes.AsSpan(0, gradient.Length), gradient);
        Vectors.KeepLargestSizes(_objectiveSlopes.AsSpan(0, gradient.Length), last.Gradient);
        ReadOnlySpan<double> point = last.Point;
        for (int j = 0; j < point.Length; j++)
            (_lowest[j], _highest[j]) = (point[j] < _lowest[j] ? point[j] : _lowest[j], point[j] > _highest[j] ? point[j] : _highest[j]);
    }

    /// <summary>
    /// Writes the centre with each coordinate that is hovering around zero or a bound put exactly there. Steps alone never arrive,
    /// and a relative tolerance accepts nothing less at a minimum of zero, or in a constraint whose terms all vanish.
    /// </summary>
    /// <returns>Whether any coordinate moved.</returns>
    public bool TrySnap(Box box, Span<double> snapped)
    {
        ReadOnlySpan<double> centre = function.Centre.Point;
        for (int j = 0; j < centre.Length; j++)
            snapped[j] = box.Snap(j, centre[j], SnapRange * (_highest[j] - _lowest[j]));
        return !snapped.SequenceEqual(centre);
    }
}
