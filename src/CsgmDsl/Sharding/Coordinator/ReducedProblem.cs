using CsgmDsl.Kernels;
using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>
/// The problem that the coordinator solves: what is counted once, the kept rows, and the largest minorant of the folded rows.
/// </summary>
/// <remarks>
/// Folding rows of a sum, and leaving out rows of a maximum or a constraint, can only lower the minimum. So without a quadratic term it is
/// a relaxation, whichever rows are kept, and its multipliers are evidence for the whole problem. It has a judge of its own for its own
/// minimum.
/// </remarks>
internal sealed class ReducedProblem(ProblemData common, KeptRows kept, ShardedFunctions whole, Budget budget) : IConicHost, IJudgedProblem
{
    /// <summary>
    /// However loose the user's tolerance, the reduced problem is solved to this share of its value, since differences of values steer the
    /// steps.
    /// </summary>
    private const double LoosestTolerance = 1e-8;

    private readonly Canonicaliser _lowering = new();
    private readonly Reading _reading = new();
    private List<List<Minorant>> _minorants = [];
    private List<double[]> _quadratic = [];
    private Evaluation _centre = null!;

    public InteriorPointSolver Solver { get; } = new();

    public Judge Judge { get; } = new();

    public int MaxThreads { init => Solver.MaxThreads = value; }

    public bool WatchesIterates => false;

    public bool HasCurvedConditions => whole.HasCurvedConditions;

    /// <summary>The best point of the last solve, if it found one.</summary>
    public double[]? Point => Judge.HasFeasiblePoint ? Judge.Best.Point.ToArray() : null;

    private ConicProgram Program => _lowering.Program;

    private ProgramWriter Writer => _lowering.Writer;

    private DeclaredOracle Common => common.Declared!;

    private DeclaredOracle Kept => kept.Problem.Declared!;

    /// <param name="bundle">The cuts.</param>
    /// <param name="quadratic">The rows of a quadratic term about the centre, or none.</param>
    /// <param name="toleranceShare">The share of the solve's tolerance to solve it to.</param>
    public ConicOutcome Solve(Bundle bundle, List<double[]> quadratic, double toleranceShare)
    {
        (_centre, _quadratic) = (bundle.Centre, quadratic);
        _minorants = bundle.Minorants(withProbes: quadratic.Count == 0);
        _lowering.Begin(common);
        _lowering.TryAdd(Common, [], long.MaxValue, interrupt: null);
        _lowering.TryAdd(Kept, [], long.MaxValue, interrupt: null);
        _lowering.SubstituteFixedVariables();
        foreach (List<Minorant> minorants in _minorants)
            AddLargest(minorants);
        for (int j = 0; _minorants.Count > 0 && j < common.Dimension; j++)
            Program.Variables[j].CostSize += _centre.SlopeSizes[j];
        foreach (double[] row in quadratic)
            Writer.AddRow(AboutCentre(0, row), double.NegativeInfinity, double.PositiveInfinity, softness: 1);

        double relative = toleranceShare * Math.Min(budget.ToleranceAt(_centre.Value) / Math.Abs(_centre.Value), LoosestTolerance);
        var tolerance = new GapTolerance(double.IsNaN(relative) ? toleranceShare * LoosestTolerance : relative, 0);
        Judge.Start(this, default, _centre.Point, tolerance);
        return Solver.Solve(Program, this);
    }

    /// <summary>Offers the whole problem's judge the multipliers of the last solve, which had no quadratic term.</summary>
    public void OfferMultipliers(Judge judge)
    {
        if (double.IsInfinity(Solver.Optimum.Bound))
            return;
        Program.ConstantError += _minorants.Count > 0 ? _centre.Noise : 0;
        judge.OfferMultipliers(Program, Solver.Optimum.Tangent, Solver.Optimum.Multipliers);
    }

    /// <summary>After an infeasible outcome, offers that judge the certificate. Returns what clashes, if it is accepted.</summary>
    public Conflict? OfferFarkas(Judge judge) => judge.OfferFarkas(Program, Solver.PhaseOne.Tangent, Solver.PhaseOne.Multipliers)
        ? new ConflictFilter([.. Common.Parts, .. Kept.Parts], Common, Program, Solver).Run()
        : null;

    /// <summary>The value of the last problem solved, without its quadratic term.</summary>
    public double LowerModel(ReadOnlySpan<double> x)
    {
        double[] step = Step(x);
        return Terms.Evaluate(Common, x) + Terms.Evaluate(Kept, x)
            + _minorants.Sum(kind => kind.Max(minorant => minorant.Level + Vectors.Dot(minorant.Slope, step)));
    }

    public Reading Read(ReadOnlySpan<double> x)
    {
        double[] step = Step(x);
        double value = LowerModel(x) + _quadratic.Sum(row => 0.5 * Math.Pow(Vectors.Dot(row, step), 2));
        _reading.Set(x, value, [], Math.Max(common.Constraints.MaxViolationAt(x), kept.Problem.Constraints.MaxViolationAt(x)));
        return _reading;
    }

    public bool IsFixed(int variable) => whole.IsFixed(variable);

    public Grade GradeOf(ReadOnlySpan<double> x)
    {
        Grade ofCommon = new Feasibility(common.Constraints, IsFixed).GradeOf(x);
        Grade ofKept = new Feasibility(kept.Problem.Constraints, IsFixed).GradeOf(x);
        return (Grade)Math.Min((int)ofCommon, (int)ofKept);
    }

    public RoundingOfValue RoundingOf(Reading point, double negligible) =>
        whole.HeldRounding(point.Point, Rounding.Epsilon * _minorants.Sum(kind => Math.Abs(kind[0].Level)));

    public PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices) => whole.Price(x, prices);

    public bool IsRequested() => budget.IsRequested();

    /// <summary>Only rounds count as evaluations.</summary>
    public void CountIteration(double estimatedGap)
    {
    }

    private double[] Step(ReadOnlySpan<double> x)
    {
        double[] step = new double[x.Length];
        Vectors.Combine(step, x, -1, _centre.Point);
        return step;
    }

    /// <summary>
    /// The first minorant goes into the costs, and the others enter by their excess over it. They differ from it only in their last digits.
    /// </summary>
    private void AddLargest(List<Minorant> minorants)
    {
        Minorant first = minorants[0];
        Writer.AddCost(1, AboutCentre(first.Level, first.Slope));
        if (minorants.Count == 1)
            return;
        int excess = Program.AddVariable(lower: 0);
        Program.AddCost(excess, 1);
        foreach (Minorant other in minorants.Skip(1))
        {
            double[] slopes = [.. other.Slope.Select((slope, j) => slope - first.Slope[j])];
            Writer.AtMostZero(AboutCentre(other.Level - first.Level, slopes, excess));
        }
    }

    private Form AboutCentre(double level, double[] slope, int epigraph = -1)
    {
        Writer.BeginPiece(RowOrigin.Objective, isRounded: true);
        return Writer.Tangent(level, slope, _centre.Point, epigraph);
    }
}
