using CsgmDsl.Numerics.Sparse;
using CsgmDsl.Programs;
using CsgmDsl.Proof;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>Which evidence the judge accepted.</summary>
internal enum ConicOutcome
{
    /// <summary>None beyond a point and a bound, if any. The host may have interrupted.</summary>
    Unproved,
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>The factor would not fit in the memory allowed. Nothing was done.</summary>
    TooLarge,
}

/// <summary>
/// Solves a <see cref="ConicProgram"/>, and offers the host's judge what it finds. Solving again reuses its memory and its ordering.
/// </summary>
internal sealed class InteriorPointSolver
{
    private readonly PrimalDualMethod _method = new();
    private ColumnScreening? _screening;
    private PrimalDualMethod? _auxiliary;
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private ConicOutcome _outcome;
    private bool _hasDiagnosed;
    private bool _takesFloor;

    public InteriorPointSolver() => Optimum = new OptimumSearch(_method);

    /// <summary>The most memory that a solve may take.</summary>
    public long MaxBytes { get; set; } = long.MaxValue;

    public int MaxThreads { get; set; } = 1;

    /// <summary>The best multipliers.</summary>
    public OptimumSearch Optimum { get; }

    /// <summary>The certificate and the clashing rows, if the problem is infeasible.</summary>
    public PhaseOne PhaseOne => field ??= new PhaseOne(Auxiliary);

    /// <summary>The ray, if the problem is unbounded.</summary>
    public RaySearch Recession => field ??= new RaySearch();

    /// <summary>How many orderings have been computed for the programs themselves.</summary>
    public int Analyses => _method.Factorisation.Analyses;

    /// <summary>About the memory that it holds.</summary>
    public long BytesHeld => _method.BytesHeld + (_screening?.BytesHeld ?? 0) + (2 * (_auxiliary?.BytesHeld ?? 0));

    private PrimalDualMethod Auxiliary => _auxiliary ??= new PrimalDualMethod();

    private Judge Judge => _host.Judge;

    private bool IsOver => Judge.HasDecided || _host.IsRequested();

    /// <param name="program">The program. With smooth rows it gets one attempt, after which the caller should write them as cones.</param>
    /// <param name="host">Has the judge and the limits.</param>
    /// <param name="expectsOptimum">
    /// False if another method has found the problem infeasible or unbounded, which is then looked into first.
    /// </param>
    public ConicOutcome Solve(ConicProgram program, IConicHost host, bool expectsOptimum = true)
    {
        (_program, _host) = (program, host);
        (_outcome, _hasDiagnosed) = (ConicOutcome.Optimal, false);
        _method.Unload();
        Optimum.Reset(program, host);
        if (expectsOptimum && ColumnScreening.MaySuit(program))
            (_screening ??= new ColumnScreening()).Run(program, host, MaxBytes, MaxThreads, Optimum);
        _method.Factorisation.MaxThreads = MaxThreads;
        AnalysisOutcome analysis = IsOver ? AnalysisOutcome.Interrupted : _method.Load(program, host.WarmStart, MaxBytes, host);
        if (analysis == AnalysisOutcome.Ready)
            RunAttempts(expectsOptimum && !_method.FoundClash);
        return Judge.HasDecided ? _outcome : analysis == AnalysisOutcome.TooLarge ? ConicOutcome.TooLarge : ConicOutcome.Unproved;
    }

    /// <summary>
    /// Looks only for a Farkas certificate, so the program may be any relaxation. Returns whether the judge accepted one.
    /// </summary>
    public bool ProvesInfeasible(ConicProgram program, IConicHost host)
    {
        (_program, _host) = (program, host);
        return _method.Load(program, default, MaxBytes, host) == AnalysisOutcome.Ready
            && (SeeksClash(InteriorPointSettings.Default) || SeeksClash(InteriorPointSettings.Retries[0]));
    }

    /// <summary>
    /// After an infeasible outcome: whether the constraints still clash without some of them. If so, <see cref="PhaseOne"/> lists the new
    /// clash.
    /// </summary>
    public bool ClashesWithout(ReadOnlySpan<bool> omittedRows, ReadOnlySpan<bool> omittedBounds)
    {
        RunAuxiliary(PhaseOne.Build(_program, _host, _method, omittedRows, omittedBounds), InteriorPointSettings.Default, PhaseOne);
        return PhaseOne.IsInfeasible;
    }

    /// <summary>
    /// Makes the attempts without the far limits, and again with the nearest of them put back for as long as they may matter.
    /// </summary>
    private void RunAttempts(bool expectsOptimum)
    {
        if (!expectsOptimum && !_program.HasSmoothRows)
            Diagnose(InteriorPointSettings.Default);
        _takesFloor = true;
        do
            AttemptWithPresentLimits();
        while (!IsOver && _method.HasFarLimits && !_program.HasSmoothRows && _method.TryAdmitFarLimits(_host));
        if (_program.HasSmoothRows)
            return;
        bool tookFarPoints = Optimum.TakesFarPoints;
        Diagnose(InteriorPointSettings.Retries[0]);
        Diagnose(InteriorPointSettings.Rescaled);

        // Phase one has only now shown that the conditions can be met, so the attempts' points were not taken.
        if (Optimum.TakesFarPoints && !tookFarPoints)
            Attempt(InteriorPointSettings.Default);
    }

