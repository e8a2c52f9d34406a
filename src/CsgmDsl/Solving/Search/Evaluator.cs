using System.Runtime.CompilerServices;
using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// The function that the subgradient methods see: the merit function, with +∞ for an overflow. It counts each evaluation, and keeps the
/// stability centre and the best sample.
/// </summary>
internal sealed class Evaluator : IMeritFunction
{
    /// <summary>A point may miss a constraint if the penalty for that is no more than this share of the tolerance.</summary>
    private const double HarmlessShare = 0.1;

    private readonly ProblemData _problem;
    private readonly Budget _budget;
    private readonly Judge _judge;
    private Sample _trial = new();
    private double[] _discard = [];
    private bool _isOffOrigin;

    /// <summary>The standard at which an evaluation that closes the gap ends the solve.</summary>
    private Standard _standard;

    public Evaluator(ProblemData problem, Judge judge, Budget budget)
    {
        (_problem, _judge, _budget) = (problem, judge, budget);
        Best = new BestSample(judge);
        Merit = new MeritFunction(problem.Box, Slopes);
        Functions = new UserFunctions(problem, Slopes);
        budget.BeforeReport = Best.Offer;
    }

    public int Dimension => _problem.Dimension;

    public BestSample Best { get; }

    public MeritFunction Merit { get; }

    public UserFunctions Functions { get; }

    public SlopeRecord Slopes { get; } = new();

    /// <summary>Receives every evaluation, if it is set.</summary>
    public CutBundle? Cuts { get; set; }

    /// <summary>The grade at which the search takes a point for feasible.</summary>
    public Grade NeededGrade { get; set; }

    /// <summary>The first evaluation that was finite.</summary>
    public Sample Start { get; } = new();

    /// <summary>Whether the start had a finite value and is not the origin, as the answer to similar data would be.</summary>
    public bool StartsWarm => _isOffOrigin && !double.IsNaN(ValueScale);

    public Sample Last { get; private set; } = new();

    public Sample Centre { get; } = new();

    public double CentreValue => Merit.ValueOf(Centre);

    public double ValueScale => Functions.ValueScale;

    /// <summary>At a value of exactly zero nothing else gives a scale, so the rounding of the first value's rounding does.</summary>
    public double Vanishing => CentreValue == 0 ? 2 * Tolerances.FloorShare * Rounding.Epsilon * ValueScale : 0;

    /// <summary>A value below this is taken for a fall without limit.</summary>
    public double DivergenceLevel => -Math.Clamp(1e30 * ValueScale, 1e100, 1e290);

    public bool HasDiverged => CentreValue < DivergenceLevel;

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
        Best.Start(Centre.Point);
        Merit.Reset(Dimension);
        Slopes.Reset(Dimension);
        Functions.Reset();
        Arrays.Reserve(ref _discard, Dimension);
        Cuts = null;
        (NeededGrade, _standard) = (Grade.Close, Standard.Strict);
    }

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

        if (Best.IsFeasible && _budget.MeetsTarget(Best.Value))
            Best.Offer();
        _budget.Count();
        CloseIfProved();
        return value;
    }

    /// <summary>Tells that no finish will follow, so that the search's own points and bounds are as good as will be had.</summary>
    public void GoAlone() => (NeededGrade, _standard) = (Grade.Rounded, Standard.Tolerance);

    /// <summary>Evaluates a point for its effect on the best sample and the cuts.</summary>
    public double Visit(ReadOnlySpan<double> x) => Evaluate(x, _discard.AsSpan(0, Dimension));

    /// <summary>Asks the judge to end the solve, if the best sample is near enough to the bound.</summary>
    [MethodImpl(Jit.Inline)]
    public void CloseIfProved()
    {
        if (!(Best.IsFeasible && Best.Gap <= _budget.ToleranceAt(Best.Value) && _budget.AcceptsProof))
            return;
        Best.Offer();

        // A point that is feasible only to the rounding of large numbers waits for a finish to look for a clash.
        if (_judge.BestGrade >= NeededGrade)
            _judge.TryClose(_standard);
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
    public bool IsUnderBound(double value) => value < _judge.LowerBound - (0.5 * _budget.ToleranceAt(value));

    private bool TrySample(ReadOnlySpan<double> x, out Violation violation)
    {
        violation = default;
        Sample trial = _trial;
        x.CopyTo(trial.Point);
        if (Vectors.FirstNonFinite(x) >= 0)
            return false;
        _problem.Box.Clamp(trial.Point);
        trial.Value = _problem.Objective.Evaluate(trial.Point, trial.Gradient);
        if (!double.IsFinite(trial.Value) || Vectors.FirstNonFinite(trial.Gradient) >= 0)
        {
            // Generated code reads finite data only, so its NaN is ∞ − ∞ or 0·∞. Anybody else's is a fault.
            bool isNaN = double.IsNaN(trial.Value) || (double.IsFinite(trial.Value) && trial.Gradient.Contains(double.NaN));
            if (_problem.Declared is null && isNaN)
                _budget.Stop(SolveStatus.NumericalFailure);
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
            Functions.ValueScale = Math.Abs(last.Value);
        if (first)
            Start.CopyFrom(last);
        Slopes.Note(last.Gradient, overshot: last.Value > Start.Value && !_problem.Constraints.Exists);
        last.Regularisation = RegularisationOf(last);
        if (!first && !IsPlausible(last, violation))
            return;
        Cuts?.Add(last);
        bool isCentre = first || Merit.ValueOf(last) < CentreValue;
        if (isCentre)
            Centre.CopyFrom(last);
        if (Best.IsFeasible && !(last.Value + last.Regularisation < Best.Value + Best.Regularisation))
            return;
        bool feasible = violation.Largest == 0 || IsHarmless(last, isCentre);
        if (feasible || (!Best.IsFeasible && violation.Weighted <= Best.Infeasibility))
            Best.Replace(last, _problem.Declared?.TermValues, feasible, violation);
    }

    private double RegularisationOf(Sample sample) =>
        Merit.RegularisationAt(sample.Point, sample.Value + (Merit.Penalty * sample.Violation));

    /// <summary>
    /// Whether a sample should be used. No feasible point can lie well under a proved bound, so such a value is rounding from far
    /// along a flat direction. A hand-written oracle that contradicts convexity by more than rounding stops the solve.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private bool IsPlausible(Sample sample, Violation violation)
    {
        bool isUnderBound = violation.Largest == 0 && Best.IsFeasible && IsUnderBound(sample.Value);
        double level = isUnderBound ? _judge.LowerBound : double.NegativeInfinity;
        if (_problem.Declared is not null || !ConvexityCheck.Contradicts(sample, Centre, level, Slopes.WithOvershoots))
            return !isUnderBound;
        _budget.Stop(SolveStatus.NumericalFailure);
        return true;
    }

    /// <summary>
    /// Whether a sample's violation is small beside its rows and buys nothing that the tolerance would notice, or is mere rounding.
    /// </summary>
    private bool IsHarmless(Sample sample, bool isCentre)
    {
        bool buysNothing = Merit.Lagrangian is not null || Merit.IsPhaseOne
            || Merit.Penalty * sample.Violation <= HarmlessShare * _budget.ToleranceAt(sample.Value);
        if (!(buysNothing || isCentre) || IsUnderBound(sample.Value))
            return false;
        Grade grade = Functions.Feasibility.GradeOf(sample.Point, NeededGrade);
        return grade >= NeededGrade && (buysNothing || grade is Grade.Exact or Grade.Rounded);
    }
}
