using System.Diagnostics;
using System.Runtime.CompilerServices;
using CsgmDsl.Algorithms;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Tracking;

/// <summary>Why no more evaluations are made.</summary>
internal enum StopReason
{
    None,

    /// <summary>The best point is feasible, and within tolerance or rounding of a proved bound.</summary>
    GapClosed,
    TargetReached,
    EvaluationLimit,
    TimeLimit,
    Cancelled,

    /// <summary>The oracle gave NaN, was nowhere finite, or contradicted convexity.</summary>
    OracleFailure,
}

/// <summary>Counts evaluations, reports progress, and holds the reason to stop. Every loop of every stage watches <see cref="Stopped"/>.</summary>
internal sealed class Budget(Incumbent best) : ILimits
{
    private static readonly long ReportInterval = Stopwatch.Frequency / 10;

    private readonly int[] _byStage = new int[4];
    private SolveOptions _options = SolveOptions.Default;
    private CancellationToken _cancellation;
    private long _started;
    private long _lastReport;
    private long _nextReport;
    private int _limit;
    private double _share;

    public StopReason Reason { get; private set; }

    public bool Stopped => Reason != StopReason.None;

    /// <summary>Whether a proof still counts. Running out of evaluations does not void one, since it needs none.</summary>
    public bool AcceptsProof => Reason is StopReason.None or StopReason.EvaluationLimit;

    public SolveStage Stage { get; set; }

    /// <summary>Whether a closed gap is left for the running stage to declare, since it will first polish its point.</summary>
    public bool DefersProof { get; set; }

    /// <summary>Whether the options ask about points along the way.</summary>
    public bool IsWatched => _options.Progress is not null || _options.TargetValue is not null;

    /// <summary>The running stage's own estimate of the gap, or NaN.</summary>
    public double EstimatedGap { get; set; }

    /// <summary>−1 if the user's values are the negations of the solve's, and otherwise 1.</summary>
    public double Sign { get; set; } = 1;

    public int Evaluations { get; private set; }

    public int Remaining => _limit - Evaluations;

    public StageEvaluations ByStage => new(_byStage[0], _byStage[1], _byStage[2], _byStage[3]);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    public void Start(SolveOptions options, int defaultLimit, long started, CancellationToken cancellation)
    {
        (_options, _cancellation, _started) = (options, cancellation, started);
        _limit = options.MaxEvaluations ?? defaultLimit;
        (Reason, Stage, Evaluations, _nextReport, _share) = (StopReason.None, SolveStage.Scale, 0, 0, 0);
        (DefersProof, EstimatedGap) = (false, double.NaN);
        Array.Clear(_byStage);
    }

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release() => (_options, _cancellation) = (SolveOptions.Default, default);

    /// <summary>The first reason stands, except that a closed gap replaces running out of evaluations.</summary>
    public void Stop(StopReason reason)
    {
        if (reason == StopReason.GapClosed ? AcceptsProof : !Stopped)
            Reason = reason;
    }

    /// <summary>Forgets a limit that came after the answer was proved, and only cut short the work of explaining it.</summary>
    public void Resume() => Reason = StopReason.None;

    /// <summary>Records one evaluation, once its point has been offered as the best.</summary>
    public void Count()
    {
        Evaluations++;
        _byStage[(int)Stage]++;
        if (_options.Progress is { } progress)
            Report(progress);
        if (best.IsFeasible && best.Value <= Sign * _options.TargetValue)
            Stop(StopReason.TargetReached);
        if (!DefersProof)
            StopIfGapClosed();
        IsRequested();
        if (Evaluations >= _limit)
            Stop(StopReason.EvaluationLimit);
    }

    [MethodImpl(Jit.Inline)]
    public void CountShare(double share)
    {
        _share += share;
        if (_share < 1)
            return;
        _share--;
        Count();
    }

    /// <summary>Ends the solve if the gap is within tolerance or within <paramref name="floor"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void StopIfGapClosed(double floor = 0)
    {
        if (best.IsFeasible && best.Gap <= Math.Max(Tolerance, floor) && double.IsFinite(best.Gap))
            Stop(StopReason.GapClosed);
    }

    /// <summary>The gap that the options accept at the best point.</summary>
    public double Tolerance => ToleranceAt(best.Value);

    public double ToleranceAt(double value) => Math.Max(_options.AbsoluteTolerance, _options.RelativeTolerance * Math.Abs(value));

    /// <summary>Looks at the token and the clock, for work that makes no evaluations. Returns whether either has ended the solve.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsRequested()
    {
        if (_cancellation.IsCancellationRequested)
        {
            Stop(StopReason.Cancelled);
            return true;
        }

        if (_options.TimeLimit is not { Ticks: >= 0 } limit || Elapsed < limit)
            return false;
        Stop(StopReason.TimeLimit);
        return true;
    }

    private void Report(IProgress<SolveProgress> progress)
    {
        long now = Stopwatch.GetTimestamp();
        if (_byStage[(int)Stage] > 1 && Evaluations < _nextReport && now - _lastReport < ReportInterval)
            return;
        _lastReport = now;
        _nextReport = Evaluations + 1L + (Evaluations / 8);
        (double lower, double upper) = best.Interval(Sign);
        progress.Report(new SolveProgress(Stage, Evaluations, (Sign * best.Value) + 0.0, lower, best.MaxViolation, Elapsed)
        {
            UpperBound = upper,
            EstimatedGap = double.IsNaN(EstimatedGap) ? upper - lower : EstimatedGap,
        });
    }
}
