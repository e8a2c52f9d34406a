using CsgmDsl.Algorithms.Simplex;
using CsgmDsl.Certificates;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The finish for a piecewise linear objective with few variables. CSGI has shown which rows matter; this folds the rest, solves what
/// is left by the simplex method, and confirms the vertex with one full pass. The multipliers are the proof.
/// </summary>
internal sealed class SimplexStage(ProblemData problem, Evaluator evaluator, Budget budget, OptimalityGap gap, Metric metric, CertifiedSimplex solver)
{
    /// <summary>The share of the loose tolerance by which constraints are eased. The rest is left for rounding.</summary>
    private const double EasedShare = 0.9;

    /// <summary>Rounding is the data's own within this many times the distance of the point that CSGI reached.</summary>
    private const double OrdinaryRadius = 1e3;

    /// <summary>A ray is followed to this many times the distance of the furthest row.</summary>
    private const double RayLength = 1e6;

    /// <summary>The rounds, with nothing left to unfold, that may be spent on rounding.</summary>
    private const int MaxPolishes = 4;

    private readonly Folding _folding = new(problem, solver.Model);
    private readonly Sample _centre = new();
    private double[] _firstCentre = [];
    private double[] _trial = [];
    private double[] _far = [];
    private double _slack;
    private double _firstBound;

    public bool Applies => !metric.IsDiagonal && problem.IsPiecewiseLinear;

