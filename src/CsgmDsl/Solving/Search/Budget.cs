using System.Diagnostics;
using System.Runtime.CompilerServices;
using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// Counts evaluations, reports progress, and holds the reason to stop. Every loop of every stage watches <see cref="Stopped"/>.
/// </summary>
internal sealed class Budget(Judge judge) : ILimits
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

    /// <summary>The limit, the target or the failure that ended the solve, if any.</summary>
    public SolveStatus? Reason { get; private set; }

    public bool Stopped => Reason is not null || judge.HasDecided;

    /// <summary>Whether a proof is still wanted. Running out of evaluations does not rule one out, since it needs none.</summary>
    public bool AcceptsProof => Reason is null or SolveStatus.EvaluationLimit;

    public SolveStage Stage { get; set; }

    /// <summary>Whether the options ask about points along the way.</summary>
    public bool IsWatched => _options.Progress is not null || _options.TargetValue is not null;

    /// <summary>Brings the judge up to date before a report.</summary>
    public Action? BeforeReport { get; set; }

    /// <summary>The running stage's own estimate of the gap, or NaN.</summary>
    public double EstimatedGap { get; set; }

    /// <summary>−1 if the user's values are the negations of the solve's, and otherwise 1.</summary>
    public double Sign { get; set; } = 1;

    public int Evaluations { get; private set; }

    public int Remaining => _limit - Evaluations;

    public StageEvaluations ByStage => new(_byStage[0], _byStage[1], _byStage[2], _byStage[3]);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    public GapTolerance Tolerance => new(_options.RelativeTolerance, _options.AbsoluteTolerance);

    public void Start(SolveOptions options, int defaultLimit, long started, CancellationToken cancellation)
    {
        (_options, _cancellation, _started) = (options, cancellation, started);
        _limit = options.MaxEvaluations ?? defaultLimit;
        (Evaluations, _nextReport, _share) = (0, 0, 0);
        Reason = null;
        Stage = SolveStage.Scale;
        EstimatedGap = double.NaN;
        Array.Clear(_byStage);
    }

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release() => (_options, _cancellation) = (SolveOptions.Default, default);

    /// <summary>Ends the solve. The first reason stands.</summary>
    public void Stop(SolveStatus reason)
    {
        if (Stopped)
            return;
        Reason = reason;
        if (reason == SolveStatus.NumericalFailure)
            judge.NoteBrokenOracle();
    }

    public bool MeetsTarget(double value) => value <= Sign * _options.TargetValue;

    /// <summary>Records one evaluation, once its point has been offered.</summary>
    public void Count()
    {
        Evaluations++;
        _byStage[(int)Stage]++;
        if (_options.Progress is { } progress)
            Report(progress);
        if (judge.HasFeasiblePoint && MeetsTarget(judge.Best.Value))
            Stop(SolveStatus.TargetReached);
        IsRequested();
        if (Evaluations >= _limit)
            Stop(SolveStatus.EvaluationLimit);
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

    public double ToleranceAt(double value) => Tolerance.At(value);

    /// <summary>Looks at the token and the clock, for work that makes no evaluations. Returns whether either has ended the solve.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsRequested()
    {
        if (_cancellation.IsCancellationRequested)
        {
            Stop(SolveStatus.Cancelled);
            return true;
        }

        if (_options.TimeLimit is not { Ticks: >= 0 } limit || Elapsed < limit)
            return false;
        Stop(SolveStatus.TimeLimit);
        return true;
    }

    private void Report(IProgress<SolveProgress> progress)
    {
        long now = Stopwatch.GetTimestamp();
        if (_byStage[(int)Stage] > 1 && Evaluations < _nextReport && now - _lastReport < ReportInterval)
            return;
        _lastReport = now;
        _nextReport = Evaluations + 1L + (Evaluations / 8);
        BeforeReport?.Invoke();
        progress.Report(judge.Progress(Sign, Stage, Evaluations, Elapsed, EstimatedGap));
    }
}
