using CsgmDsl.CompilerServices;
using CsgmDsl.Methods.Simplex;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs.Folded;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The finish for a piecewise linear objective with few variables. CSGI has shown which rows matter; this folds the rest, solves what
/// is left by the simplex method, and confirms the vertex with one full pass. The multipliers are the proof.
/// </summary>
internal sealed class SimplexStage(
    ProblemData problem, Evaluator evaluator, Judge judge, Budget budget, Metric metric, CertifiedSimplex solver)
{
    /// <summary>Rounding is the data's own within this many times the distance of the point that CSGI reached.</summary>
    private const double OrdinaryRadius = 1e5;

    /// <summary>A ray is followed to this many times the distance of the furthest row.</summary>
    private const double RayLength = 1e6;

    /// <summary>The rounds, with nothing left to unfold, that may be spent on rounding.</summary>
    private const int MaxRefinements = 3;

    private readonly Folding _folding = new(problem, solver.Lowering);
    private readonly Sample _centre = new();
    private readonly Reading _vertex = new();
    private double[] _far = [];
    private double _firstDistance;

    public bool Applies => !metric.IsDiagonal && !evaluator.HasDiverged;

    /// <summary>If the solve has not stopped when this returns, the problem is for another finish.</summary>
    public void Run(Route route)
    {
        Begin(route);
        for (int refinements = 0; refinements < MaxRefinements && !budget.Stopped;)
        {
            if (!_folding.TryBuild(_centre, budget.ToleranceAt(_centre.Value)))
                return;
            solver.Model.Load(_centre.Point);
            double perturbation = refinements == 0 ? SimplexSettings.CoarsePerturbation : SimplexSettings.FinePerturbation;
            var settings = new SimplexSettings(perturbation, _folding.KeptShare, route.StartsAtVertex || refinements > 0);
            SimplexOutcome outcome = solver.Solve(metric, settings, budget).Outcome;
            if (outcome == SimplexOutcome.Unbounded && _folding.AnyFolded)
            {
                // A ray of a folded model only shows which rows to keep.
                _folding.Grow(_centre.Point, FarAlongRay());
                continue;
            }

            // The interior point finds the certificates, since it also finds an irreducible set of the conditions that clash.
            route.SuspectsNoOptimum = outcome is SimplexOutcome.Infeasible or SimplexOutcome.Unbounded;
            if (outcome != SimplexOutcome.Optimal || !TryOfferVertex(isRefined: refinements > 0, out bool modelHolds, out Grade grade))
                return;
            if (_folding.AnyFolded && !modelHolds)
            {
                Unfold();
                continue;
            }

            // Where the vertex is feasible only by the rounding of large terms, the interior point first looks for a clash.
            route.SuspectsNoOptimum = judge.BestGrade == Grade.Rounded && route.UsesInteriorPoint;
            Standard standard = refinements > 0 && TakesFloor(route) ? Standard.Floor : Standard.Tolerance;
            bool isDone = judge.IsWithin(standard) && (grade > Grade.Tolerable || refinements > 0);
            if (isDone && !route.SuspectsNoOptimum && budget.AcceptsProof)
                judge.TryClose(standard);
            if (isDone)
                return;

            // What is left is rounding, which is least when the model is centred on its own minimiser.
            Recentre();
            refinements++;
        }
    }

    private void Begin(Route route)
    {
        budget.Stage = SolveStage.Finish;
        _centre.CopyFrom(evaluator.Centre);
        _firstDistance = Distance(_centre.Point);
        _folding.Start(_centre, metric.Rank, route.Uses(Omit.Folding));
        long rows = problem.Dimension;
        foreach (Part part in problem.Declared!.Parts)
            rows += part.Rows.Count;
        solver.MakeRoom(2 * rows, problem.Dimension);
        Arrays.Reserve(ref _far, problem.Dimension);
        _vertex.Clear(_centre.Point, problem.Declared.Terms.Length);
    }

    /// <summary>
    /// Offers the multipliers and the vertex. Returns false if that ended the solve, or if the objective is not finite there.
    /// </summary>
    /// <param name="isRefined">Whether an earlier vertex was left open by rounding.</param>
    /// <param name="modelHolds">Whether the folded model agrees with the whole problem at the vertex.</param>
    /// <param name="grade">How well the vertex meets the conditions.</param>
    private bool TryOfferVertex(bool isRefined, out bool modelHolds, out Grade grade)
    {
        Span<double> x = solver.Vertex[..problem.Dimension];
        Snapping.Move(x, _centre.Point, solver.Result.ScaledStep[..metric.Rank], metric, problem.Box);
        if (problem.Constraints.Exists || isRefined)
            RefineVertex(x, easesWalls: isRefined);
        BoundCheck check = solver.OfferMultipliers();
        (modelHolds, grade) = (false, Grade.Infeasible);
        if (!double.IsFinite(evaluator.Visit(x)) || judge.HasDecided)
            return false;
        _vertex.Set(x, evaluator.Last.Value, problem.Declared!.TermValues, problem.Constraints.MaxViolationAt(x));
        grade = judge.OfferPoint(_vertex);
        modelHolds = grade != Grade.Infeasible && _vertex.Value - check.Bound <= judge.Floor;
        return true;
    }

    /// <summary>
    /// A coordinate that has been snapped to zero or a bound stays there, and a condition on one variable is met exactly.
    /// </summary>
    private void RefineVertex(Span<double> x, bool easesWalls)
    {
        ReadOnlySpan<double> correction = solver.Solver.VertexCorrection(solver.Vertex, easesWalls);
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] != 0 && x[j] != problem.Box.Lower(j) && x[j] != problem.Box.Upper(j))
                x[j] += correction[j];
        }

        problem.Box.Clamp(x);
        problem.Singletons.Clamp(x);
    }

    private void Unfold()
    {
        _folding.Grow(_centre.Point, evaluator.Last.Point);
        if (evaluator.Last.Value < _centre.Value && evaluator.Last.Point.SequenceEqual(evaluator.Best.Point))
            Recentre();
    }

    private void Recentre()
    {
        _centre.CopyFrom(evaluator.Last);
        _folding.Recentre(_centre.Point);
    }

    /// <summary>
    /// A pivot can run a long way out along an edge that is level but for rounding, and the floor there is not the data's.
    /// Under conditions, the interior point may find a nearer point, since it leaves far limits out.
    /// </summary>
    private bool TakesFloor(Route route) =>
        !(_firstDistance > 0 && Distance(judge.Best.Point) > OrdinaryRadius * _firstDistance)
        && !(problem.Constraints.Exists && route.UsesInteriorPoint);

    private double Distance(ReadOnlySpan<double> x)
    {
        double distance = 0;
        for (int j = 0; j < x.Length; j++)
            distance = metric.Units[j] > 0 ? Math.Max(distance, Math.Abs(x[j]) / metric.Units[j]) : distance;
        return distance;
    }

    /// <summary>A point so far along the simplex method's ray that every row has taken its final side.</summary>
    private ReadOnlySpan<double> FarAlongRay()
    {
        SimplexResult result = solver.Result;
        double length = Vectors.MaxAbs(result.ScaledStep);
        for (int k = 0; k < solver.Model.Rows.Length; k++)
            length = Math.Max(length, solver.Model.Rows[k].Magnitude / result.RowNorms[k]);
        length = (RayLength * (length > 0 ? length : 1)) + (Math.Abs(_centre.Value) / result.RayDescent);
        Span<double> far = _far.AsSpan(0, problem.Dimension);
        Vectors.Combine(far, solver.Vertex[..far.Length], length, result.Ray[..far.Length]);
        return far;
    }
}
