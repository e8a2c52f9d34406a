using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Solving;

namespace CsgmDsl.Finishing;

/// <summary>What a run of steps has covered. The finish takes stock once a stretch, since a single step says little.</summary>
internal sealed class Stretch(Problem problem)
{
    private double[] _lowest = [];
    private double[] _highest = [];
    private double[] _slopes = [];
    private double[] _objectiveSlopes = [];
    private double[] _snapped = [];
    private double _highestValue;

    /// <summary>How far above the anchor the stretch has been, its starting anchor included.</summary>
    public double Spread => _highestValue - problem.AnchorValue;

    public double LeastViolation { get; private set; }

    /// <summary>The largest size of each element of the penalised subgradient.</summary>
    public ReadOnlySpan<double> Slopes => _slopes.AsSpan(0, problem.Dimension);

    /// <summary>The largest size of each element of the objective's subgradient.</summary>
    public ReadOnlySpan<double> ObjectiveSlopes => _objectiveSlopes.AsSpan(0, problem.Dimension);

    /// <summary>What rounding the anchor's coordinates does to the value, at these slopes.</summary>
    public double Noise
    {
        get
        {
            double magnitude = Math.Abs(problem.AnchorValue);
            for (int j = 0; j < problem.Dimension; j++)
                magnitude += _slopes[j] * Math.Abs(problem.Anchor.Point[j]);
            return Rounding.Epsilon * magnitude;
        }
    }

    public void Begin()
    {
        problem.Anchor.Point.CopyTo(Arrays.Reserve(ref _lowest, problem.Dimension));
        problem.Anchor.Point.CopyTo(Arrays.Reserve(ref _highest, problem.Dimension));
        Arrays.Reserve(ref _snapped, problem.Dimension);
        Arrays.Cleared(ref _slopes, problem.Dimension);
        Arrays.Cleared(ref _objectiveSlopes, problem.Dimension);
        (_highestValue, LeastViolation) = (problem.AnchorValue, double.PositiveInfinity);
    }

    /// <summary>Takes in the last evaluation, whose penalised subgradient is <paramref name="gradient"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Observe(ReadOnlySpan<double> gradient)
    {
        Sample last = problem.Last;
        _highestValue = Math.Max(_highestValue, problem.Penalised(last));
        LeastViolation = Math.Min(LeastViolation, last.Violation);
        Vectors.KeepLargestSizes(_slopes.AsSpan(0, gradient.Length), gradient);
        Vectors.KeepLargestSizes(_objectiveSlopes.AsSpan(0, gradient.Length), last.Gradient);
        ReadOnlySpan<double> point = last.Point;
        for (int j = 0; j < point.Length; j++)
            (_lowest[j], _highest[j]) = (point[j] < _lowest[j] ? point[j] : _lowest[j], point[j] > _highest[j] ? point[j] : _highest[j]);
    }

    /// <summary>
    /// Tries the anchor with each coordinate that is hovering around zero or a bound put exactly there. Steps alone never arrive,
    /// and a relative tolerance accepts nothing less at a minimum of zero, or in a constraint whose terms all vanish.
    /// </summary>
    public void VisitSnapped()
    {
        ReadOnlySpan<double> anchor = problem.Anchor.Point;
        Span<double> snapped = _snapped.AsSpan(0, anchor.Length);
        for (int j = 0; j < anchor.Length; j++)
            snapped[j] = problem.Box.Snap(j, anchor[j], 100 * (_highest[j] - _lowest[j]));
        if (!snapped.SequenceEqual(anchor))
            problem.Visit(snapped);
    }
}
