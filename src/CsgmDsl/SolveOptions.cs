namespace CsgmDsl;

/// <summary>When a solve stops, and how it runs. The defaults need no tuning.</summary>
/// <remarks>A value out of range throws an <see cref="ArgumentException"/> from the solve, before anything is read or changed.</remarks>
public sealed record SolveOptions
{
    internal static SolveOptions Default { get; } = new();

    /// <summary>
    /// Runs one of the paper's methods alone, with no scaling, finish or proof. It takes no constraints or bounds.
    /// The default, null, is the full solve.
    /// </summary>
    public SolveMethod? Method { get; init; }

    /// <summary>The gap that counts as optimal, as a share of the absolute value. The default is 1e-8.</summary>
    public double RelativeTolerance { get; init; } = 1e-8;

    /// <summary>A gap that counts as optimal whatever the value. The default is 0.</summary>
    public double AbsoluteTolerance { get; init; }

    /// <summary>Stops as soon as a feasible point has this value or a better one.</summary>
    public double? TargetValue { get; init; }

    /// <summary>The most evaluations to make, at least 1. The default is 100,000, or 1,000,000 up to 1,000 variables in the full solve.</summary>
    public int? MaxEvaluations { get; init; }

    /// <summary>The most time to take. The data is always read and the start evaluated. The default is no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads that one evaluation of large data may use. It never changes the result. The default is one a core.</summary>
    public int? MaxThreads { get; init; }

    /// <summary>
    /// Hears from the solving thread at each stage's first evaluation, at ever wider intervals after that, and at least ten
    /// times a second if evaluations are that quick.
    /// </summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>What the default solve leaves out. Tests and the ablation benchmark set it.</summary>
    internal Omit Omit { get; init; }

    /// <summary>Whether an optimal result carries its <see cref="SolveResult.Duals"/>. The default is false, since they must be allocated.</summary>
    public bool ReportDuals { get; init; }

    /// <summary>The most memory for the interior-point finish, or null for a share of what the process can have.</summary>
    internal long? FinishBytes { get; init; }

    internal void Validate()
    {
        Require.That(RelativeTolerance is >= 0 and < 1, nameof(RelativeTolerance), RelativeTolerance, "at least 0 and below 1");
        Require.That(AbsoluteTolerance is >= 0 and < double.PositiveInfinity, nameof(AbsoluteTolerance), AbsoluteTolerance, "finite and at least 0");
        Require.That(TargetValue is not double.NaN, nameof(TargetValue), double.NaN, "a number");
        Require.That(MaxEvaluations is not < 1, nameof(MaxEvaluations), MaxEvaluations ?? 0, "at least 1");
        Require.That(MaxThreads is not < 1, nameof(MaxThreads), MaxThreads ?? 0, "at least 1");
        TimeSpan time = TimeLimit ?? TimeSpan.Zero;
        Require.That(time >= TimeSpan.Zero || time == Timeout.InfiniteTimeSpan, nameof(TimeLimit), time.TotalSeconds, "at least 0 seconds");
        Method?.Validate();
    }
}
