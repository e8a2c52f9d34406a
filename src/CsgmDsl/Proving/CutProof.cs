using CsgmDsl.Numerics;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;
using CsgmDsl.Vertices;

namespace CsgmDsl.Proving;

/// <summary>
/// Stage 4 for any oracle. The largest of the cuts lies below the objective, so its minimum is a lower bound: convex weights with
/// Σ λᵢgᵢ = 0 prove f* ≥ f(anchor) − Σ λᵢeᵢ, where eᵢ is how far cut i lies below the anchor. The walk finds the best such weights.
/// </summary>
internal sealed class CutProof(Problem problem, Metric scaling, ModelSolver solver)
{
    private static readonly WalkPlan Plan = new(Jitter: 1e-9, MoveCost: 0, NearVertex: false);

    private readonly CutModel _cuts = new(problem, solver.Model);
    private double[] _direction = [];
    private double[] _probe = [];
    private WalkOutcome _outcome;

    /// <summary>The gap that rounding accounts for, as of the last attempt that proved a bound.</summary>
    public double Floor { get; private set; }

    /// <summary>What that attempt allowed for the rounding of its cuts.</summary>
    public double Allowance { get; private set; }

    /// <summary>Raises the bound as far as the cuts allow, and ends the solve if that settles it.</summary>
    /// <param name="widest">Cuts that lie further than this below the anchor are not used.</param>
    public void Attempt(double widest)
    {
        Budget budget = problem.Budget;
        double noise = problem.Declared is { } oracle ? RoundingEstimate.At(oracle, problem.Anchor.Point, budget.Tolerance / 16) : 0;
        Arrays.Reserve(ref _direction, problem.Dimension + 1);
        Arrays.Reserve(ref _probe, problem.Dimension);
        solver.MakeRoom((2 * problem.Cuts.Capacity) + (3 * problem.Dimension));
        _cuts.Build(widest, noise);
        _cuts.Whiten(scaling);
        _outcome = solver.Minimise(_cuts.Metric, Plan);
        if (_outcome == WalkOutcome.Infeasible && !problem.Best.IsFeasible && solver.ProvesInfeasible(scaling))
            new Conflict(problem, solver, scaling).Report();
        if (_outcome is WalkOutcome.Infeasible or WalkOutcome.Abandoned || problem.SeeksFeasibility)
            return;
        if (!IsBounded())
        {
            _cuts.AllowForSlopeNoise();
            if (_outcome == WalkOutcome.Ray && FallsFasterThanNoise())
                return;
            _outcome = solver.Walk.Run(solver.Model, Plan, budget);
            if (!IsBounded())
                return;
        }

        // Cuts that overshoot reveal rounding inside a hand-written oracle, which nothing else can see.
        double granularity = solver.Certificate.Granularity(problem.Best.Point);
        for (int k = 0; k < solver.Model.RowCount; k++)
        {
            if (solver.Model.Rows[k].Source is { Kind: SourceKind.ViolationCut, Index: int cut })
                granularity += Rounding.Epsilon * solver.Certificate.Slope(k) * problem.Cuts.ViolationMagnitude(cut);
        }

        double hidden = Math.Min(_cuts.Overshoot, ConvexityCheck.HiddenRoundings * granularity);
        problem.Judge.RaiseBound(solver.Certificate.Bound - _cuts.Overshoot);
        noise = problem.Declared is null ? 0 : RoundingEstimate.At(problem.Declared, problem.Best.Point, budget.Tolerance / 16);
        Floor = RoundingEstimate.FloorFactor * (noise + granularity + hidden + (Rounding.Epsilon * Math.Abs(problem.Best.Value)));

        // Where the constraints only just leave a feasible point, their multipliers grow without limit. That is no floor of the data's.
        if (problem.Constraints.Exists)
            Floor = Math.Min(Floor, 100 * RoundingEstimate.FloorFactor * (noise + (Rounding.Epsilon * Math.Abs(problem.Best.Value))));
        Allowance = Rounding.Epsilon * solver.Certificate.Magnitude;
        budget.StopIfProved();
    }

    /// <summary>
    /// Evaluates on both sides of the anchor along each column of <paramref name="metric"/>. Where the objective is smooth, a
    /// method can arrive from one side only, and its cuts then leave a way down that is not there.
    /// </summary>
    /// <param name="metric">Directions in which the objective curves about equally.</param>
    /// <param name="length">A first guess at the step along them.</param>
    /// <param name="wanted">About how far below the anchor the new cuts should lie.</param>
    public void Surround(Metric metric, double length, double wanted)
    {
        int n = problem.Dimension;
        Span<double> probe = Arrays.Reserve(ref _probe, n);
        Span<double> centre = Arrays.Reserve(ref _direction, n + 1)[..n];
        problem.Anchor.Point.CopyTo(centre);
        for (int i = 0, retries = 0; i < metric.Rank && !problem.Budget.Stopped; i++)
        {
            double rise = -2 * problem.AnchorValue;
            for (int side = -1; side <= 1; side += 2)
            {
                Vectors.Combine(probe, centre, side * length, metric.Column(i));
                rise += problem.Visit(probe);
            }

            double factor = Math.Clamp(Math.Sqrt(wanted / Math.Max(rise, 1e-4 * wanted)), 0.01, 10);
            length *= factor;
            if (factor is < 0.1 or > 9 && retries++ < 6)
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
        if (_outcome is not (WalkOutcome.Ray or WalkOutcome.Minimum) || problem.SeeksFeasibility)
            return false;
        int n = problem.Dimension;
        Span<double> direction = _direction.AsSpan(0, n + 1);
        Span<double> probe = _probe.AsSpan(0, n);
        solver.Table.Displace(direction, _outcome == WalkOutcome.Ray ? solver.Walk.Direction : solver.Walk.Position);
        double length = 0.5 * wanted / -direction[n];
        if (!(length > 0 && (length < 1 || _outcome == WalkOutcome.Ray)))
            return false;

        ReadOnlySpan<double> centre = solver.Model.Centre;
        double level = solver.Model.Constant;
        for (int shrinks = 0; shrinks < 6 && !problem.Budget.Stopped; shrinks++)
        {
            Vectors.Combine(probe, centre, length, direction);
            if (!double.IsFinite(problem.Visit(probe)))
            {
                length *= 1e-3;
                continue;
            }

            // Where the objective curves, the cut from a long probe lies too far below the anchor to be of use.
            double depth = level - problem.Last.Value + (length * Vectors.Dot(problem.Last.Gradient, direction));
            if (depth <= 0.5 * wanted)
                break;
            length *= Math.Sqrt(0.2 * wanted / depth);
        }

        return true;
    }

    /// <summary>Whether the ray would still fall with the subgradients' rounding against it, so that walking again is pointless.</summary>
    private bool FallsFasterThanNoise()
    {
        int n = problem.Dimension;
        Span<double> ray = _direction.AsSpan(0, n + 1);
        solver.Table.Displace(ray, solver.Walk.Direction);
        return -ray[n] > 10 * _cuts.NoiseAlong(ray[..n]);
    }

    private bool IsBounded() => _outcome == WalkOutcome.Minimum && solver.Certificate.Check(scaling, withCost: true);
}
