using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Methods.Simplex;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using static CsgmDsl.Solving.Stages.CuttingPlaneSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The cutting-plane bound, which serves any oracle. The largest of the cuts lies below the objective, so its minimum is a lower bound:
/// convex weights with Σ λᵢgᵢ = 0 prove f* ≥ f(centre) − Σ λᵢeᵢ, where eᵢ is how far cut i lies below the centre.
/// The simplex method finds the best such weights.
/// </summary>
internal sealed class CuttingPlaneBound(
    ProblemData problem, Evaluator evaluator, Judge judge, Budget budget, SubgradientProof proof, CertifiedSimplex solver, Route route)
    : IConicHost
{
    private static readonly SimplexSettings Settings = new(SimplexSettings.CutPerturbation, PivotCost: 0, CrashStart: false);

    private double[] _centre = [];
    private double[] _probe = [];

    public CutBundle Cuts { get; } = new();

    public Judge Judge => judge;

    public bool WatchesIterates => false;

    private CuttingPlaneModel Model => field ??= new CuttingPlaneModel(problem, evaluator, budget, Cuts, solver.Lowering);

    private SimplexOutcome Outcome => solver.Result.Outcome;

    private MeritFunction Merit => evaluator.Merit;

    /// <summary>Offers the judge the best bound that the cuts allow, or their Farkas certificate.</summary>
    /// <param name="scaling">Tells which variables are frozen.</param>
    /// <param name="widest">Cuts that lie further than this below the centre are not used.</param>
    /// <param name="credible">A bound that lies further than this below the centre is not offered.</param>
    public void Attempt(Metric scaling, double widest, double credible)
    {
        Arrays.Reserve(ref _probe, problem.Dimension);
        solver.MakeRoom((2 * Cuts.Capacity) + (3 * problem.Dimension), problem.Dimension);
        Model.Build(widest);
        Model.Whiten(scaling);
        Solve();
        if (Outcome == SimplexOutcome.Infeasible && !evaluator.Best.IsFeasible && solver.CheckFarkas())
            OfferClash();
        if (Outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded) || Merit.IsPhaseOne)
            return;
        double bound = Bound() is double plain && double.IsFinite(plain) ? plain : BoundWithSlopeNoise();
        if (double.IsFinite(bound) && evaluator.CentreValue - bound <= credible)
            OfferBound(bound);
    }

    public bool IsRequested() => budget.IsRequested();

    public Reading Read(ReadOnlySpan<double> x) => evaluator.Functions.Read(x);

    public void CountIteration(double estimatedGap)
    {
    }

    /// <summary>
    /// Evaluates on both sides of the centre along each column of <paramref name="metric"/>. Where the objective is smooth, a
    /// method can arrive from one side only, and its cuts then leave a way down that is not there.
    /// </summary>
    /// <param name="metric">Directions in which the objective curves about equally.</param>
    /// <param name="length">A first guess at the step along them.</param>
    /// <param name="wanted">About how far below the centre the new cuts should lie.</param>
    public void Surround(Metric metric, double length, double wanted)
    {
        int n = problem.Dimension;
        Span<double> probe = Arrays.Reserve(ref _probe, n);
        Span<double> centre = Arrays.Reserve(ref _centre, n);
        evaluator.Centre.Point.CopyTo(centre);
        for (int i = 0, retries = 0; i < metric.Rank && !budget.Stopped; i++)
        {
            double rise = -2 * evaluator.CentreValue;
            for (int side = -1; side <= 1; side += 2)
            {
                Vectors.Combine(probe, centre, side * length, metric.Column(i));
                rise += evaluator.Visit(probe);
            }

            double factor = Math.Clamp(Math.Sqrt(wanted / Math.Max(rise, LeastRise * wanted)), MostShrink, MostGrowth);
            length *= factor;
            if (factor is < RetryBelow or > RetryAbove && retries++ < MaxRetries)
                i--;
        }
    }

    /// <summary>
    /// Evaluates where the last attempt's model promises a drop of half of <paramref name="wanted"/>. Either the objective does
    /// drop, or the new cut closes that way out. Returns false if the model promised nothing.
    /// </summary>
    public bool Probe(double wanted)
    {
        if (Outcome is not (SimplexOutcome.Unbounded or SimplexOutcome.Optimal) || Merit.IsPhaseOne)
            return false;
        int n = problem.Dimension;
        ReadOnlySpan<double> direction = Outcome == SimplexOutcome.Unbounded ? solver.Result.Ray : solver.Result.Step;
        Span<double> probe = _probe.AsSpan(0, n);
        double length = ProbeDrop * wanted / -direction[n];
        if (!(length > 0 && (length < 1 || Outcome == SimplexOutcome.Unbounded)))
            return false;

        ReadOnlySpan<double> centre = solver.Model.Centre[..n];
        double level = Model.Level;
        for (int shrinks = 0; shrinks < MaxRetries && !budget.Stopped; shrinks++)
        {
            Vectors.Combine(probe, centre, length, direction);
            if (!double.IsFinite(evaluator.Visit(probe)))
            {
                length *= OverflowShrink;
                continue;
            }

            // Where the objective curves, the cut from a long probe lies too far below the centre to be of use.
            double depth = level - evaluator.Last.Value + (length * Vectors.Dot(evaluator.Last.Gradient, direction));
            if (depth <= ProbeDrop * wanted)
                break;
            length *= Math.Sqrt(ProbeDepth * wanted / depth);
        }

        return true;
    }

    /// <summary>Whether the ray would still fall with the subgradients' rounding against it, so that solving again is pointless.</summary>
    private bool FallsFasterThanNoise()
    {
        int n = problem.Dimension;
        ReadOnlySpan<double> ray = solver.Result.Ray;
        return -ray[n] > NoiseDominance * Model.NoiseAlong(ray[..n]);
    }

    private void Solve()
    {
        solver.Model.Load(evaluator.Centre.Point);
        solver.Solve(Model.Metric, Settings, budget);
    }

    private double Bound() => Outcome == SimplexOutcome.Optimal ? solver.CheckMultipliers().Bound : double.NegativeInfinity;

    private double BoundWithSlopeNoise()
    {
        Model.AllowForSlopeNoise();
        if (Outcome == SimplexOutcome.Unbounded && FallsFasterThanNoise())
            return double.NegativeInfinity;
        Solve();
        if (Bound() is double bound && (double.IsFinite(bound) || Outcome != SimplexOutcome.Optimal))
            return bound;
        Model.AbsorbSlopes(solver.Check.Slopes, solver.Multipliers);
        return solver.Check.OfObjective(solver.Program, solver.Vertex, solver.Multipliers).Bound;
    }

    private void OfferBound(double bound)
    {
        // Cuts that overshoot reveal rounding inside a hand-written oracle, which nothing else can see.
        double allowance = Model.Overshoot + proof.OracleAllowance(bound - Model.Overshoot);
        if (double.IsInfinity(allowance) || !budget.AcceptsProof)
            return;
        solver.Program.AddConstant(-allowance);
        judge.OfferMultipliers(solver.Program, solver.Vertex, solver.Multipliers);

        // A best point that lies well under the bound owes that to its violation.
        BestSample best = evaluator.Best;
        if (best.IsFeasible && best.MaxViolation > 0 && evaluator.NeededGrade > Grade.Tolerable && evaluator.IsUnderBound(best.Value))
            best.Discard();
        evaluator.CloseIfProved();
    }

    /// <summary>The interior point finds the certificate again, since it can also filter the conditions that it rests on.</summary>
    private void OfferClash()
    {
        var interiorPoint = new InteriorPointSolver();
        if (interiorPoint.ProvesInfeasible(solver.Program, this))
            route.Conflict = new ConflictFilter(problem.Declared!.Parts, problem.Declared, solver.Program, interiorPoint).Run();
    }
}
