using CsgmDsl.Kernels;
using CsgmDsl.Problems;
using CsgmDsl.Programs;

namespace CsgmDsl.Proof;

/// <summary>What a gap is held to.</summary>
internal enum Standard
{
    /// <summary>The user's tolerance, as a share of only those terms that vary with the point. A constant then changes no answer.</summary>
    Strict,

    /// <summary>The user's tolerance.</summary>
    Tolerance,

    /// <summary>That, or the rounding floor. It is for when no method can do better.</summary>
    Floor,
}

/// <summary>
/// The only source of <see cref="SolveStatus.Optimal"/>, <see cref="SolveStatus.Infeasible"/>, <see cref="SolveStatus.Unbounded"/> and
/// both bounds. Methods offer it evidence, which it checks against the problem's rows. A claim, once made, stands.
/// </summary>
/// <remarks>
/// A program that comes with evidence must be a relaxation of the problem: no feasible point is left out of it, and no value is raised.
/// </remarks>
internal sealed class Judge
{
    private readonly DualBound _bound = new();
    private readonly Incumbent _best = new();
    private readonly DualRecord _duals = new();
    private IJudgedProblem _problem = null!;
    private SolveStatus? _claim;

    /// <summary>The bound that needs no multipliers: zero if no term can be negative, and otherwise −∞.</summary>
    private double _knownBound;
    private bool _isConvex;

    public GapTolerance Tolerance { get; private set; }

    /// <summary>Whether a claim has been made.</summary>
    public bool HasDecided => _claim is not null;

    /// <summary>The best feasible point or, failing that, the least infeasible.</summary>
    public Reading Best => _best.Reading;

    public Grade BestGrade => _best.Grade;

    public bool HasFeasiblePoint => _best.IsFeasible;

    public double LowerBound => Math.Max(_knownBound, _duals.Bound);

    /// <summary>The gap that rounding accounts for at the best point, with the multipliers of the bound.</summary>
    public double Floor => _best.IsFeasible ? _best.Appraisal.PricedFloor : 0;

    /// <summary>Whether the best value cannot be told from zero, so that no relative tolerance can be met.</summary>
    public bool IsZeroToRounding => _best.IsFeasible && Math.Abs(Best.Value) <= _best.Appraisal.Floor;

    /// <summary>The last check of a Farkas certificate, which tells the bounds that it rests on.</summary>
    public FarkasCheck Farkas => field ??= new FarkasCheck();

    /// <summary>The last check of a ray, which tells its slope.</summary>
    public RayCheck Ray => field ??= new RayCheck();

    /// <summary>
    /// Where the minimum lies. Rounding or a violation can put the value just under the bound, and the lower of the two is a bound too.
    /// </summary>
    private (double Lower, double Upper) Interval
    {
        get
        {
            double lower = _claim is SolveStatus.Infeasible or SolveStatus.Unbounded || !_isConvex ? double.NegativeInfinity : LowerBound;
            if (!_best.IsFeasible)
                return (lower, double.PositiveInfinity);
            double upper = _best.IsPriced || _claim is not null ? _best.Appraisal.UpperBound : double.PositiveInfinity;
            return (Math.Min(lower, Best.Value), Math.Max(lower, upper));
        }
    }

    /// <summary>Begins a solve.</summary>
    /// <param name="problem">The user's functions.</param>
    /// <param name="outline">Their sizes, and what is known of them beforehand.</param>
    /// <param name="start">The point to return if none is ever evaluated.</param>
    /// <param name="tolerance">The gap that counts as optimal.</param>
    public void Start(IJudgedProblem problem, ProblemOutline outline, ReadOnlySpan<double> start, GapTolerance tolerance)
    {
        _problem = problem;
        (_claim, _isConvex) = (null, true);
        _knownBound = outline.IsNonNegative ? 0 : double.NegativeInfinity;
        Tolerance = tolerance;
        _duals.Reset(start.Length);
        _best.Start(problem, _duals, start, outline.TermCount);
    }

