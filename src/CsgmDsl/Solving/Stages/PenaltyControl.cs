using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// Sets the exact penalty, so that the user never has to. It must exceed the constraints' multipliers, and should not do so by
/// much. It affects only the path: the proof treats the constraints as constraints.
/// </summary>
internal sealed class PenaltyControl(ProblemData problem, Evaluator evaluator, Metric metric)
{
    /// <summary>The factor on a weight when the steps settle just outside its constraint.</summary>
    public const double SmallRaise = 4;

    /// <summary>The factor when a whole run ends outside, or runs away.</summary>
    public const double LargeRaise = 10;

    /// <summary>
    /// The penalty as a multiple of the objective's slope. With rows of unit length, multipliers are about as large as that slope.
    /// </summary>
    private const double Margin = 3;

    /// <summary>After this many raises, no penalty that a double can hold will do.</summary>
    private const int MaxRaises = 40;

    /// <summary>The penalty follows the slope only once that has grown by this factor, since each change disturbs the metric.</summary>
    private const double TooWeak = 10;

    /// <summary>Or once it has fallen to this share. Too steep a penalty is only slow, so there is more room on this side.</summary>
    private const double TooSteep = 0.01;

    /// <summary>The factor by which a curved row's weight may be off before it is corrected.</summary>
    private const double TrackedSlack = 10;

    /// <summary>The same before a raise, for which a wrong weight is the likelier cause.</summary>
    private const double RaisedSlack = 4;

    /// <summary>The factor on the penalty when the steps creep along a constraint.</summary>
    private const double Relief = 0.2;

    /// <summary>The least share of the penalty that such factors may leave.</summary>
    private const double LeastRelief = 1e-6;

    private double[] _scratch = [];
    private double _relief;

    /// <summary>How often weights have been raised in this solve.</summary>
    public int Raises { get; private set; }

    /// <summary>Whether raising them has been given up.</summary>
    public bool IsExhausted => Raises >= MaxRaises;

    /// <summary>A divergence tells nothing of how much too weak the penalty is, so the factor grows with each raise.</summary>
    public double FactorAfterDivergence => Math.Min(1e3, LargeRaise * Math.Pow(3, Raises));

    private BestSample Best => evaluator.Best;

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

    /// <summary>
    /// Follows the slopes of the objective and of curved constraints, which can change by many orders between a far start and the
    /// minimiser.
    /// </summary>
    public void Track(ReadOnlySpan<double> slopes)
    {
        if (!problem.Constraints.Exists)
            return;
        problem.Declared!.Point.Set(Best.IsFeasible ? Best.Point : evaluator.Centre.Point);
        if (problem.Constraints.Renormalise(metric.Units, slack: TrackedSlack, softens: Best.IsFeasible))
            Reweigh(evaluator.Centre.Point);
        double wanted = Margin * _relief * Size(slopes);
        if (wanted > 0 && (wanted > TooWeak * Merit.Penalty || wanted < TooSteep * Merit.Penalty))
            Merit.UseExactPenalty(wanted);
    }

    /// <summary>
    /// Raises the weights of the constraints that the centre misses. Returns false, and leaves all alone, if it misses none.
    /// </summary>
    /// <param name="factor">By how much.</param>
    /// <param name="goBack">Whether to make the best point the centre, because the centre has run away.</param>
    public bool Raise(double factor, bool goBack)
    {
        if (IsExhausted || !(evaluator.Centre.Violation > 0))
            return false;
        problem.Declared!.Point.Set(evaluator.Centre.Point);
        if (!problem.Constraints.Renormalise(metric.Units, slack: RaisedSlack, softens: false) && !RaiseViolated(factor))
            return false;
        Raises++;
        Reweigh(goBack ? Best.Point : evaluator.Centre.Point);
        return true;
    }

    /// <summary>
    /// Lowers the whole penalty. Along a curved constraint, a penalty k times too steep makes the steps k times too short.
    /// </summary>
    public bool Relax()
    {
        if (!problem.Constraints.Exists || _relief < LeastRelief)
            return false;
        _relief *= Relief;
        Merit.UseExactPenalty(Relief * Merit.Penalty);
        return true;
    }

    /// <summary>Multiplies the weight of each row that the centre misses by more than rounding. Returns whether there was one.</summary>
    private bool RaiseViolated(double factor)
    {
        ConstraintSet constraints = problem.Constraints;
        ReadOnlySpan<double> violations = constraints.ViolationsAt(evaluator.Centre.Point);
        (bool any, int start) = (false, 0);
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                double violation = violations[start + row];
                if (violation == 0 || evaluator.Functions.Feasibility.GradeOf(part, row, violation) == Grade.Exact)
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
