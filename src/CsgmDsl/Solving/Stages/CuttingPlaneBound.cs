using CsgmDsl.Algorithms.Simplex;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;
using static CsgmDsl.Solving.Stages.CuttingPlaneSettings;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The cutting-plane bound, which serves any oracle. The largest of the cuts lies below the objective, so its minimum is a lower bound:
/// convex weights with Σ λᵢgᵢ = 0 prove f* ≥ f(centre) − Σ λᵢeᵢ, where eᵢ is how far cut i lies below the centre.
/// The simplex method finds the best such weights.
/// </summary>
internal sealed class CuttingPlaneBound(ProblemData problem, Evaluator evaluator, Budget budget, OptimalityGap gap, CertifiedSimplex solver)
{
    private static readonly SimplexSettings Settings = new(SimplexSettings.CutPerturbation, PivotCost: 0, CrashStart: false);

    private double[] _centre = [];
    private double[] _probe = [];

    public CutBundle Cuts { get; } = new();

    /// <summary>The gap that rounding accounts for, as of the last attempt that proved a bound.</summary>
    public double Floor { get; private set; }

    /// <summary>What that attempt allowed for the rounding of its cuts.</summary>
    public double Allowance { get; private set; }

    private CuttingPlaneModel Model => field ??= new CuttingPlaneModel(problem, evaluator, budget, Cuts, solver.Model);

    private SimplexOutcome Outcome => solver.Result.Outcome;

    private Incumbent Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    /// <summary>Raises the bound as far as the cuts allow, and stops the solve if that closes the gap.</summary>
    /// <param name="scaling">Tells which variables are frozen.</param>
    /// <param name="widest">Cuts that lie further than this below the centre are not used.</param>
    public Finding Attempt(Metric scaling, double widest)
    {
        double noise = problem.Declared is { } oracle ? RoundingEstimate.Against(oracle, evaluator.Centre.Point, budget.Tolerance) : 0;
        Arrays.Reserve(ref _probe, problem.Dimension);
        solver.Solver.MakeRoom((2 * Cuts.Capacity) + (3 * problem.Dimension), problem.Dimension);
        Model.Build(widest, noise);
        Model.Whiten(scaling);
        solver.Solver.Solve(Model.Metric, Settings, budget);
        if (!Best.IsFeasible && solver.ProvesInfeasible())
            return new ConflictFilter(problem, solver, Cuts).Run(budget);
        if (Outcome is SimplexOutcome.Optimal or SimplexOutcome.Unbounded && !Merit.IsPhaseOne && (solver.ProvesBound() || ProvesBoundWithSlopeNoise()))
            TakeBound();
        return Finding.None;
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

    /// <summary>Forgets the floor, which belongs to the best point of its time.</summary>
    public void Reset() => (Floor, Allowance) = (0, 0);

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

        ReadOnlySpan<double> centre = solver.Model.Centre;
        double level = solver.Model.Constant;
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

    private bool ProvesBoundWithSlopeNoise()
    {
        Model.AllowForSlopeNoise();
        if (Outcome == SimplexOutcome.Unbounded && FallsFasterThanNoise())
            return false;
        solver.Solver.SolveAgain(Settings, budget);
        return solver.ProvesBound();
    }

    private void TakeBound()
    {
        double granularity = solver.Certificate.Granularity(Best.Point);
        for (int k = 0; k < solver.Model.RowCount; k++)
        {
            if (solver.Model.Rows[k].Source is { Kind: SourceKind.ViolationCut, Index: int cut })
                granularity += Rounding.Epsilon * solver.Result.Multipliers[k] * Cuts.ViolationMagnitude(cut);
        }

        // Cuts that overshoot reveal rounding inside a hand-written oracle, which nothing else can see.
        if (gap.RaiseBound(solver.Certificate.Bound - Model.Overshoot))
            SimplexDuals.Write(gap.Duals, solver, Cuts);
        double noise = problem.Declared is null ? 0 : RoundingEstimate.Against(problem.Declared, Best.Point, budget.Tolerance);
        Floor = RoundingEstimate.FloorFactor * (noise + granularity + (Rounding.Epsilon * Math.Abs(Best.Value)));

        // Where the constraints only just leave a feasible point, their multipliers grow without limit. That is no floor of the data's.
        if (problem.Constraints.Exists)
            Floor = Math.Min(Floor, MaxFloorGrowth * RoundingEstimate.FloorFactor * (noise + (Rounding.Epsilon * Math.Abs(Best.Value))));
        Allowance = Rounding.Epsilon * solver.Certificate.Magnitude;
        budget.StopIfGapClosed();
    }
}
