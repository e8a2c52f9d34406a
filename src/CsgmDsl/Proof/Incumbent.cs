using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Proof;

/// <summary>What a feasible point is worth.</summary>
/// <param name="Value">The objective there.</param>
/// <param name="UpperBound">That, raised by its rounding and by what the violations may have bought.</param>
/// <param name="Floor">The rounding of the objective's terms.</param>
/// <param name="PricedFloor">That, and the rounding of the point and of the conditions, weighted by the multipliers.</param>
/// <param name="VaryingTerms">The sum of the sizes of slope times position, over the variables that are not fixed.</param>
internal readonly record struct Appraisal(double Value, double UpperBound, double Floor, double PricedFloor, double VaryingTerms)
{
    /// <summary>Points are ranked with their floor, so one that has drifted far out loses to a near one that is as good.</summary>
    public double Rank => UpperBound + Floor;

    /// <summary>Whether no feasible point can have this value, so that it is owed to a violation.</summary>
    public bool IsUnder(double lowerBound, GapTolerance tolerance) => Value + Math.Max(tolerance.At(Value), PricedFloor) < lowerBound;
}

/// <summary>The judge's best point, and the upper bound that it gives.</summary>
internal sealed class Incumbent
{
    /// <summary>An error under this share of the tolerance need not be measured closely.</summary>
    private const double NegligibleShare = 1.0 / 16;

    private IJudgedProblem _problem = null!;
    private DualRecord _duals = null!;
    private RoundingOfValue _rounding;
    private RoundingOfValue _lastRounding;
    private double _leastViolation;

    public Reading Reading { get; } = new();

    public Grade Grade { get; private set; }

    public bool IsFeasible => Grade != Grade.Infeasible;

    public Appraisal Appraisal { get; private set; }

    /// <summary>Multipliers that are out of all proportion give no estimate of what a violation buys.</summary>
    public bool IsPriced => Reading.MaxViolation == 0 || _duals.WidensFloor || double.IsInfinity(_duals.Bound);

    public void Start(IJudgedProblem problem, DualRecord duals, ReadOnlySpan<double> start, int termCount)
    {
        (_problem, _duals) = (problem, duals);
        Reading.Clear(start, termCount);
        Disqualify();
    }

    public Appraisal Appraise(Reading point, Grade grade, GapTolerance tolerance)
    {
        _lastRounding = _problem.RoundingOf(point, NegligibleShare * tolerance.At(point.Value));
        return Appraise(point, grade, _lastRounding, tolerance);
    }

    /// <summary>Takes the point that was last appraised.</summary>
    public void Keep(Reading point, Grade grade, Appraisal appraisal)
    {
        Reading.CopyFrom(point);
        (Grade, Appraisal, _rounding) = (grade, appraisal, _lastRounding);
    }

    public void KeepIfLessInfeasible(Reading point)
    {
        if (IsFeasible || !(point.MaxViolation <= _leastViolation))
            return;
        Reading.CopyFrom(point);
        _leastViolation = point.MaxViolation;
    }

    /// <summary>Weighs the point by new multipliers, and gives it up if it lies under their bound.</summary>
    public void Reappraise(double lowerBound, GapTolerance tolerance)
    {
        if (!IsFeasible)
            return;
        Appraisal = Appraise(Reading, Grade, _rounding, tolerance);
        if (Appraisal.IsUnder(lowerBound, tolerance))
            Disqualify();
    }

    /// <summary>Lets the next point replace this one.</summary>
    public void Disqualify() => (Grade, _leastViolation) = (Grade.Infeasible, double.PositiveInfinity);

    private Appraisal Appraise(Reading point, Grade grade, RoundingOfValue rounding, GapTolerance tolerance)
    {
        PricedConditions conditions = _problem.Price(point.Point, _duals.Conditions);
        double bought = conditions.Violation;
        double raise = rounding.Error + (2 * bought);

        // Where curved conditions touch, or the gap is wide, a violation v buys c·√v, and multipliers λ leave their bound c²/(4λ) short.
        // With w = λ·v and gap = value − bound, that makes c·√v = 2w + 2·√(w·(w + gap)).
        double gap = double.IsFinite(_duals.Bound) ? point.Value - _duals.Bound : double.NegativeInfinity;
        raise += 2 * Math.Sqrt(bought) * Math.Sqrt(Math.Max(bought + gap, 0));

        // Multipliers that are only nearly optimal may be zero on a condition that does have a price.
        raise += point.MaxViolation > 0 || grade != Grade.Exact ? Tolerances.GapShare * Math.Max(gap, 0) : 0;
        raise += grade is Grade.Close or Grade.Tolerable ? Tolerances.LeewayShare * tolerance.At(point.Value) : 0;
        double upper = point.Value + raise;
        upper = Rounding.SumError(point.Value, raise) > 0 ? Math.BitIncrement(upper) : upper;

        (double varying, double binding) = _duals.VaryingTerms(point.Point);
        double floor = double.IsFinite(rounding.Magnitude) ? Tolerances.FloorShare * rounding.Magnitude : 0;
        double priced = (Tolerances.FloorShare * (binding + conditions.Magnitude)) + (2 * _duals.Allowance);
        double widened = floor + (_duals.WidensFloor ? priced : 0);
        return new Appraisal(point.Value, double.IsNaN(upper) ? double.PositiveInfinity : upper, floor, widened, varying);
    }
}
