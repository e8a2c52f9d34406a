using CsgmDsl.Certificates;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Tracking;

/// <summary>Takes in proved bounds, and stops the solve once the gap is down to the tolerance or to the rounding of the data.</summary>
internal sealed class OptimalityGap(ProblemData problem, Evaluator evaluator, Budget budget)
{
    /// <summary>A best point this many times beyond the proximal term's first radius has rounding that is not the data's.</summary>
    public const double FarOut = 100;

    private RoundingProbe? _probe;

    /// <summary>The rounding of the first value's rounding. At a value of exactly zero, where nothing else gives a scale, a gap this small is none.</summary>
    public double Vanishing => 16 * Rounding.Epsilon * Rounding.Epsilon * evaluator.ValueScale;

    /// <summary>Whoever raises the bound writes the multipliers behind it here, if they are wanted.</summary>
    public DualRecord Duals { get; } = new();

    private Incumbent Best => evaluator.Best;

    /// <summary>Takes a proved bound. A best point that lies well under it owes that to its violation, and is discarded.</summary>
    /// <returns>Whether <see cref="Duals"/> has been cleared to receive this bound's multipliers.</returns>
    public bool RaiseBound(double bound)
    {
        if (problem.Declared is null)
            bound -= OracleAllowance(bound);
        bool wantsDuals = Duals.IsWanted && bound > Best.LowerBound;
        if (wantsDuals)
            Duals.Clear();
        Best.Raise(bound);
        if (Best.IsFeasible && Best.MaxViolation > 0 && !evaluator.Feasibility.IsLoose && evaluator.IsUnderBound(Best.Value))
            Best.Discard();
        return wantsDuals;
    }

    /// <summary>Stops the solve if the gap is down to the rounding at the best point.</summary>
    /// <param name="floor">The rounding of the value and of the bound.</param>
    /// <param name="allowance">What the bound allowed for the rounding of cuts from further away.</param>
    public void StopAtFloor(double floor, double allowance = 0)
    {
        // A declared objective is first brought near its data by least squares, so its own floor is not to be found far beyond that.
        ProximalTerm proximal = evaluator.Merit.Proximal;
        bool farOut = problem.Declared is not null && Math.Abs(Best.Value) > floor && proximal.IsFarOut(Best.Point, FarOut);
        if (!farOut && !proximal.HasNearerEqual(Best.Point, Best.Value, floor))
            budget.StopIfGapClosed(floor);
        if (Best.Value == 0)
            budget.StopIfGapClosed(Math.Min(Vanishing, ConvexityCheck.HiddenRoundings * allowance));
    }

    /// <summary>Takes the bound that one cut gives. Stops the solve if that, or an objective that cannot be negative, closes the gap.</summary>
    public void TakeCut(Sample cut)
    {
        var bound = SingleCutBound.Of(cut, problem.Box);
        if (bound.Exists && RaiseBound(bound.Value(cut, Noise(cut.Point, cut.Value)) - evaluator.Merit.OracleRounding.At(cut.Point)))
            cut.Gradient.CopyTo(Duals.Bounds);
        if (double.IsFinite(Best.Gap))
            StopAtFloor(RoundingEstimate.FloorFactor * (Noise(Best.Point, Best.Value) + (bound.Exists ? Rounding.Epsilon * bound.Magnitude : 0)));
    }

    /// <summary>By how much a bound on a hand-written oracle is lowered for the rounding inside it.</summary>
    private double OracleAllowance(double bound)
    {
        _probe ??= new RoundingProbe(evaluator, budget);
        double setAside = _probe.SetAside;
        return setAside + (bound - setAside > Best.LowerBound ? _probe.Correction(bound - setAside) : 0);
    }

    /// <summary>A subgradient of zero says nothing of the terms that cancel in a hand-written oracle, so its other slopes must.</summary>
    private double Noise(ReadOnlySpan<double> x, double value)
    {
        if (problem.Declared is { } oracle)
            return RoundingEstimate.At(oracle, x, 0);
        double magnitude = Math.Abs(value);
        for (int j = 0; j < x.Length; j++)
            magnitude += evaluator.Slopes.Largest[j] * Math.Abs(x[j]);
        return Rounding.Epsilon * magnitude;
    }
}
