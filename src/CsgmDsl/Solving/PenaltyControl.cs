using CsgmDsl.Numerics;
using CsgmDsl.Scaling;

namespace CsgmDsl.Solving;

/// <summary>
/// Sets the exact penalty, so that the user never has to. It must exceed the constraints' multipliers, and should not do so by
/// much. It affects only the path: the proof treats the constraints as constraints.
/// </summary>
internal sealed class PenaltyControl(Problem problem, Metric metric)
{
    private const double Margin = 3;

    private double[] _scratch = [];
    private double _relief;

    /// <summary>How often weights have been raised in this solve.</summary>
    public int Raises { get; private set; }

    /// <summary>Whether raising them has been given up.</summary>
    public bool IsExhausted => Raises >= 40;

    public void Start()
    {
        (Raises, _relief) = (0, 1);
        if (!problem.Constraints.Exists)
            return;
        problem.Constraints.Normalise(metric.Units);
        double slope = Size(problem.Anchor.Gradient);
        problem.Penalty = slope > 0 ? Margin * slope : 1;
        if (problem.Anchor.Violation > 0)
            Reweigh(problem.Anchor.Point);
    }

    /// <summary>Follows the slopes of the objective and of curved constraints, which can change by many orders between a far start and the minimiser.</summary>
    public void Track(ReadOnlySpan<double> slopes)
    {
        if (!problem.Constraints.Exists)
            return;
        problem.Declared!.Point.Set(problem.Best.IsFeasible ? problem.Best.Point : problem.Anchor.Point);
        if (problem.Constraints.Renormalise(metric.Units, slack: 10, softens: problem.Best.IsFeasible))
            Reweigh(problem.Anchor.Point);
        double wanted = Margin * _relief * Size(slopes);
        if (wanted > 0 && (wanted > 10 * problem.Penalty || wanted < 0.01 * problem.Penalty))
            problem.Penalty = wanted;
    }

    /// <summary>Raises the weights of the constraints that the anchor misses. Returns false, and leaves all alone, if it misses none.</summary>
    /// <param name="factor">By how much.</param>
    /// <param name="goBack">Whether to make the best point the anchor, because the anchor has run away.</param>
    public bool Raise(double factor, bool goBack)
    {
        if (IsExhausted || !(problem.Anchor.Violation > 0))
            return false;
        problem.Declared!.Point.Set(problem.Anchor.Point);
        problem.Constraints.Evaluate(Arrays.Reserve(ref _scratch, problem.Dimension));
        if (!problem.Constraints.Renormalise(metric.Units, slack: 4, softens: false) && !problem.Constraints.Stiffen(factor))
            return false;
        Raises++;
        Reweigh(goBack ? problem.Best.Point : problem.Anchor.Point);
        return true;
    }

    /// <summary>Lowers the whole penalty. Along a curved constraint, a penalty k times too steep makes the steps k times too short.</summary>
    public bool Relax()
    {
        if (!problem.Constraints.Exists || _relief < 1e-6)
            return false;
        _relief *= 0.2;
        problem.Penalty *= 0.2;
        return true;
    }

    private void Reweigh(ReadOnlySpan<double> anchor)
    {
        if (!problem.Best.IsFeasible)
        {
            problem.Declared!.Point.Set(problem.Best.Point);
            problem.Best.Infeasibility = problem.Constraints.Evaluate(Arrays.Reserve(ref _scratch, problem.Dimension)).Weighted;
        }

        problem.Reanchor(anchor);
    }

    private double Size(ReadOnlySpan<double> slopes)
    {
        Span<double> scaled = Arrays.Reserve(ref _scratch, problem.Dimension);
        Vectors.Multiply(scaled, slopes, metric.Units);
        return Vectors.Norm(scaled);
    }
}
