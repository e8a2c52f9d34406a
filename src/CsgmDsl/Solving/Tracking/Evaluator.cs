using System.Runtime.CompilerServices;
using CsgmDsl.Algorithms;
using CsgmDsl.Certificates;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Tracking;

/// <summary>
/// Makes every evaluation of a solve, and so counts it and keeps the best point, whatever the stage. As an oracle it gives the merit
/// function, with +∞ for an overflow.
/// </summary>
internal sealed class Evaluator : IMeritFunction
{
    /// <summary>A point may miss a constraint if the penalty for that is no more than this share of the tolerance.</summary>
    private const double HarmlessShare = 0.1;

    private readonly ProblemData _problem;
    private readonly Budget _budget;
    private Sample _trial = new();
    private CutBundle? _cuts;
    private double[] _discard = [];
    private bool _isLastResort;
    private bool _isOffOrigin;

    /// <summary>The violation at the trial sample if <see cref="Examine"/> was the last to fill it, and otherwise null.</summary>
    private Violation? _examined;

    public Evaluator(ProblemData problem, Incumbent best, Budget budget)
    {
        (_problem, Best, _budget) = (problem, best, budget);
        (Merit, Feasibility) = (new MeritFunction(problem.Box, Slopes), new Feasibility(problem.Constraints));
    }

    public int Dimension => _problem.Dimension;

    public Incumbent Best { get; }

    public MeritFunction Merit { get; }

    public Feasibility Feasibility { get; }

    public SlopeRecord Slopes { get; } = new();

    /// <summary>The first evaluation that was finite.</summary>
    public Sample Start { get; } = new();

    /// <summary>Whether the start had a finite value and is not the origin, as the answer to similar data would be.</summary>
    public bool StartsWarm => _isOffOrigin && !double.IsNaN(ValueScale);

    public Sample Last { get; private set; } = new();

    public Sample Centre { get; } = new();

    public double CentreValue => Merit.ValueOf(Centre);

    /// <remarks>It is NaN until the start has been evaluated.</remarks>
    public double ValueScale { get; private set; }

    /// <summary>A value below this is taken for a fall without limit.</summary>
    public double DivergenceLevel => -Math.Clamp(1e30 * ValueScale, 1e100, 1e290);

    public bool HasDiverged => CentreValue < DivergenceLevel;

    /// <summary>Whether the best point is feasible even if it lies far out. There the rounding of a curved constraint can hide any violation, so it must be met outright.</summary>
    public bool IsSurelyFeasible => Best.IsFeasible && (Best.MaxViolation == 0 || _problem.Constraints.ArePiecewiseLinear);

    /// <summary>Begins a solve of the problem as it is now loaded. The start is moved into the box.</summary>
    public void Reset(ReadOnlySpan<double> start)
    {
        bool constrained = _problem.Constraints.Exists;
        Last.Prepare(Dimension, constrained);
        _trial.Prepare(Dimension, constrained);
        Centre.Prepare(Dimension, constrained);
        start.CopyTo(Centre.Point);
        _isOffOrigin = start.ContainsAnyExcept(0);
        _problem.Box.Clamp(Centre.Point);
        Best.Start(Centre.Point, _problem.Declared?.Terms.Length ?? 0, _problem.Declared is { IsNonNegative: true } ? 0 : double.NegativeInfinity);
        Merit.Reset(Dimension);
        Slopes.Reset(Dimension);
        Arrays.Reserve(ref _discard, Dimension);
        (ValueScale, Feasibility.IsLoose, _cuts, _isLastResort, _examined) = (double.NaN, false, null, false, null);
    }

    /// <summary>Adds every later evaluation of this solve to <paramref name="cuts"/>.</summary>
    public void RecordCuts(CutBundle cuts) => _cuts = cuts;

    public double ValueOf(Sample sample) => Merit.ValueOf(sample);

