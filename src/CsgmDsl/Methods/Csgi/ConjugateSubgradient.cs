using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Csgi.CsgiSettings;

namespace CsgmDsl.Methods.Csgi;

/// <summary>Konnov's non-monotone conjugate subgradient iteration. CSGM and CSGI differ only in how the thresholds are indexed.</summary>
internal sealed class ConjugateSubgradient
{
    private IOracle _oracle = null!;
    private SolveMethod _method = CsgmDsl.Csgi.Published;
    private double[] _point = [];
    private double[] _gradient = [];
    private double[] _direction = [];
    private double[] _best = [];
    private double[] _bestGradient = [];
    private RestartCounters _counters;
    private RestartCounts _earlier;
    private int _dimension;
    private double _firstNorm;
    private double _ceiling;
    private double _stepScale;
    private double _pathLength;

    /// <summary>xᵏ.</summary>
    public Span<double> Point => _point.AsSpan(0, _dimension);

    /// <summary>f(xᵏ).</summary>
    public double Value { get; private set; }

    /// <summary>f(uᵏ), the best value so far.</summary>
    public double BestValue { get; private set; }

    /// <summary>λ.</summary>
    public double StepSize { get; private set; }

    /// <summary>η and d.</summary>
    public (double Norm, double Distance) Thresholds { get; private set; }

    /// <summary>The restarts of all runs since <see cref="ClearRestarts"/>.</summary>
    public RestartCounts Restarts =>
        new(_earlier.Norm + _counters.Norm, _earlier.Distance + _counters.Distance, _earlier.FunctionValue + _counters.FunctionValue);

    /// <summary>Whether the subgradient at the current point is zero, so that no step can move.</summary>
    public bool IsStationary => !Gradient.ContainsAnyExcept(0);

    /// <summary>gᵏ.</summary>
    public Span<double> Gradient => _gradient.AsSpan(0, _dimension);

    /// <summary>pᵏ.</summary>
    private Span<double> Direction => _direction.AsSpan(0, _dimension);

    /// <summary>Step 0, from a point that has been evaluated.</summary>
    /// <param name="oracle">The function. It returns +∞ where it overflows.</param>
    /// <param name="method">The parameters.</param>
    /// <param name="start">x⁰.</param>
    /// <param name="value">f(x⁰).</param>
    /// <param name="gradient">g⁰.</param>
    /// <param name="stepScale">A factor on every step size and distance threshold.</param>
    public void Start(
        IOracle oracle, SolveMethod method, ReadOnlySpan<double> start, double value, ReadOnlySpan<double> gradient, double stepScale = 1)
    {
        (_oracle, _method, _dimension, _stepScale, _earlier) = (oracle, method, start.Length, stepScale, Restarts);
        start.CopyTo(Arrays.Reserve(ref _point, _dimension));
        start.CopyTo(Arrays.Reserve(ref _best, _dimension));
        gradient.CopyTo(Arrays.Reserve(ref _gradient, _dimension));
        gradient.CopyTo(Arrays.Reserve(ref _bestGradient, _dimension));
        Arrays.Reserve(ref _direction, _dimension);
        (Value, BestValue, _ceiling, _firstNorm, _counters) = (value, value, method.ValueCeiling, Vectors.Norm(gradient), default);
        RestartInFull();
    }

    public void ClearRestarts() => (_earlier, _counters) = (default, default);

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release() => (_oracle, _method) = (null!, CsgmDsl.Csgi.Published);

    /// <summary>Steps 1 to 5. It makes one evaluation.</summary>
    public void Iterate()
    {
        // Step 1.
        double norm = Vectors.Norm(Direction);
        if (norm <= Thresholds.Norm)
        {
            NormRestart();
            norm = Vectors.Norm(Direction);
        }

        // Step 2. The trial point takes the place of xᵏ at once, since no later step returns to xᵏ.
        Vectors.AddScaled(Point, -StepSize, Direction);
        _pathLength += StepSize * norm;
        double descentValue = Value - (_method.DescentRatio * StepSize * norm * norm);
        Value = _oracle.Evaluate(Point, Gradient);

        // Step 3.
        if (!(Value <= descentValue))
        {
            StepSize = _method.StepShrink.At(_counters.NonDescent++, _firstNorm) * FullStepSize();
            if (!(Value <= _ceiling && double.IsFinite(Value)))
            {
                FunctionValueRestart();
                return;
            }
        }

        // Step 4.
        if (Value < BestValue)
        {
            BestValue = Value;
            Point.CopyTo(_best);
            Gradient.CopyTo(_bestGradient);
        }

        if (_pathLength > Thresholds.Distance)
        {
            DistanceRestart();
            return;
        }

        // Step 5.
        Vectors.NearestToOrigin(Direction, Gradient);
    }

    private void NormRestart()
    {
        _counters.Norm++;
        _counters.NormSinceLong++;
        Restart();
    }

    private void DistanceRestart()
    {
        _counters.Distance++;
        RestartInFull();
    }

    private void FunctionValueRestart()
    {
        // The paper's functions are finite everywhere.
        if (!double.IsFinite(Value))
            _stepScale *= OverflowShrink;
        _best.AsSpan(0, _dimension).CopyTo(Point);
        _bestGradient.AsSpan(0, _dimension).CopyTo(Gradient);
        Value = BestValue;
        _ceiling += _method.CeilingIncrease;
        _counters.FunctionValue++;
        RestartInFull();
    }

    private void RestartInFull()
    {
        _counters.NonDescent = 0;
        _counters.NormSinceLong = 0;
        StepSize = FullStepSize();
        Restart();
    }

    private void Restart()
    {
        Gradient.CopyTo(Direction);
        _pathLength = 0;
        (double norm, double distance) = _method.Thresholds(_counters, _firstNorm);
        Thresholds = (norm, _stepScale * distance);
    }

    private double FullStepSize() => _stepScale * _method.StepSize.At(_counters.Long, _firstNorm);
}
