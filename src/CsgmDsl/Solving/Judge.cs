using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>Decides what rounding can account for: which values to believe, which violations to excuse, and which gap is closed.</summary>
internal sealed class Judge(Problem problem)
{
    /// <summary>The rounding of the first value's rounding. At a value of exactly zero, where nothing else gives a scale, a gap this small is none.</summary>
    public double Vanishing => 16 * Rounding.Epsilon * Rounding.Epsilon * problem.FirstSize;

    /// <summary>The part of the tolerance that is set aside for rounding inside a hand-written oracle.</summary>
    public double SetAside => 1e-3 * problem.Budget.Tolerance;

    private Incumbent Best => problem.Best;

    /// <summary>Takes a proved bound.</summary>
    public void RaiseBound(double bound)
    {
        if (problem.Declared is null)
            bound -= SetAside + (bound - SetAside > Best.LowerBound ? problem.Hidden.Doubt(bound - SetAside) : 0);
        Best.Raise(bound);
        if (Best.IsFeasible && Best.MaxViolation > 0 && !problem.Constraints.IsLoose && IsUnderBound(Best.Value))
            Best.Distrust();
    }

    /// <summary>Ends the solve if the gap is down to the rounding at the best point.</summary>
    /// <param name="floor">The rounding of the value and of the bound.</param>
    /// <param name="allowance">What the bound allowed for the rounding of cuts from further away.</param>
    public void StopAtFloor(double floor, double allowance = 0)
    {
        // A declared objective is first brought near its data by least squares, so its own floor is not to be found far beyond that.
        bool farOut = problem.Declared is not null && Math.Abs(Best.Value) > floor && problem.Tether.IsFarOut(Best.Point, 100);
        if (!farOut && !problem.Tether.HasStrayed(Best.Point, Best.Value, floor))
            problem.Budget.StopIfProved(floor);
        if (Best.Value == 0)
            problem.Budget.StopIfProved(Math.Min(Vanishing, ConvexityCheck.HiddenRoundings * allowance));
    }

    /// <summary>
    /// Whether a sample should be used. No feasible point can lie well under a proved bound, so such a value is rounding from far
    /// along a flat direction. A hand-written oracle that contradicts convexity by more than rounding ends the solve.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public bool Believes(Sample sample, Violation violation)
    {
        bool impossible = violation.Largest == 0 && Best.IsFeasible && IsUnderBound(sample.Value);
        if (problem.Declared is null && Contradicts(sample, impossible))
        {
            problem.Budget.Stop(SolveStatus.NumericalFailure);
            return true;
        }

        return !impossible;
    }

    /// <summary>Whether a sample's violation is small beside its rows and buys nothing that the tolerance would notice, or is mere rounding.</summary>
    public bool IsHarmless(Sample sample, bool isAnchor)
    {
        ConstraintSet constraints = problem.Constraints;
        if (IsUnderBound(sample.Value))
            return false;
        return constraints.Multipliers is not null || problem.Penalty * sample.Violation <= 0.1 * problem.Budget.ToleranceAt(sample.Value)
            ? constraints.AreMet()
            : isAnchor && constraints.AreMet(ConstraintSet.RoundingTolerance);
    }

    /// <summary>Tests the sample against the anchor both ways round, and against the bound, which is a level cut.</summary>
    private bool Contradicts(Sample sample, bool isUnderBound)
    {
        ReadOnlySpan<double> slopes = problem.Slopes.All;
        Sample anchor = problem.Anchor;
        return ConvexityCheck.Overshoots(sample.Point, sample.Value, sample.Gradient, anchor, slopes)
            || ConvexityCheck.Overshoots(anchor.Point, anchor.Value, anchor.Gradient, sample, slopes)
            || (isUnderBound && ConvexityCheck.Overshoots(sample.Point, Best.LowerBound, sample.Gradient, sample, slopes));
    }

    private bool IsUnderBound(double value) => value < Best.LowerBound - (0.5 * problem.Budget.ToleranceAt(value));
}
