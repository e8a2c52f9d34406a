using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.Certificates;
using CsgmDsl.Model.Conic;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The finish for any declared objective whose factor fits in memory. It writes the rows in conic form for the interior-point solver,
/// and judges that solver's points by the kernels themselves.
/// </summary>
internal sealed class InteriorPointStage(ProblemData problem, Evaluator evaluator, Budget budget, DualRecord duals) : IConicHost
{
    /// <summary>An unbounded problem's point is taken this many times the size of its value down the ray.</summary>
    private const double FarDown = 1e6;

    /// <summary>The finish may take this share of the memory that the process can have. The rest is for the data and for the user.</summary>
    private static readonly long DefaultBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3 * 2;

    private readonly Canonicaliser _canonical = new();
    private double[] _far = [];

    public InteriorPointSolver Solver { get; } = new();

    /// <summary>Whether the last run did nothing, because the factor would not fit.</summary>
    public bool WasTooLarge { get; private set; }

    public long BytesHeld => _canonical.Program.BytesHeld + Solver.BytesHeld;

    public double KnownBound { get; private set; }

    public bool WatchesIterates => budget.IsWatched;

    public ReadOnlySpan<double> WarmStart => evaluator.StartsWarm ? evaluator.Start.Point : default;

    private ConicProgram Program => _canonical.Program;

    /// <param name="options">The solve's options.</param>
    /// <param name="expectsOptimum">False to confirm another method's finding that the problem is infeasible or unbounded.</param>
    public Finding Run(SolveOptions options, bool expectsOptimum)
    {
        (budget.Stage, KnownBound) = (SolveStage.Finish, evaluator.Best.LowerBound);
        (budget.DefersProof, long maxBytes) = (true, options.FinishBytes ?? DefaultBytes);
        ConicOutcome outcome = Solve(maxBytes, expectsOptimum, keepsSmoothRows: true);
        if (outcome == ConicOutcome.Unproved && Program.HasSmoothRows && !budget.Stopped)
            outcome = Solve(maxBytes, expectsOptimum, keepsSmoothRows: false);
        Finding finding = outcome switch
        {
            ConicOutcome.Optimal => TakeOptimum(),
            ConicOutcome.Infeasible => TakeClash(),
            ConicOutcome.Unbounded => TakeRay(),
            _ => Finding.None,
        };
        (budget.DefersProof, WasTooLarge) = (false, outcome == ConicOutcome.TooLarge);
        return finding;
    }

    public bool IsRequested() => budget.Stopped || budget.IsRequested();

    public double Tolerance(double value) => budget.ToleranceAt(value);

    public Assessment Assess(ReadOnlySpan<double> x)
    {
        (double value, double violation) = evaluator.Examine(x);
        Feasibility test = evaluator.Feasibility;
        Fit fit = violation == 0 ? Fit.Exact : test.Holds() ? Fit.Feasible : test.Holds(Feasibility.LooseTolerance, allowsDecay: true) ? Fit.Tolerable : Fit.Infeasible;
        evaluator.OfferExamined(fit >= Fit.Feasible);
        return new Assessment(value, fit, fit is Fit.Tolerable or Fit.Feasible && !test.IsWithinTinyMove());
    }

    public void CountIteration(double estimatedGap)
    {
        budget.EstimatedGap = estimatedGap;
        if (!budget.Stopped)
            budget.Count();
    }

    public void Observe(ReadOnlySpan<double> x, double bound)
    {
        evaluator.Best.Raise(bound);
        Assess(x);
    }

    private ConicOutcome Solve(long maxBytes, bool expectsOptimum, bool keepsSmoothRows)
    {
        _canonical.Pieces.KeepsSmoothRows = keepsSmoothRows;
        if (!_canonical.TryBuild(problem.Declared!, problem.IsConstrained, maxBytes / 2, this))
            return budget.Stopped ? ConicOutcome.Unproved : ConicOutcome.TooLarge;
        (Solver.MaxBytes, Solver.MaxThreads) = (maxBytes - Program.BytesHeld, problem.Declared!.Runner.MaxThreads);
        ConicOutcome outcome = Solver.Solve(Program, this, expectsOptimum);
        evaluator.Best.Raise(Solver.Optimum.Bound);
        return outcome;
    }

    private Finding TakeOptimum()
    {
        OptimalityJudge optimum = Solver.Optimum;
        evaluator.Adopt(optimum.Point[..problem.Dimension], feasible: true);
        evaluator.Best.ForgetBound();
        evaluator.Best.Raise(optimum.Bound);
        budget.StopIfGapClosed(optimum.Floor);
        if (!duals.IsWanted)
            return Finding.None;

        duals.Clear();
        for (int i = 0; i < Program.Rows.Length; i++)
        {
            if (Program.Origins[i] is { Condition: >= 0 } origin)
                duals.Conditions[origin.Condition] += optimum.Multipliers[i] * origin.Sensitivity;
        }

        optimum.ReducedCosts.CopyTo(duals.Bounds);
        return Finding.None;
    }

    private Finding TakeClash()
    {
        evaluator.Adopt(Solver.PhaseOne.Point, feasible: false);
        ConflictingRow[] clash = new ClashFilter(problem.Declared!, Program, Solver).Run();
        budget.Resume();
        return new Finding(FindingKind.FarkasCertificate, ClashFilter.Members(clash), clash);
    }

    private Finding TakeRay()
    {
        ReadOnlySpan<double> start = Solver.PhaseOne.Point;
        Span<double> far = Arrays.Reserve(ref _far, problem.Dimension);
        double value = Assess(start).Value;
        Vectors.Combine(far, start, FarDown * (1 + (double.IsFinite(value) ? Math.Abs(value / Solver.Recession.Slope) : 0)), Solver.Recession.Ray);
        problem.Box.Clamp(far);
        evaluator.Adopt(Assess(far) is { Fit: >= Fit.Tolerable } there && there.Value < value ? far : start, feasible: true);
        return Finding.Ray;
    }
}
