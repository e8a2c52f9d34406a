using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;
using CsgmDsl.Vertices;

namespace CsgmDsl.Finishing;

/// <summary>
/// Stages 3 and 4 for a piecewise linear objective. CSGI has shown which rows matter; this folds the rest, walks to the lowest
/// vertex of what is left, and confirms it with one full pass. The walk's slopes are the proof.
/// </summary>
internal sealed class VertexFinish(Problem problem, Metric metric, ModelSolver solver)
{
    /// <summary>The rounds, with nothing left to unfold, that may be spent on rounding.</summary>
    private const int MaxPolishes = 4;

    private readonly Folding _folding = new(problem, solver);
    private readonly Sample _centre = new();
    private double[] _home = [];
    private double[] _trial = [];
    private double[] _far = [];
    private double _slack;

    /// <summary>Whether every term and constraint is piecewise linear.</summary>
    public bool Applies
    {
        get
        {
            if (problem.Declared is null || metric.IsDiagonal)
                return false;
            foreach (Part part in problem.Declared.Parts)
            {
                if (!part.Has(PartTraits.PiecewiseLinear) && part.Rows.Count > 0)
                    return false;
            }

            return true;
        }
    }

    /// <summary>Runs until the solve has a status. If it returns without one, the problem is for the general finish.</summary>
    /// <param name="fold">Whether rows may be folded.</param>
    /// <param name="warm">Whether the anchor is the start point, and so probably the vertex that solved similar data.</param>
    public void Run(bool fold, bool warm)
    {
        Budget budget = problem.Budget;
        budget.Stage = SolveStage.Finish;
        _centre.CopyFrom(problem.Anchor);
        _centre.Point.CopyTo(Arrays.Reserve(ref _home, problem.Dimension));
        _folding.Start(_centre, metric.Rank, fold);
        Span<double> trial = Arrays.Reserve(ref _trial, problem.Dimension);
        Arrays.Reserve(ref _far, problem.Dimension);
        _slack = 0;
        for (int polishes = 0; polishes < MaxPolishes && !budget.Stopped && _folding.TryBuild(_centre, _slack);)
        {
            WalkOutcome outcome = solver.Minimise(metric, new WalkPlan(polishes == 0 ? 1e-11 : 1e-14, _folding.KeptShare, warm || polishes > 0));
            if (outcome == WalkOutcome.Abandoned)
                return;
            Landing.Compute(trial, _centre.Point, solver.Walk.Position[..metric.Rank], metric, problem.Box);
            if (outcome == WalkOutcome.Ray)
            {
                if (!FollowRay(trial))
                    return;
                continue;
            }

            bool bounded = outcome == WalkOutcome.Minimum && solver.Certificate.Check(metric, withCost: true);
            if (bounded)
                problem.Judge.RaiseBound(solver.Certificate.Bound);
            if (!double.IsFinite(problem.Visit(trial)))
                return;
            if (outcome == WalkOutcome.Infeasible)
            {
                ConcludeInfeasible(polishes);
            }
            else if (!budget.Stopped && _folding.AnyFolded && !ModelHoldsAtTrial(bounded))
            {
                Unfold(trial);
                continue;
            }
            else if (bounded)
            {
                ConcludeAtFloor(polishes);
            }

            // What is left is rounding, which is least when the model is centred on its own minimiser.
            _centre.CopyFrom(problem.Last);
            _folding.Recentre(_centre.Point);
            polishes++;
        }

        // The general finish would take such a point for its home, and accept the floor there.
        if (!budget.Stopped && problem.Tether.IsFarOut(problem.Best.Point, 100))
        {
            problem.Tether.Reset();
            problem.Retreat();
        }
    }

    private bool ModelHoldsAtTrial(bool bounded) =>
        bounded
        && problem.Last.Value - solver.Certificate.Bound <= RoundingEstimate.FloorFactor * Rounding.Epsilon * solver.Certificate.Magnitude
        && (problem.Last.Violation == 0 || problem.Constraints.AreMet());

    private void Unfold(ReadOnlySpan<double> trial)
    {
        _folding.Grow(_centre.Point, trial);
        if (!(problem.Last.Value < _centre.Value && trial.SequenceEqual(problem.Best.Point)))
            return;
        _centre.CopyFrom(problem.Last);
        _folding.Recentre(_centre.Point);
    }

    /// <summary>Not before one polish, since a steep term can make a single misplaced bit cost much more than the tolerance.</summary>
    private void ConcludeAtFloor(int polishes)
    {
        if (problem.Budget.Status is not (null or SolveStatus.EvaluationLimit) || polishes == 0)
            return;
        if (polishes >= 2 && problem.Last.Violation > 0)
            problem.Settle(problem.Last.Point);

        // A walk can run a long way out along an edge that is level but for rounding. The floor there is not the data's.
        problem.Tether.Attach(metric.Units, problem.Start);
        problem.Tether.Adjust(1e3 * problem.Tether.Distance(_home.AsSpan(0, problem.Dimension)), slope: 0);
        ReadOnlySpan<double> best = problem.Best.Point;
        double rounding = RoundingEstimate.At(problem.Declared!, best, 0) + solver.Certificate.Granularity(best);
        problem.Judge.StopAtFloor(RoundingEstimate.FloorFactor * rounding, Rounding.Epsilon * solver.Certificate.Magnitude);
    }

    /// <summary>Constraints that clash by less than their tolerance are eased instead.</summary>
    private void ConcludeInfeasible(int polishes)
    {
        if (solver.ProvesInfeasible(metric))
        {
            new Conflict(problem, solver, metric).Report();
        }
        else if (polishes > 0)
        {
            _slack = 0.9 * ConstraintSet.LooseTolerance;
            problem.Constraints.IsLoose = true;
        }
    }

    /// <summary>A ray of a folded model only shows which rows to keep. Returns whether there is a new model to try.</summary>
    private bool FollowRay(ReadOnlySpan<double> start)
    {
        Span<double> far = _far.AsSpan(0, problem.Dimension);
        double length = Vectors.MaxAbs(solver.Walk.Position);
        for (int k = 0; k < solver.Model.RowCount; k++)
            length = Math.Max(length, solver.Model.Rows[k].Magnitude / solver.Table.Norms[k]);
        length = (1e6 * (length > 0 ? length : 1)) + (Math.Abs(_centre.Value) / solver.Walk.RayDescent);
        metric.Displace(far, solver.Walk.Direction);
        Vectors.Combine(far, start, length, far);
        if (_folding.AnyFolded)
        {
            _folding.Grow(_centre.Point, far);
            return true;
        }

        if (!double.IsFinite(problem.Visit(start)))
            return false;
        double promised = problem.Last.Value - (0.5 * length * solver.Walk.RayDescent);
        bool fell = double.IsFinite(problem.Visit(far)) && problem.Last.Value < promised;

        // A ray that leaves the feasible set, faster than rounding explains, can fall where the problem does not.
        if (fell && (problem.Last.Violation <= Certificate.Cancellation * length || problem.Constraints.AreMet()))
            problem.Budget.Stop(SolveStatus.Unbounded);
        return false;
    }
}
