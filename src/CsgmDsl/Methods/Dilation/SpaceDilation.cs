using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Dilation.DilationSettings;

namespace CsgmDsl.Methods.Dilation;

/// <summary>
/// Shor's r-algorithm: steepest descent in a space that is stretched, after every line search, along the difference of two
/// successive subgradients. That difference points across a kink, so valleys open out. A step costs O(n²).
/// </summary>
internal sealed class SpaceDilation
{
    private IOracle _oracle = null!;
    private double[] _point = [];
    private double[] _trial = [];
    private double[] _gradient = [];
    private double[] _direction = [];
    private double[] _image = [];
    private double[] _scaled = [];
    private double[] _axis = [];

    /// <summary>B, the inverse of all the stretching so far.</summary>
    public Metric Metric { get; } = new();

    /// <summary>The step length, in the stretched space.</summary>
    public double Step { get; private set; }

    public Span<double> Point => _point.AsSpan(0, Metric.Dimension);

    public double Value { get; private set; }

    /// <summary>The subgradient at the last point tried.</summary>
    public Span<double> Gradient => _gradient.AsSpan(0, Metric.Dimension);

    /// <summary>Whether the subgradient has vanished, or steps have stopped changing the point.</summary>
    public bool IsStuck => IdleSteps > Metric.Dimension + SpareIdleSteps;

    private int IdleSteps { get; set; }

    private Span<double> Direction => _direction.AsSpan(0, Metric.Dimension);

    /// <summary>Bᵀg.</summary>
    private Span<double> Scaled => _scaled.AsSpan(0, Metric.Rank);

    /// <param name="oracle">The function. It returns +∞ where it overflows, and once the solve has stopped.</param>
    /// <param name="metric">The first B.</param>
    /// <param name="start">A point.</param>
    /// <param name="value">The value there.</param>
    /// <param name="gradient">A subgradient there.</param>
    /// <param name="step">The first step length, in the variables of <paramref name="metric"/>.</param>
    public void Start(IOracle oracle, Metric metric, ReadOnlySpan<double> start, double value, ReadOnlySpan<double> gradient, double step)
    {
        int n = start.Length;
        Metric.CopyDense(metric);
        (_oracle, Value, Step, IdleSteps) = (oracle, value, step, 0);
        start.CopyTo(Arrays.Reserve(ref _point, n));
        gradient.CopyTo(Arrays.Reserve(ref _gradient, n));
        Arrays.Reserve(ref _trial, n);
        Arrays.Reserve(ref _direction, n);
        Arrays.Reserve(ref _image, n);
        Arrays.Reserve(ref _axis, n);
        Metric.PullBack(Arrays.Reserve(ref _scaled, Metric.Rank), gradient);
    }

    /// <summary>One line search and one dilation.</summary>
    /// <param name="floor">A search ends once the value is below this.</param>
    public void Iterate(double floor)
    {
        if (!TryAim() || !TrySearch(floor))
        {
            IdleSteps = int.MaxValue;
            return;
        }

        Dilate();
    }

    [MethodImpl(Jit.Hot)]
    private bool TryAim()
    {
        double norm = Vectors.Norm(Scaled);
        if (!(norm is > 1e-290 and < double.PositiveInfinity))
            return false;
        Span<double> unit = _axis.AsSpan(0, Metric.Rank);
        unit.Clear();
        Vectors.AddScaled(unit, -1 / norm, Scaled);
        Metric.Displace(Direction, unit);
        return true;
    }

    /// <summary>Steps on until the slope along the direction is no longer negative.</summary>
    [MethodImpl(Jit.Hot)]
    private bool TrySearch(double floor)
    {
        Span<double> trial = _trial.AsSpan(0, Metric.Dimension);
        double descent = Vectors.Norm(Scaled);
        (int steps, int retreats, bool moved) = (0, 0, false);
        while (true)
        {
            Vectors.Combine(trial, Point, Step, Direction);
            double value = _oracle.Evaluate(trial, Gradient);
            double slope = Vectors.Dot(Gradient, Direction);

            // Snapping far up a wall that keeps getting steeper would cost more steps to come down from than it teaches.
            double rise = value - Value;
            bool isUpWall = rise > WallRise * descent * Step && slope * Step > WallCurvature * rise;
            if (!double.IsFinite(rise) || (isUpWall && retreats < MaxWallRetreats))
            {
                Step *= RetreatFactor;
                if (++retreats > MaxRetreats)
                    return false;
                continue;
            }

            moved |= !trial.SequenceEqual(Point);
            trial.CopyTo(Point);
            Value = value;
            steps++;
            if (!(slope < 0) || value < floor || (steps >= LongSearch && IsLevel(slope)))
                break;
            Step *= steps >= LongSearch ? 2 : steps % StepsPerGrowth == 0 ? StepGrowth : 1;
        }

        if (steps == 1)
            Step *= StepShrink;
        IdleSteps = moved ? 0 : IdleSteps + 1;
        return true;
    }

    /// <summary>Whether the slope along the direction is no more than the rounding of its terms.</summary>
    private bool IsLevel(double slope)
    {
        double size = 0;
        for (int j = 0; j < Metric.Dimension; j++)
            size += Math.Abs(_gradient[j] * _direction[j]);
        return -slope <= SlopeRounding * size;
    }

    /// <summary>B ← B(I + (1/α − 1)ξξᵀ), where ξ is the unit vector along the change in Bᵀg.</summary>
    [MethodImpl(Jit.Hot)]
    private void Dilate()
    {
        Span<double> axis = _axis.AsSpan(0, Metric.Rank);
        Scaled.CopyTo(axis);
        Metric.PullBack(Scaled, Gradient);
        Vectors.AddScaled(axis, -1, Scaled);
        double norm = Vectors.Norm(axis);
        if (!(norm is > 1e-290 and < double.PositiveInfinity))
            return;
        Vectors.Scale(axis, 1 / norm);

        const double Contraction = (1 / DilationFactor) - 1;
        Span<double> image = _image.AsSpan(0, Metric.Dimension);
        Metric.Displace(image, axis);
        for (int i = 0; i < axis.Length; i++)
            Vectors.AddScaled(Metric.Column(i), Contraction * axis[i], image);
        Vectors.AddScaled(Scaled, Contraction * Vectors.Dot(axis, Scaled), axis);
    }
}