    /// <summary>
    /// Keeps a point if it is the best so far, or if it closes the gap by itself: a method's last point is its most exact.
    /// </summary>
    public Grade OfferPoint(Reading point)
    {
        if (!double.IsFinite(point.Value) || _claim == SolveStatus.Optimal)
            return Grade.Infeasible;
        Grade grade = _claim == SolveStatus.Infeasible ? Grade.Infeasible : GradeOf(point);
        Appraisal found = grade == Grade.Infeasible ? default : _best.Appraise(point, grade, Tolerance);
        if (grade == Grade.Infeasible || found.IsUnder(LowerBound, Tolerance))
        {
            _best.KeepIfLessInfeasible(point);
            return Grade.Infeasible;
        }

        bool isBetter = !_best.IsFeasible || found.Rank <= _best.Appraisal.Rank;
        if (isBetter || (grade > Grade.Tolerable && Closes(found, Standard.Strict)))
            _best.Keep(point, grade, found);
        return grade;
    }

    /// <summary>Keeps multipliers if they prove the best bound so far. They are first moved into their intervals and cones.</summary>
    public BoundCheck OfferMultipliers(ConicProgram program, ReadOnlySpan<double> x, Span<double> y)
    {
        BoundCheck check = _bound.OfObjective(program, x, y);

        // Until some prove a bound, the latest are the only estimate of what a violation buys.
        if (!HasDecided && (check.Bound > _duals.Bound || double.IsInfinity(_duals.Bound)))
        {
            _duals.Record(check, program, y, _bound.Slopes);
            _best.Reappraise(LowerBound, Tolerance);
        }

        return check;
    }

    /// <summary>Keeps the least value of one cut over the bounds, if that is the best bound so far.</summary>
    public void OfferCut(Tangent cut, Box box)
    {
        double bound = cut.LeastValue(box);
        if (HasDecided || !(bound > _duals.Bound))
            return;
        _duals.Record(bound, cut.Slope);
        _best.Reappraise(LowerBound, Tolerance);
    }

    /// <summary>Returns whether the multipliers are a Farkas certificate for the program. If so, the problem is infeasible.</summary>
    public bool OfferFarkas(ConicProgram program, ReadOnlySpan<double> x, Span<double> y)
    {
        bool proves = Farkas.Proves(program, x, y, _problem);
        if (proves && !HasDecided)
        {
            // A point that passed for feasible lay so far out that the rounding of its terms hid the clash.
            _claim = SolveStatus.Infeasible;
            if (_best.IsFeasible)
                _best.Disqualify();
        }

        return proves;
    }

    /// <summary>
    /// Returns whether the problem is unbounded, because a point is feasible and the program falls for ever along a direction.
    /// </summary>
    /// <param name="program">The whole problem, and no relaxation of it.</param>
    /// <param name="start">The point.</param>
    /// <param name="direction">The direction, in all the program's variables.</param>
    public bool OfferRay(ConicProgram program, Reading start, ReadOnlySpan<double> direction)
    {
        if (!HasDecided && double.IsInfinity(LowerBound) && Ray.Proves(program, direction) && OfferPoint(start) != Grade.Infeasible)
            _claim = SolveStatus.Unbounded;
        return _claim == SolveStatus.Unbounded;
    }

    /// <summary>
    /// The weaker evidence of a method that sees no rows: its values have fallen until overflow or rounding stopped them.
    /// </summary>
    /// <remarks>Far out, the rounding of a curved condition can hide any violation, so such conditions must be met outright.</remarks>
    public void OfferDivergence(Reading far)
    {
        bool isFeasible = OfferPoint(far) != Grade.Infeasible && (far.MaxViolation == 0 || !_problem.HasCurvedConditions);
        if (!HasDecided && isFeasible && double.IsInfinity(LowerBound))
            _claim = SolveStatus.Unbounded;
    }