    private Incumbent Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    /// <summary>If the solve has not stopped when this returns, the problem is for another finish.</summary>
    /// <param name="fold">Whether rows may be folded.</param>
    /// <param name="warm">Whether the centre is the start point, and so probably the vertex that solved similar data.</param>
    /// <returns>False if the model is infeasible or unbounded. That is only a hint, since double precision can hide a slope.</returns>
    public bool Run(bool fold, bool warm)
    {
        budget.Stage = SolveStage.Finish;
        _centre.CopyFrom(evaluator.Centre);
        _centre.Point.CopyTo(Arrays.Reserve(ref _firstCentre, problem.Dimension));
        _folding.Start(_centre, metric.Rank, fold);
        long rows = problem.Dimension;
        foreach (Part part in problem.Declared!.Parts)
            rows += part.Rows.Count;
        solver.Solver.MakeRoom(2 * rows, problem.Dimension);
        Span<double> trial = Arrays.Reserve(ref _trial, problem.Dimension);
        Arrays.Reserve(ref _far, problem.Dimension);
        (_slack, _firstBound) = (0, Best.LowerBound);
        for (int polishes = 0; polishes < MaxPolishes && !budget.Stopped && _folding.TryBuild(_centre, _slack, budget.ToleranceAt(_centre.Value));)
        {
            double perturbation = polishes == 0 ? SimplexSettings.CoarsePerturbation : SimplexSettings.FinePerturbation;
            var settings = new SimplexSettings(perturbation, _folding.KeptShare, warm || polishes > 0);
            SimplexResult result = solver.Solver.Solve(metric, settings, budget);
            if (result.Outcome == SimplexOutcome.Abandoned)
                return true;
            Snapping.Move(trial, _centre.Point, result.ScaledStep[..metric.Rank], metric, problem.Box);
            if (result.Outcome == SimplexOutcome.Unbounded)
            {
                if (!_folding.AnyFolded)
                    return false;

                // A ray of a folded model only shows which rows to keep.
                _folding.Grow(_centre.Point, FarAlongRay(trial));
                continue;
            }

            if (result.Outcome == SimplexOutcome.Optimal && problem.Constraints.Exists)
                RefineVertex(trial);
            bool bounded = solver.ProvesBound();
            if (bounded && gap.RaiseBound(solver.Certificate.Bound))
                SimplexDuals.Write(gap.Duals, solver);
            if (!double.IsFinite(evaluator.Visit(trial)))
                return true;
            if (result.Outcome == SimplexOutcome.Infeasible)
            {
                if (solver.ProvesInfeasible())
                    return false;

                // Constraints that clash by less than their tolerance are eased instead.
                if (polishes > 0)
                    (_slack, evaluator.Feasibility.IsLoose) = (EasedShare * Feasibility.LooseTolerance, true);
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
            _centre.CopyFrom(evaluator.Last);
            _folding.Recentre(_centre.Point);
            polishes++;
        }

        // The next finish would take such a point as ordinary in size, and accept the floor there.
        if (!budget.Stopped && Merit.Proximal.IsFarOut(Best.Point, OptimalityGap.FarOut))
        {
            Merit.Proximal.Reset();
            evaluator.RestartFrom(evaluator.Start.Point);
        }

        return true;
    }

    /// <summary>
    /// Takes back a closed gap that rests on the rounding of a constrained problem's vertex, and so leaves the problem to another finish.
    /// Far along an edge that is level but for rounding, both the value and a violation can be off by any amount. A bound that closed no gap goes too.
    /// </summary>
    public void RetractIfDoubtful()
    {
        if (budget.Stage != SolveStage.Finish || !(problem.Constraints.Exists || problem.Box.Exists))
            return;
        if (!budget.Stopped)
            RetractBound();
        if (budget.Reason != StopReason.GapClosed)
            return;
        double tolerance = budget.Tolerance;
        bool valueIsSure = Best.Gap <= tolerance && (Best.Value == 0 || RoundingEstimate.Against(problem.Declared!, Best.Point, tolerance) <= tolerance);
        bool pointIsSure = Best.MaxViolation == 0 || IsWithinTinyMove(Best.Point);
        if (valueIsSure && pointIsSure)
            return;
        if (!pointIsSure)
            Best.Discard();
        RetractBound();
        budget.Resume();
        if (budget.Remaining <= 0)
            budget.Stop(StopReason.EvaluationLimit);
    }

    private void RetractBound()
    {
        Best.ForgetBound();
        Best.Raise(_firstBound);
        gap.Duals.Clear();
    }

    private bool IsWithinTinyMove(ReadOnlySpan<double> point)
    {
        problem.Declared!.Point.Set(point);
        problem.Constraints.Evaluate(default);
        return evaluator.Feasibility.IsWithinTinyMove();
    }

    /// <summary>A coordinate that has been snapped to zero or a bound stays there.</summary>
    private void RefineVertex(Span<double> vertex)
    {
        ReadOnlySpan<double> correction = solver.Solver.VertexCorrection(vertex);
        for (int j = 0; j < vertex.Length; j++)
        {
            if (vertex[j] is double x and not 0 && x != problem.Box.Lower(j) && x != problem.Box.Upper(j))
                vertex[j] += correction[j];
        }
    }

    private bool ModelHoldsAtTrial(bool bounded) =>
        bounded
        && evaluator.Last.Value - solver.Certificate.Bound <= RoundingEstimate.FloorFactor * Rounding.Epsilon * solver.Certificate.Magnitude
        && (evaluator.Last.Violation == 0 || evaluator.Feasibility.Holds());

    private void Unfold(ReadOnlySpan<double> trial)
    {
        _folding.Grow(_centre.Point, trial);
        if (!(evaluator.Last.Value < _centre.Value && trial.SequenceEqual(Best.Point)))
            return;
        _centre.CopyFrom(evaluator.Last);
        _folding.Recentre(_centre.Point);
    }

    /// <summary>Not before one polish, since a steep term can make a single misplaced bit cost much more than the tolerance.</summary>
    private void ConcludeAtFloor(int polishes)
    {
        if (!budget.AcceptsProof || polishes == 0)
            return;

        // A pivot can run a long way out along an edge that is level but for rounding. The floor there is not the data's.
        Merit.Proximal.Start(metric.Units, evaluator.Start);
        Merit.Proximal.Adjust(OrdinaryRadius * Merit.Proximal.Distance(_firstCentre.AsSpan(0, problem.Dimension)), slope: 0);
        ReadOnlySpan<double> best = Best.Point;
        double rounding = RoundingEstimate.At(problem.Declared!, best, 0) + solver.Certificate.Granularity(best);
        gap.StopAtFloor(RoundingEstimate.FloorFactor * rounding, Rounding.Epsilon * solver.Certificate.Magnitude);
    }

    /// <summary>A point so far along the simplex method's ray that every row has taken its final side.</summary>
    private ReadOnlySpan<double> FarAlongRay(ReadOnlySpan<double> start)
    {
        SimplexResult result = solver.Result;
        double length = Vectors.MaxAbs(result.ScaledStep);
        for (int k = 0; k < solver.Model.RowCount; k++)
            length = Math.Max(length, solver.Model.Rows[k].Magnitude / result.RowNorms[k]);
        length = (RayLength * (length > 0 ? length : 1)) + (Math.Abs(_centre.Value) / result.RayDescent);
        Span<double> far = _far.AsSpan(0, problem.Dimension);
        Vectors.Combine(far, start, length, result.Ray[..far.Length]);
        return far;
    }
}
