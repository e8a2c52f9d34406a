using CsgmDsl.Certificates;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// Sets the exact penalty, so that the user never has to. It must exceed the constraints' multipliers, and should not do so by
/// much. It affects only the path: the proof treats the constraints as constraints.
/// </summary>
internal sealed class PenaltyControl(ProblemData problem, Evaluator evaluator, Metric metric)
{
    private const double Margin = 3;

    private double[] _scratch = [];
    private double _relief;

    /// <summary>How often weights have been raised in this solve.</summary>
    public int Raises { get; private set; }

    /// <summary>Whether raising them has been given up.</summary>
    public bool IsExhausted => Raises >= 40;

    private Incumbent Best => evaluator.Best;

    private MeritFunction Merit => evaluator.Merit;

    public void Start()
    {
        (Raises, _relief) = (0, 1);
        if (!problem.Constraints.Exists)
            return;
        problem.Constraints.Normalise(metric.Units);
        double slope = Size(evaluator.Centre.Gradient);
        Merit.UseExactPenalty(slope > 0 ? Margin * slope : 1);
        if (evaluator.Centre.Violation > 0)
            Reweigh(evaluator.Centre.Point);
    }

    /// <summary>Follows the slopes of the objective and of curved constraints, which can change by many orders between a far start and the minimiser.</summary>
    public void Track(ReadOnlySpan<double> slopes)
    {
        if (!problem.Constraints.Exists)
            return;
        problem.Declared!.Point.Set(Best.IsFeasible ? Best.Point : evaluator.Centre.Point);
        if (problem.Constraints.Renormalise(metric.Units, slack: 10, softens: Best.IsFeasible))
            Reweigh(evaluator.Centre.Point);
        double wanted = Margin * _relief * Size(slopes);
        if (wanted > 0 && (wanted > 10 * Merit.Penalty || wanted < 0.01 * Merit.Penalty))
            Merit.UseExactPenalty(wanted);
    }

    /// <summary>Raises the weights of the constraints that the centre misses. Returns false, and leaves all alone, if it misses none.</summary>
    /// <param name="factor">By how much.</param>
    /// <param name="goBack">Whether to make the best point the centre, because the centre has run away.</param>
    public bool Raise(double factor, bool goBack)
    {
        if (IsExhausted || !(evaluator.Centre.Violation > 0))
            return false;
        problem.Declared!.Point.Set(evaluator.Centre.Point);
        problem.Constraints.Evaluate(Arrays.Reserve(ref _scratch, problem.Dimension));
        if (!problem.Constraints.Renormalise(metric.Units, slack: 4, softens: false) && !RaiseViolated(factor))
            return false;
        Raises++;
        Reweigh(goBack ? Best.Point : evaluator.Centre.Point);
        return true;
    }

    /// <summary>Lowers the whole penalty. Along a curved constraint, a penalty k times too steep makes the steps k times too short.</summary>
    public bool Relax()
    {
        if (!problem.Constraints.Exists || _relief < 1e-6)
            return false;
        _relief *= 0.2;
        Merit.UseExactPenalty(0.2 * Merit.Penalty);
        return true;
    }

    /// <summary>Multiplies the weight of each row that the point last evaluated misses. Returns whether there was one.</summary>
    private bool RaiseViolated(double factor)
    {
        ConstraintSet constraints = problem.Constraints;
        (bool any, int start) = (false, 0);
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (!evaluator.Feasibility.IsMissed(part, row, constraints.Violations[start + row], Feasibility.RoundingTolerance))
                    continue;
                constraints.ScaleWeight(start + row, factor);
                any = true;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return any;
    }

    private void Reweigh(ReadOnlySpan<double> centre)
    {
        if (!Best.IsFeasible)
        {
            problem.Declared!.Point.Set(Best.Point);
            Best.Infeasibility = problem.Constraints.Evaluate(Arrays.Reserve(ref _scratch, problem.Dimension)).Weighted;
        }

        evaluator.Recentre(centre);
    }

    private double Size(ReadOnlySpan<double> slopes)
    {
        Span<double> scaled = Arrays.Reserve(ref _scratch, problem.Dimension);
        Vectors.Multiply(scaled, slopes, metric.Units);
        return Vectors.Norm(scaled);
    }
}
