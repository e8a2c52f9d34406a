using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.Certificates;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>The problem that the coordinator solves: what is counted once, the kept rows, and the largest minorant of the folded rows.</summary>
/// <remarks>
/// Folding rows of a sum, and leaving out rows of a maximum or a constraint, can only lower the minimum. So without a quadratic term its bound
/// is a bound on the whole problem, whichever rows are kept. A poor choice of rows costs another round, never the answer.
/// </remarks>
internal sealed class ReducedProblem(ProblemData common, KeptRows kept, Budget budget) : IConicHost
{
    /// <summary>However loose the user's tolerance, the reduced problem is solved to this share of its value, since differences of values steer the steps.</summary>
    private const double LoosestTolerance = 1e-8;

    private readonly Canonicaliser _canonical = new();
    private List<List<Minorant>> _minorants = [];
    private List<double[]> _quadratic = [];
    private double[] _centre = [];
    private double _toleranceShare;

    public InteriorPointSolver Solver { get; } = new();

    public int MaxThreads { init => Solver.MaxThreads = value; }

    public double KnownBound => double.NegativeInfinity;

    public bool WatchesIterates => false;

    /// <summary>The best point of the last solve, if it found one.</summary>
    public double[]? Point => Solver.Optimum.HasPoint ? Solver.Optimum.Point[.._centre.Length].ToArray() : null;

    private ConicProgram Program => _canonical.Program;

    private DeclaredOracle Common => common.Declared!;

    /// <param name="bundle">The cuts.</param>
    /// <param name="quadratic">The rows of a quadratic term about the centre, or none.</param>
    /// <param name="toleranceShare">The share of the solve's tolerance to solve it to.</param>
    public ConicOutcome Solve(Bundle bundle, List<double[]> quadratic, double toleranceShare)
    {
        (_centre, _minorants, _quadratic, _toleranceShare) = (bundle.Centre.Point, bundle.Minorants(withProbes: quadratic.Count == 0), quadratic, toleranceShare);
        Program.Reset(_centre.Length);
        for (int j = 0; j < _centre.Length; j++)
            Program.Variables[j] = new Variable(common.Box.Lower(j), common.Box.Upper(j));
        (int conditions, int pieces) = (0, 0);
        AddRows(Common, ref conditions, ref pieces);
        AddRows(kept.Problem.Declared!, ref conditions, ref pieces);
        foreach (List<Minorant> minorants in _minorants)
            AddLargest(minorants);
        for (int j = 0; _minorants.Count > 0 && j < _centre.Length; j++)
            Program.Variables[j].CostSize += bundle.Centre.SlopeSizes[j];
        foreach (double[] row in quadratic)
            _canonical.Pieces.Writer.AddRow(AboutCentre(0, row, epigraph: -1), double.NegativeInfinity, double.PositiveInfinity, softness: 1);
        return Solver.Solve(Program, this);
    }

    /// <summary>The value of the last problem solved, without its quadratic term.</summary>
    public double LowerModel(ReadOnlySpan<double> x)
    {
        double[] step = Step(x);
        return Terms.Evaluate(Common, x) + Terms.Evaluate(kept.Problem.Declared!, x)
            + _minorants.Sum(kind => kind.Max(minorant => minorant.Level + Vectors.Dot(minorant.Slope, step)));
    }

    /// <summary>
    /// The gap that rounding accounts for, after an optimal outcome. It must do so both at the model's minimiser and at <paramref name="x"/>,
    /// since either may lie far out along a direction that the rows here leave flat, where the rounding is not the data's.
    /// </summary>
    public double FloorAt(ReadOnlySpan<double> x)
    {
        double[] point = Solver.Optimum.Point.ToArray();
        x.CopyTo(point);
        var certificate = new ConicBound();
        certificate.Check(Program, point, Solver.Optimum.Multipliers.ToArray(), Array.ConvertAll(point, _ => 1.0));
        return Math.Min(certificate.Floor, Solver.Optimum.Floor);
    }

    public Assessment Assess(ReadOnlySpan<double> x)
    {
        double[] step = Step(x);
        double value = LowerModel(x) + _quadratic.Sum(row => 0.5 * Math.Pow(Vectors.Dot(row, step), 2));
        (Fit once, Fit sharded) = (Terms.Judge(common, x).Fit, Terms.Judge(kept.Problem, x).Fit);
        return new Assessment(double.IsNaN(value) ? double.PositiveInfinity : value, once < sharded ? once : sharded);
    }

    public double Tolerance(double value) => _toleranceShare * Math.Min(budget.ToleranceAt(value), LoosestTolerance * Math.Abs(value));

    public bool IsRequested() => budget.IsRequested();

    /// <summary>Only rounds count as evaluations.</summary>
    public void CountIteration(double estimatedGap)
    {
    }

    public void Observe(ReadOnlySpan<double> x, double bound)
    {
    }

