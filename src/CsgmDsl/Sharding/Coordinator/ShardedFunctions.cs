using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Proof;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>
/// The user's functions over shards, as the judge reads them: what the last round found, and the rows that the coordinator holds.
/// </summary>
/// <remarks>Only rows that the coordinator holds can have multipliers, so it prices the conditions without asking the shards.</remarks>
internal sealed class ShardedFunctions(ProblemData common, KeptRows kept) : IJudgedProblem
{
    /// <summary>The round whose point is being offered.</summary>
    public Evaluation Last { get; set; } = null!;

    /// <summary>The variables that bounds or common conditions fix, which the shards could not know of.</summary>
    public int[] FixedVariables => field ??= [.. Enumerable.Range(0, common.Dimension).Where(IsFixed)];

    public bool HasCurvedConditions =>
        Array.Exists(common.Declared!.Parts, part => part.Term.Kind == TermKind.Constraint && !part.Has(PartTraits.PiecewiseLinear));

    public bool IsFixed(int variable) => common.Singletons.IsFixed(variable);

    public Grade GradeOf(ReadOnlySpan<double> x) => Last.Grade;

    public RoundingOfValue RoundingOf(Reading point, double negligible) => HeldRounding(point.Point, Last.Noise);

    /// <summary>The rounding of the rows that the coordinator holds, plus <paramref name="noise"/>.</summary>
    public RoundingOfValue HeldRounding(ReadOnlySpan<double> x, double noise)
    {
        noise += RoundingEstimate.At(common.Declared!, x, 0) + RoundingEstimate.At(kept.Problem.Declared!, x, 0);
        return new RoundingOfValue(noise, noise / Rounding.Epsilon);
    }

    public PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices)
    {
        int own = Math.Min(prices.Length, common.Constraints.Parts.ToArray().Sum(part => part.Rows.Count));
        PricedConditions once = new Feasibility(common.Constraints, IsFixed).Price(x, prices[..own]);
        PricedConditions sent = new Feasibility(kept.Problem.Constraints, IsFixed).Price(x, prices[own..]);
        return new PricedConditions(once.Violation + sent.Violation, once.Magnitude + sent.Magnitude);
    }
}
