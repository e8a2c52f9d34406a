using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>Offers the judge what a subgradient search has found, less the rounding inside an oracle that it cannot see into.</summary>
internal sealed class SubgradientProof(ProblemData problem, Evaluator evaluator, Judge judge, Budget budget)
{
    /// <summary>A best point this many times beyond the proximal term's first radius has rounding that is not the data's.</summary>
    private const double DriftFactor = 100;

    /// <summary>The multipliers of a bound can widen the floor by about this factor.</summary>
    private const double FloorMargin = 16;

    private RoundingProbe? _probe;

    private BestSample Best => evaluator.Best;

    private Sample Kept => field ??= new Sample();

    /// <summary>Offers the bound that one cut gives. That, or an objective that cannot be negative, may close the gap.</summary>
    public void OfferCut(Sample sample)
    {
        double error = evaluator.Merit.OracleRounding.At(sample.Point) + (problem.Declared is { } oracle
            ? RoundingEstimate.At(oracle, sample.Point, 0)
            : Rounding.Epsilon * evaluator.Functions.OracleMagnitude(sample.Point, sample.Value));
        double bound = new Tangent(sample.Point, sample.Value, sample.Gradient, error).LeastValue(problem.Box);
        if (double.IsFinite(bound))
        {
            // The probe makes evaluations, which overwrite the evaluator's samples.
            Kept.CopyFrom(sample);
            judge.OfferCut(new Tangent(Kept.Point, Kept.Value, Kept.Gradient, error + OracleAllowance(bound)), problem.Box);
        }

        CloseAtFloor();
    }

    /// <summary>
    /// By how much a bound must be lowered for the rounding inside a hand-written oracle. It is +∞ for one that rests on that rounding.
    /// </summary>
    public double OracleAllowance(double bound)
    {
        if (problem.Declared is not null)
            return 0;
        _probe ??= new RoundingProbe(evaluator, budget);
        double setAside = _probe.SetAside;
        return setAside + (bound - setAside > judge.LowerBound ? _probe.Correction(bound - setAside) : 0);
    }

    /// <summary>
    /// Asks the judge to accept a gap that is down to rounding, unless the search has drifted to where that rounding is not the data's.
    /// </summary>
    public void CloseAtFloor()
    {
        if (!budget.AcceptsProof || double.IsInfinity(judge.LowerBound))
            return;
        Best.Offer();
        judge.TryClose(HasDrifted() ? Standard.Tolerance : Standard.Floor);
    }

    /// <summary>The widest gap that a bound may leave and yet close the solve.</summary>
    public double CredibleFloor()
    {
        Best.Offer();
        return Math.Max(budget.ToleranceAt(Best.Value), HasDrifted() ? 0 : FloorMargin * (judge.Floor + evaluator.Vanishing));
    }

    /// <summary>Offers the best point as the end of a fall without limit.</summary>
    public void OfferDivergence()
    {
        if (budget.AcceptsProof && Best.IsFeasible)
            judge.OfferDivergence(Best.Reading);
    }

    /// <summary>
    /// A declared objective is first brought near its data by least squares, so its own floor is not to be found far beyond that.
    /// </summary>
    private bool HasDrifted()
    {
        (ProximalTerm proximal, Reading best) = (evaluator.Merit.Proximal, judge.Best);
        return (problem.Declared is not null && Math.Abs(best.Value) > judge.Floor && proximal.IsFarOut(best.Point, DriftFactor))
            || proximal.HasNearerEqual(best.Point, best.Value, judge.Floor);
    }

}
