namespace CsgmDsl;

/// <summary>
/// A method of Konnov's paper, <see cref="Csgi"/> or <see cref="Csgm"/>, run exactly as it is given there.
/// The paper has no stopping rule, so set <see cref="SolveOptions.TargetValue"/> or <see cref="SolveOptions.MaxEvaluations"/>.
/// </summary>
public abstract record SolveMethod
{
    private protected SolveMethod()
    {
    }

    /// <summary>θ: the share of the predicted decrease that makes a step a descent step. The default is 0.3.</summary>
    public double DescentRatio { get; init; } = 0.3;

    /// <summary>μ: a trial value above this sends the method back to the best point. The default, +∞, never does.</summary>
    public double ValueCeiling { get; init; } = double.PositiveInfinity;

    /// <summary>α″ in the paper's second variant: what each function-value restart adds to μ. The default is 0.</summary>
    public double CeilingIncrease { get; init; }

    /// <summary>α_s, or α′_s: the share of the full step size left after non-descent step s. The default is 0.8^(s+1).</summary>
    public ParameterSequence StepShrink { get; init; } = ParameterSequence.Geometric(0.8, 0.8);

    /// <summary>β_m, or β′_m: the full step size after m distance and function-value restarts. The default is 0.05/(m+1).</summary>
    public ParameterSequence StepSize { get; init; } = ParameterSequence.Harmonic(0.05);

    /// <summary>
    /// η_t in CSGM and β″_m in CSGI: a direction no longer than this causes a norm restart. The default is 0.4‖g⁰‖/(k+1).
    /// With this and <see cref="DistanceThreshold"/> at +∞, the method is the paper's adaptive gradient method.
    /// </summary>
    public ParameterSequence NormThreshold { get; init; } = ParameterSequence.Harmonic(0.4).TimesFirstSubgradientNorm();

    /// <summary>d_t in CSGM and β‴_m in CSGI: a path longer than this causes a distance restart. The default is (0.05/0.7)‖g⁰‖/(k+1).</summary>
    public ParameterSequence DistanceThreshold { get; init; } = ParameterSequence.Harmonic(0.05 / 0.7).TimesFirstSubgradientNorm();

    internal virtual void Validate()
    {
        Require.That(DescentRatio is > 0 and < 1, nameof(DescentRatio), DescentRatio, "between 0 and 1");
        Require.That(ValueCeiling > double.NegativeInfinity, nameof(ValueCeiling), ValueCeiling, "a number or +∞");
        Require.That(CeilingIncrease is >= 0 and < double.PositiveInfinity, nameof(CeilingIncrease), CeilingIncrease, "finite and at least 0");
        ParameterSequence.RequireShare(StepShrink, nameof(StepShrink));
        ParameterSequence.RequirePositive(StepSize, nameof(StepSize), mayBeInfinite: false);
        ParameterSequence.RequirePositive(NormThreshold, nameof(NormThreshold), mayBeInfinite: true);
        ParameterSequence.RequirePositive(DistanceThreshold, nameof(DistanceThreshold), mayBeInfinite: true);
    }

    /// <summary>η and d once the restarts in <paramref name="counters"/> have happened.</summary>
    internal abstract (double Norm, double Distance) Thresholds(in RestartCounters counters, double firstNorm);
}
