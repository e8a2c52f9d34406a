using System.Diagnostics;
using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>Counts evaluations, reports progress, and holds the reason to stop. Every loop of every stage watches <see cref="Stopped"/>.</summary>
internal sealed class Budget(Incumbent best)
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

    /// <summary>Why the solve ends, or null while it goes on.</summary>
    public SolveStatus? Status { get; private set; }

    public bool Stopped => Status is not null;

    public SolveStage Stage { get; set; }

    public int Evaluations { get; private set; }

    public int Remaining => _limit - Evaluations;

    public StageEvaluations ByStage => new(_byStage[0], _byStage[1], _byStage[2], _byStage[3]);

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    public void Start(SolveOptions options, int defaultLimit, long started, CancellationToken cancellation)
    {
        (_options, _cancellation, _started) = (options, cancellation, started);
        _limit = options.MaxEvaluations ?? defaultLimit;
        (Status, Stage, Evaluations, _nextReport, _share) = (null, SolveStage.Scale, 0, 0, 0);
        Array.Clear(_byStage);
    }

    /// <summary>Drops the references to the caller's objects.</summary>
    public void Release() => (_options, _cancellation) = (SolveOptions.Default, default);

    /// <summary>The first reason stands, except that a finding about the problem replaces running out of evaluations.</summary>
    public void Stop(SolveStatus status)
    {
        if (Status is null || (Status == SolveStatus.EvaluationLimit && status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded))
            Status = status;
    }

    /// <summary>Records one evaluation, once its point has been offered as the best.</summary>
    public void Count()
    {
        Evaluations++;
        _byStage[(int)Stage]++;
        if (_options.Progress is { } progress)
            Report(progress);
        if (best.IsFeasible && best.Value <= _options.TargetValue)
            Stop(SolveStatus.TargetReached);
        StopIfProved();
        Poll();
        if (Evaluations >= _limit)
            Stop(SolveStatus.EvaluationLimit);
    }

    /// <summary>Records a pass over a share of the rows. Shares add up to evaluations.</summary>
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
    public void StopIfProved(double floor = 0)
    {
        if (best.IsFeasible && best.Gap <= Math.Max(Tolerance, floor) && double.IsFinite(best.Gap))
            Stop(SolveStatus.Optimal);
    }

    /// <summary>The gap that the options accept at the best point.</summary>
    public double Tolerance => ToleranceAt(best.Value);

    public double ToleranceAt(double value) => Math.Max(_options.AbsoluteTolerance, _options.RelativeTolerance * Math.Abs(value));

    /// <summary>Looks at the token and the clock, for work that makes no evaluations. Returns whether either has ended the solve.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Poll()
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
        progress.Report(new SolveProgress(Stage, Evaluations, best.Value, best.ReportedBound, best.MaxViolation, Elapsed));
    }
}