    /// <summary>Takes the multipliers of the constraints that are counted once, whose conditions are numbered first.</summary>
    public void Record(DualRecord duals)
    {
        duals.Clear();
        for (int i = 0; i < Program.Rows.Length; i++)
        {
            if (Program.Origins[i] is { Condition: >= 0 } origin && origin.Condition < duals.Conditions.Length)
                duals.Conditions[origin.Condition] += Solver.Optimum.Multipliers[i] * origin.Sensitivity;
        }

        Solver.Optimum.ReducedCosts.CopyTo(duals.Bounds);
    }

    /// <summary>After an infeasible outcome, names what clashes. Rows are listed only if none of them is a shard's.</summary>
    public Finding Clash()
    {
        RowOrigin[] origins = Program.Origins.ToArray();
        if (Array.TrueForAll(origins, origin => origin.Condition == RowOrigin.Objective || Owner(origin).IsCommon))
        {
            ConflictingRow[] clash = new ClashFilter(Common, Program, Solver).Run();
            return new Finding(FindingKind.FarkasCertificate, ClashFilter.Members(clash), clash);
        }

        HashSet<string> members = [.. Solver.PhaseOne.ClashingRows.Select(row => Owner(origins[row]).Member)];
        IEnumerable<string> variables = Solver.PhaseOne.ClashingBounds.Order().Select(j => Common.Point.Variables[Common.Point.VariableAt(j)].Name);
        return Finding.Infeasibility([.. Common.Members.Select(member => member.Name).Where(members.Contains).Concat(variables).Distinct()]);
    }

    private (string Member, bool IsCommon) Owner(RowOrigin origin)
    {
        bool isConstraint = origin.Condition >= 0;
        int commonRows = Common.Parts.Where(part => part.Term.Kind == TermKind.Constraint == isConstraint).Sum(part => part.Rows.Count);
        int beyond = (isConstraint ? origin.Condition : RowOrigin.Domain(origin.Condition)) - commonRows;
        return beyond < 0
            ? (Canonicaliser.Locate(Common, origin).Part.Term.Name, true)
            : (Canonicaliser.Locate(kept.Problem.Declared!, origin with { Condition = isConstraint ? beyond : RowOrigin.Domain(beyond) }).Part.Term.Name, false);
    }

    private double[] Step(ReadOnlySpan<double> x)
    {
        double[] step = new double[x.Length];
        Vectors.Combine(step, x, -1, _centre);
        return step;
    }

    /// <summary>Rows are numbered as <see cref="Canonicaliser"/> numbers them, and go on from one objective to the next.</summary>
    private void AddRows(DeclaredOracle oracle, ref int conditions, ref int pieces)
    {
        foreach (Term term in oracle.Members.Where(Terms.HasRows))
        {
            int epigraph = term.Kind == TermKind.Max && term.Parts is not [{ Rows.Count: 1 }] ? Program.AddVariable() : -1;
            if (epigraph >= 0)
                Program.AddCost(epigraph, 1);
            foreach (Part part in term.Parts)
            {
                for (int row = 0; row < part.Rows.Count; row++)
                {
                    RowShape shape = oracle.Runner.Describe(part, row);
                    if (term.Kind == TermKind.Constraint)
                        _canonical.Pieces.AddCondition(shape, part.Has(PartTraits.Equality), conditions++);
                    else if (epigraph >= 0)
                        _canonical.Pieces.AddPieceOfMaximum(shape, epigraph, pieces++);
                    else
                        _canonical.Pieces.AddTerm(shape, pieces++);
                }
            }
        }
    }

    /// <summary>The first minorant goes into the costs, and the others enter by their excess over it. They differ from it only in their last digits.</summary>
    private void AddLargest(List<Minorant> minorants)
    {
        ProgramWriter writer = _canonical.Pieces.Writer;
        Minorant first = minorants[0];
        writer.AddCost(1, AboutCentre(first.Level, first.Slope, epigraph: -1));
        if (minorants.Count == 1)
            return;
        int excess = Program.AddVariable(lower: 0);
        Program.AddCost(excess, 1);
        foreach (Minorant other in minorants.Skip(1))
            writer.AtMostZero(AboutCentre(other.Level - first.Level, [.. other.Slope.Select((slope, j) => slope - first.Slope[j])], excess));
    }

    /// <summary>The form level + slope·(x − centre), less the epigraph variable if there is one. Its constants stay apart, so that their sizes are known.</summary>
    private Form AboutCentre(double level, double[] slope, int epigraph)
    {
        int n = slope.Length;
        _canonical.Pieces.Writer.BeginPiece(RowOrigin.Objective);
        Form form = _canonical.Pieces.Writer.Blank((2 * n) + (epigraph < 0 ? 1 : 2), out Span<int> keys, out Span<double> factors);
        for (int j = 0; j < n; j++)
            (keys[j], factors[j], keys[n + j], factors[n + j]) = (j, slope[j], Form.ConstantKey, -slope[j] * _centre[j]);
        (keys[2 * n], factors[2 * n]) = (Form.ConstantKey, level);
        if (epigraph >= 0)
            (keys[^1], factors[^1]) = (epigraph, -1);
        return form;
    }
}
