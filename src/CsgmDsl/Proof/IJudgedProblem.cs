using CsgmDsl.Problems;

namespace CsgmDsl.Proof;

/// <summary>How far rounding moved a value, and the sum of the sizes of the numbers that were added up to make it.</summary>
internal readonly record struct RoundingOfValue(double Error, double Magnitude);

/// <summary>Sums over the conditions, each times the size of its multiplier.</summary>
/// <param name="Violation">Of the violations, with what rounding may hide of them.</param>
/// <param name="Magnitude">Of the sizes of the numbers that rounding acts on, apart from the terms in the variables.</param>
internal readonly record struct PricedConditions(double Violation, double Magnitude);

/// <summary>What the judge asks of the user's own functions, wherever their rows are. Points lie within the bounds.</summary>
internal interface IJudgedProblem
{
    /// <summary>Whether the problem has a condition that is not piecewise linear.</summary>
    bool HasCurvedConditions { get; }

    bool IsFixed(int variable);

    /// <summary>How well a point that misses some condition meets them all.</summary>
    Grade GradeOf(ReadOnlySpan<double> x);

    /// <param name="point">An evaluation.</param>
    /// <param name="negligible">An error up to this may be estimated from a sample of the rows.</param>
    RoundingOfValue RoundingOf(Reading point, double negligible);

    /// <param name="x">A point.</param>
    /// <param name="prices">The multiplier of each condition.</param>
    PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices);
}