    public void GradientOf(Sample sample, Span<double> gradient) => Merit.GradientOf(sample, gradient);

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        if (_budget.Stopped)
            return double.PositiveInfinity;
        double value = double.PositiveInfinity;
        if (TrySample(x, out Violation violation))
        {
            (Last, _trial) = (_trial, Last);
            Record(violation);
            value = Merit.ValueOf(Last);
            Merit.GradientOf(Last, subgradient);
            if (_problem.Box.Exists && !Merit.IsProjected)
                value += Merit.BoxPenalty.Add(x, Last.Point, subgradient);
        }

        _budget.Count();
        return value;
    }

    /// <summary>Evaluates a point for its effect on the best point and the cuts.</summary>
    public double Visit(ReadOnlySpan<double> x) => Evaluate(x, _discard.AsSpan(0, Dimension));

    /// <summary>
    /// The value and the largest violation at a point within the bounds, for a method that needs no subgradient and counts its own work.
    /// The feasibility test can then be put to that point.
    /// </summary>
    public (double Value, double Violation) Examine(ReadOnlySpan<double> x)
    {
        if (_examined is null || !x.SequenceEqual(_trial.Point))
        {
            x.CopyTo(_trial.Point);
            (_trial.Value, _trial.Regularisation) = (_problem.Objective.Evaluate(x, _trial.Gradient), 0);
            _examined = _problem.Constraints.Exists ? _problem.Constraints.Evaluate(default) : default;
        }

        return (_trial.Value, _examined.Value.Largest);
    }

    /// <summary>Keeps the point last examined if it is the best so far.</summary>
    public void OfferExamined(bool feasible)
    {
        feasible &= !IsUnderBound(_trial.Value);
        bool better = Best.IsFeasible ? feasible && _trial.Value < Best.Value : feasible || _examined!.Value.Weighted <= Best.Infeasibility;
        if (better && double.IsFinite(_trial.Value))
            Best.Replace(_trial, _problem.Declared?.TermValues, feasible, _examined!.Value);
    }

    /// <summary>Makes a point the answer, on its finder's word, unless its value is not finite.</summary>
    public void Adopt(ReadOnlySpan<double> x, bool feasible)
    {
        if (double.IsFinite(Examine(x).Value))
            Best.Replace(_trial, _problem.Declared?.TermValues, feasible, _examined!.Value);
    }

    /// <summary>When the solve can get no closer: offers a point on no other condition than that it meets the loose tolerance.</summary>
    public void VisitAsLastResort(ReadOnlySpan<double> x)
    {
        _isLastResort = true;
        Visit(x);
        _isLastResort = false;
    }

    /// <summary>Makes a point the centre, whether or not it is lower. A change of the merit function needs this.</summary>
    public void Recentre(ReadOnlySpan<double> x)
    {
        if (double.IsFinite(Visit(x)))
            Centre.CopyFrom(Last);
    }

    /// <summary>
    /// Starts again from a point, and forgets the best one. Far enough out, any violation is negligible beside the numbers in its
    /// row, so a point that a runaway search found feasible shows nothing.
    /// </summary>
    public void RestartFrom(ReadOnlySpan<double> x)
    {
        if (_budget.Stopped)
            return;
        Best.Discard();
        Recentre(x);
    }

    /// <summary>Brings the regularisation of the centre and of the best point up to date.</summary>
    public void UpdateRegularisation()
    {
        Centre.Regularisation = RegularisationOf(Centre);
        Best.Regularisation = Merit.RegularisationAt(Best.Point, Best.IsFeasible ? Best.Value : double.PositiveInfinity);
    }

    /// <summary>Whether a value lies so far under the proved bound that no feasible point can have it.</summary>
    public bool IsUnderBound(double value) => value < Best.LowerBound - (0.5 * _budget.ToleranceAt(value));

    private bool TrySample(ReadOnlySpan<double> x, out Violation violation)
    {
        (violation, _examined) = (default, null);
        Sample trial = _trial;
        x.CopyTo(trial.Point);
        if (Vectors.FirstNonFinite(x) >= 0)
            return false;
        _problem.Box.Clamp(trial.Point);
        trial.Value = _problem.Objective.Evaluate(trial.Point, trial.Gradient);
        if (!double.IsFinite(trial.Value) || Vectors.FirstNonFinite(trial.Gradient) >= 0)
        {
            // Generated code reads finite data only, so its NaN is ∞ − ∞ or 0·∞. Anybody else's is a fault.
            if (_problem.Declared is null && (double.IsNaN(trial.Value) || (double.IsFinite(trial.Value) && trial.Gradient.Contains(double.NaN))))
                _budget.Stop(StopReason.OracleFailure);
            return false;
        }

        Slopes.FlushIfCancelled(trial.Gradient);
        if (!_problem.Constraints.Exists)
            return true;
        violation = _problem.Constraints.Evaluate(trial.ViolationGradient, Merit.Lagrangian);
        trial.Violation = violation.Weighted;
        return double.IsFinite(Merit.ValueOf(trial)) && Vectors.FirstNonFinite(trial.ViolationGradient) < 0;
    }

    private void Record(Violation violation)
    {
        Sample last = Last;
        bool first = double.IsNaN(ValueScale);
        if (!(ValueScale > 0))
            ValueScale = Math.Abs(last.Value);
        if (first)
            Start.CopyFrom(last);
        Slopes.Note(last.Gradient, overshot: last.Value > Start.Value && !_problem.Constraints.Exists);
        last.Regularisation = RegularisationOf(last);
        if (!first && !IsPlausible(last, violation))
            return;
        _cuts?.Add(last, _problem.Constraints);
        bool isCentre = first || Merit.ValueOf(last) < CentreValue;
        if (isCentre)
            Centre.CopyFrom(last);
        if (Best.IsFeasible && !(last.Value + last.Regularisation < Best.Value + Best.Regularisation))
            return;
        bool feasible = violation.Largest == 0 || (_isLastResort ? Feasibility.Holds(Feasibility.LooseTolerance) : IsHarmless(last, isCentre));
        if (feasible || (!Best.IsFeasible && violation.Weighted <= Best.Infeasibility))
            Best.Replace(last, _problem.Declared?.TermValues, feasible, violation);
    }

    private double RegularisationOf(Sample sample) => Merit.RegularisationAt(sample.Point, sample.Value + (Merit.Penalty * sample.Violation));

    /// <summary>
    /// Whether a sample should be used. No feasible point can lie well under a proved bound, so such a value is rounding from far
    /// along a flat direction. A hand-written oracle that contradicts convexity by more than rounding stops the solve.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private bool IsPlausible(Sample sample, Violation violation)
    {
        bool impossible = violation.Largest == 0 && Best.IsFeasible && IsUnderBound(sample.Value);
        if (_problem.Declared is null && ContradictsConvexity(sample, impossible))
        {
            _budget.Stop(StopReason.OracleFailure);
            return true;
        }

        return !impossible;
    }

    /// <summary>Tests the sample against the centre both ways round, and against the bound, which is a level cut.</summary>
    private bool ContradictsConvexity(Sample sample, bool isUnderBound)
    {
        ReadOnlySpan<double> slopes = Slopes.WithOvershoots;
        return ConvexityCheck.Overshoots(sample.Point, sample.Value, sample.Gradient, Centre, slopes)
            || ConvexityCheck.Overshoots(Centre.Point, Centre.Value, Centre.Gradient, sample, slopes)
            || (isUnderBound && ConvexityCheck.Overshoots(sample.Point, Best.LowerBound, sample.Gradient, sample, slopes));
    }

    /// <summary>Whether a sample's violation is small beside its rows and buys nothing that the tolerance would notice, or is mere rounding.</summary>
    private bool IsHarmless(Sample sample, bool isCentre)
    {
        if (IsUnderBound(sample.Value))
            return false;
        return Merit.Lagrangian is not null || Merit.Penalty * sample.Violation <= HarmlessShare * _budget.ToleranceAt(sample.Value)
            ? Feasibility.Holds()
            : isCentre && Feasibility.Holds(Feasibility.RoundingTolerance);
    }
}
