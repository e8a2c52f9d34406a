using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The finish for any declared objective whose factor fits in memory. It writes the rows in conic form for the interior-point solver.
/// </summary>
internal sealed class InteriorPointStage(ProblemData problem, Evaluator evaluator, Judge judge, Budget budget) : IConicHost
{
    /// <summary>An unbounded problem's point is taken this many times the size of its value down the ray.</summary>
    private const double RayLength = 1e6;

    /// <summary>
    /// The finish may take this share of the memory that the process can have. The rest is for the data and for the user.
    /// </summary>
    private static readonly long DefaultBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3 * 2;

    private readonly Canonicaliser _lowering = new();
    private readonly InteriorPointSolver _solver = new();
    private double[] _far = [];

    public long BytesHeld => Program.BytesHeld + _solver.BytesHeld;

    public Judge Judge => judge;

    public bool WatchesIterates => budget.IsWatched;

    public ReadOnlySpan<double> WarmStart => evaluator.StartsWarm ? evaluator.Start.Point : default;

    private ConicProgram Program => _lowering.Program;

    public void Run(Route route)
    {
        budget.Stage = SolveStage.Finish;
        ConicOutcome outcome = Solve(route, keepsSmoothRows: true);
        if (outcome == ConicOutcome.Unproved && Program.HasSmoothRows && !budget.Stopped)
            outcome = Solve(route, keepsSmoothRows: false);
        if (outcome == ConicOutcome.Infeasible)
            route.Conflict = new ConflictFilter(problem.Declared!.Parts, problem.Declared!, Program, _solver).Run();
        if (outcome == ConicOutcome.Unbounded)
            GoDownRay();
        route.UsesInteriorPoint &= outcome != ConicOutcome.TooLarge;
    }

    public bool IsRequested() => budget.Reason is not null || budget.IsRequested();

    public Reading Read(ReadOnlySpan<double> x) => evaluator.Functions.Read(x);

    public void CountIteration(double estimatedGap)
    {
        budget.EstimatedGap = estimatedGap;
        if (!budget.Stopped)
            budget.Count();
    }

    private ConicOutcome Solve(Route route, bool keepsSmoothRows)
    {
        long maxBytes = route.Options.FinishBytes ?? DefaultBytes;
        _lowering.Pieces.KeepsSmoothRows = keepsSmoothRows;
        _lowering.Begin(problem);
        if (!_lowering.TryAdd(problem.Declared!, [], maxBytes / 2, this))
            return budget.Stopped ? ConicOutcome.Unproved : ConicOutcome.TooLarge;
        _lowering.SubstituteFixedVariables();
        _solver.MaxBytes = maxBytes - Program.BytesHeld;
        _solver.MaxThreads = problem.Declared!.Runner.MaxThreads;
        return _solver.Solve(Program, this, expectsOptimum: !route.SuspectsNoOptimum);
    }

    private void GoDownRay()
    {
        Span<double> far = Arrays.Reserve(ref _far, problem.Dimension);
        double length = RayLength * (1 + Math.Abs(judge.Best.Value / judge.Ray.Slope));
        Vectors.Combine(far, judge.Best.Point, length, _solver.Recession.Ray[..far.Length]);
        problem.Box.Clamp(far);
        judge.OfferPoint(Read(far));
    }
}