    private void AttemptWithPresentLimits()
    {
        // Another method's point may only have been waiting for the search for a clash.
        if (_hasDiagnosed)
            Conclude(isLast: false);
        if (IsOver)
            return;
        Optimum.BeginRun();
        _method.TryActiveSet(_host.WarmStart, Optimum);
        if (Optimum.IsSettled)
            Conclude(isLast: false);
        bool goesOn = Attempt(InteriorPointSettings.Default);
        if (_program.HasSmoothRows)
            return;
        if (!_hasDiagnosed && !(_method.HasConverged && Judge.HasFeasiblePoint && !Optimum.IsDoubtful))
            Diagnose(InteriorPointSettings.Default);

        // The first run may have been drawn out towards a limit that does not matter.
        if (goesOn && !IsOver && _method.HasOuterLimits && _method.TryOmitOuterLimits(_host))
            goesOn = Attempt(InteriorPointSettings.Default);

        // Without cones or a feasible point, iterates that run away show no scale of the solution.
        if (goesOn && (Judge.HasFeasiblePoint || !_program.Cones.IsEmpty))
            goesOn = Attempt(InteriorPointSettings.Rescaled);
        foreach (InteriorPointSettings retry in InteriorPointSettings.Retries)
            goesOn = goesOn && Attempt(retry);
        if (goesOn && double.IsFinite(Optimum.Bound) && !Judge.IsWithin(Standard.Floor))
        {
            // Iterative refinement (Gleixner, Steffy and Wolter, 2016): about the best point, what is left has all the digits again.
            _method.Recentre(Optimum.Tangent, _host);
            goesOn = Attempt(InteriorPointSettings.Rescaled);
        }

        if (!goesOn)
            return;

        // No run has needed the limits that are still left out. With them, a point could only drift out to more rounding.
        Conclude(isLast: true);
        _takesFloor = false;
    }

    /// <summary>One run. Returns false if there is no use in another with the same limits.</summary>
    private bool Attempt(InteriorPointSettings settings)
    {
        if (IsOver)
            return false;
        Optimum.BeginRun();
        _method.Run(settings, Optimum);
        Conclude(isLast: false);
        return !IsOver && !_method.NeedsFarLimits;
    }

    /// <summary>
    /// A doubtful point stands if no clash can be proved. The floor depends on the point, and another attempt may end at one with
    /// less rounding, so it waits until all have been made. A value of zero need not wait, since it can meet no relative tolerance.
    /// </summary>
    private void Conclude(bool isLast)
    {
        bool takesFloor = _takesFloor && (isLast || Judge.IsZeroToRounding) && Optimum.IsNear && !_method.HasOuterLimits;
        Standard standard = takesFloor ? Standard.Floor : Standard.Tolerance;
        if (IsOver || !Judge.IsWithin(standard))
            return;
        if (Optimum.IsDoubtful && !_hasDiagnosed)
            SeeksClash(InteriorPointSettings.Default);
        if (!IsOver)
            Judge.TryClose(standard);
    }

    private bool SeeksClash(InteriorPointSettings settings)
    {
        RunAuxiliary(PhaseOne.Build(_program, _host, _method, default, default), settings, PhaseOne);
        Optimum.TakesFarPoints |= PhaseOne.HasFeasiblePoint;
        _outcome = PhaseOne.IsInfeasible ? ConicOutcome.Infeasible : _outcome;
        return PhaseOne.IsInfeasible;
    }

    /// <summary>
    /// Looks for the reason that there is no optimum. A bound rules out a ray, and with a near point beside it a clash as well.
    /// </summary>
    private void Diagnose(InteriorPointSettings settings)
    {
        bool isBounded = double.IsFinite(Judge.LowerBound);
        _hasDiagnosed = true;
        if (IsOver || (isBounded && Judge.HasFeasiblePoint && !Optimum.IsDoubtful))
            return;

        // A point that the iterations found while they diverged proves nothing: far out, any violation passes for rounding.
        if (SeeksClash(settings) || isBounded || !PhaseOne.HasFeasiblePoint || IsOver)
            return;
        RunAuxiliary(Recession.Build(_program, _host, _method.Units, PhaseOne.Point), settings, Recession);
        _outcome = Recession.IsSettled ? ConicOutcome.Unbounded : _outcome;
    }

    private void RunAuxiliary(ConicProgram program, InteriorPointSettings settings, ICandidateSink sink)
    {
        Auxiliary.Factorisation.MaxThreads = MaxThreads;
        if (Auxiliary.Load(program, default, MaxBytes - _method.BytesHeld, sink) != AnalysisOutcome.Ready)
            return;
        if (Auxiliary.HasOuterLimits && sink == PhaseOne && !Auxiliary.TryOmitOuterLimits(sink))
            return;
        do
            Auxiliary.Run(settings, sink);
        while (!sink.IsSettled && Auxiliary.HasFarLimits && Auxiliary.TryAdmitFarLimits(sink));
    }
}