    /// <summary>Every bound assumes a convex function, so an oracle that has shown itself not to be one gets none.</summary>
    public void NoteBrokenOracle() => _isConvex = false;

    /// <summary>Σ |xⱼ| times the sizes of the terms of slope j, with the multipliers of the bound.</summary>
    public double VaryingTerms(ReadOnlySpan<double> x) => _duals.VaryingTerms(x).All;

    /// <summary>Whether a point meets every condition with no violation at all, not even one that its rounding hides.</summary>
    public bool IsFeasibleOutright(Reading point) => point.MaxViolation == 0 && GradeOf(point) == Grade.Exact;

    /// <summary>Whether the gap at the best point meets a standard.</summary>
    public bool IsWithin(Standard standard) => _isConvex && _best.IsFeasible && Closes(_best.Appraisal, standard);

    /// <summary>Claims the optimum if the gap meets a standard. Returns whether any claim has been made.</summary>
    public bool TryClose(Standard standard)
    {
        if (!HasDecided && IsWithin(standard))
            _claim = SolveStatus.Optimal;
        return HasDecided;
    }

    /// <summary>The status, the value and the bounds so far, in the user's sign.</summary>
    /// <param name="sign">−1 if the user maximises, and otherwise 1.</param>
    /// <param name="otherwise">The status if no claim has been made.</param>
    public SolveResult Report(double sign, SolveStatus otherwise)
    {
        (double lower, double upper) = Interval;
        return new SolveResult
        {
            Status = _claim ?? otherwise,
            Value = (sign * Best.Value) + 0.0,
            LowerBound = sign > 0 ? lower : 0.0 - upper,
            UpperBound = sign > 0 ? upper : 0.0 - lower,
            IsMaximum = sign < 0,
            MaxViolation = Best.MaxViolation,
        };
    }

    /// <summary>The same as a progress report. An estimated gap of NaN stands for the width of the interval.</summary>
    public SolveProgress Progress(double sign, SolveStage stage, int evaluations, TimeSpan elapsed, double estimatedGap)
    {
        SolveResult now = Report(sign, default);
        return new SolveProgress(stage, evaluations, now.Value, now.LowerBound, now.MaxViolation, elapsed)
        {
            UpperBound = now.UpperBound,
            EstimatedGap = double.IsNaN(estimatedGap) ? now.UpperBound - now.LowerBound : estimatedGap,
        };
    }

    /// <summary>The dual values of an optimal solve. They are zero if the bound needs no multipliers.</summary>
    public DualValues DualValues(DeclaredOracle oracle) =>
        _claim == SolveStatus.Optimal ? _duals.ByMember(oracle, areZero: _knownBound >= _duals.Bound) : CsgmDsl.DualValues.None;

    private Grade GradeOf(Reading point) =>
        point.MaxViolation == 0 && !Tolerances.CanHideViolation(point.Point) ? Grade.Exact : _problem.GradeOf(point.Point);

    private bool Closes(Appraisal point, Standard standard)
    {
        double gap = point.UpperBound - Math.Min(LowerBound, point.Value);
        double tolerance = Tolerance.At(point.Value);

        // Multipliers widen the floor only for their own bound, so that wild ones cannot excuse the gap to another.
        double floor = point.UpperBound - _duals.Bound <= point.PricedFloor ? point.PricedFloor : point.Floor;
        return double.IsFinite(gap) && standard switch
        {
            Standard.Strict => gap <= tolerance && gap <= Math.Max(Tolerance.At(point.VaryingTerms), floor),
            Standard.Tolerance => gap <= tolerance,
            Standard.Floor => gap <= Math.Max(tolerance, floor),
        };
    }
}

/// <summary>What is known of a problem before any method runs.</summary>
/// <param name="TermCount">The number of its declared terms.</param>
/// <param name="IsNonNegative">Whether no term can be below zero.</param>
internal readonly record struct ProblemOutline(int TermCount, bool IsNonNegative);
