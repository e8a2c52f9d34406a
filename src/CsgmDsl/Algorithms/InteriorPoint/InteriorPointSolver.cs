using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics.Sparse;

namespace CsgmDsl.Algorithms.InteriorPoint;

internal enum ConicOutcome
{
    /// <summary>Nothing beyond the bound, if any. The host may have interrupted.</summary>
    Unproved,

    /// <summary>The point is within the host's tolerance of the bound, or within the floor.</summary>
    Optimal,

    /// <summary>A Farkas certificate has been checked.</summary>
    Infeasible,

    /// <summary>The host has accepted a point, and a ray has been checked.</summary>
    Unbounded,

    /// <summary>The factor would not fit in the memory allowed. Nothing was done.</summary>
    TooLarge,
}

/// <summary>Solves a <see cref="ConicProgram"/>: rows in; a point, multipliers and a checked certificate out. Solving again reuses its memory and its ordering.</summary>
internal sealed class InteriorPointSolver
{
    private readonly PrimalDualMethod _method = new();
    private readonly OptimalityJudge _judge = new();
    private ColumnScreening? _screening;
    private PrimalDualMethod? _auxiliary;
    private ConicProgram _program = null!;
    private IConicHost _host = null!;

    /// <summary>The most memory that a solve may take.</summary>
    public long MaxBytes { get; set; } = long.MaxValue;

    public int MaxThreads { get; set; } = 1;

    /// <summary>The best point, the bound and the multipliers.</summary>
    public OptimalityJudge Optimum => _judge;

    /// <summary>The point of least violation and the clashing rows, if the problem is infeasible, or a feasible point if it is unbounded.</summary>
    public PhaseOne PhaseOne => field ??= new PhaseOne(Auxiliary);

    /// <summary>The ray, if the problem is unbounded.</summary>
    public RaySearch Recession => field ??= new RaySearch();

    /// <summary>How many orderings have been computed for the programs themselves.</summary>
    public int Analyses => _method.Factorisation.Analyses;

    /// <summary>About the memory that it holds.</summary>
    public long BytesHeld => _method.BytesHeld + (_screening?.BytesHeld ?? 0) + (2 * (_auxiliary?.BytesHeld ?? 0));

    private PrimalDualMethod Auxiliary => _auxiliary ??= new PrimalDualMethod();

    /// <param name="program">The program. With smooth rows it gets one attempt, after which the caller should write them as cones.</param>
    /// <param name="host">Judges points, and holds the limits.</param>
    /// <param name="expectsOptimum">False if another method has found the problem infeasible or unbounded, which is then looked into first.</param>
    public ConicOutcome Solve(ConicProgram program, IConicHost host, bool expectsOptimum = true)
    {
        (_program, _host) = (program, host);
        if (expectsOptimum && ColumnScreening.MaySuit(program))
        {
            _judge.Reset(program, host, null);
            (_screening ??= new ColumnScreening()).Run(program, host, MaxBytes, MaxThreads, _judge);
            if (_judge.IsSettled || host.IsRequested())
                return _judge.IsSettled ? ConicOutcome.Optimal : ConicOutcome.Unproved;
        }

        _judge.Reset(program, host, _method);
        _method.Factorisation.MaxThreads = MaxThreads;
        AnalysisOutcome analysis = _method.Load(program, MaxBytes, host);
        if (analysis != AnalysisOutcome.Ready)
            return analysis == AnalysisOutcome.TooLarge ? ConicOutcome.TooLarge : ConicOutcome.Unproved;

        expectsOptimum &= !_method.FoundClash;
        if (expectsOptimum)
            _method.TryActiveSet(host.WarmStart, _judge);
        if (expectsOptimum && Optimises(InteriorPointSettings.Default))
            return Confirm();
        if (program.HasSmoothRows)
            return ConicOutcome.Unproved;
        if (Diagnose(InteriorPointSettings.Default) is ConicOutcome found and not ConicOutcome.Unproved)
            return found;
        if (!expectsOptimum && Optimises(InteriorPointSettings.Default))
            return Confirm();
        foreach (InteriorPointSettings retry in InteriorPointSettings.Retries)
        {
            if (Optimises(retry))
                return Confirm();
        }

        return Diagnose(InteriorPointSettings.Retries[0]);
    }

    /// <summary>After an infeasible outcome: whether the constraints still clash without some of them. If so, <see cref="PhaseOne"/> lists the new clash.</summary>
    public bool ClashesWithout(ReadOnlySpan<bool> omittedRows, ReadOnlySpan<bool> omittedBounds)
    {
        PhaseOne.JudgesPoints = false;
        RunAuxiliary(PhaseOne.Build(_program, _host, _method.Units, omittedRows, omittedBounds), InteriorPointSettings.Default, PhaseOne);
        return PhaseOne.IsInfeasible;
    }

    private bool Optimises(InteriorPointSettings settings)
    {
        // A start that lies far out can end far out, where the rounding is not the data's.
        _judge.AcceptsFloor = settings.StartShift <= InteriorPointSettings.Default.StartShift;
        if (!_judge.IsSettled && !_host.IsRequested())
            _method.Run(settings, _judge);
        return _judge.IsSettled;
    }

    /// <summary>An optimum whose feasibility may be only rounding stands if no clash can be proved.</summary>
    private ConicOutcome Confirm()
    {
        if (!_judge.IsDoubtful)
            return ConicOutcome.Optimal;
        return SeeksClash(InteriorPointSettings.Default) ? ConicOutcome.Infeasible : _host.IsRequested() ? ConicOutcome.Unproved : ConicOutcome.Optimal;
    }

    private bool SeeksClash(InteriorPointSettings settings)
    {
        PhaseOne.JudgesPoints = true;
        RunAuxiliary(PhaseOne.Build(_program, _host, _method.Units, default, default), settings, PhaseOne);
        return PhaseOne.IsInfeasible;
    }

    /// <summary>Looks for the reason that there is no optimum. A bound rules out a ray, and with a point beside it a clash as well.</summary>
    private ConicOutcome Diagnose(InteriorPointSettings settings)
    {
        bool isBounded = double.IsFinite(_judge.Bound);
        if (_host.IsRequested() || (isBounded && _judge.HasPoint && !_judge.IsDoubtful))
            return ConicOutcome.Unproved;

        // A point that the iterations found while they diverged proves nothing: far out, any violation passes for rounding.
        if (SeeksClash(settings))
            return ConicOutcome.Infeasible;
        if (isBounded || PhaseOne.Fit == Fit.Infeasible || _host.IsRequested())
            return ConicOutcome.Unproved;
        RunAuxiliary(Recession.Build(_program, _host, _method.Units), settings, Recession);
        return Recession.IsSettled ? ConicOutcome.Unbounded : ConicOutcome.Unproved;
    }

    private void RunAuxiliary(ConicProgram program, InteriorPointSettings settings, ICandidateJudge judge)
    {
        Auxiliary.Factorisation.MaxThreads = MaxThreads;
        if (Auxiliary.Load(program, MaxBytes - _method.BytesHeld, judge) == AnalysisOutcome.Ready)
            Auxiliary.Run(settings, judge);
    }
}
