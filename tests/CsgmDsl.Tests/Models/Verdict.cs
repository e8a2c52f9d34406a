using static System.FormattableString;

namespace CsgmDsl.Tests.Models;

internal enum Outcome
{
    /// <summary>The solve claimed the truth.</summary>
    Proved,

    /// <summary>It claimed nothing that is wrong, and did not finish the proof.</summary>
    Unproved,

    /// <summary>Its status, its bound or its point is wrong.</summary>
    False,
}

/// <summary>What a solve says of a minimisation.</summary>
internal readonly record struct Claim(SolveStatus Status, double Value, double LowerBound, double UpperBound)
{
    public static implicit operator Claim(SolveResult result) => new(result.Status, result.Value, result.LowerBound, result.UpperBound);

    /// <summary>What a maximisation says of its negation.</summary>
    public static Claim Negating(SolveResult result) => new(result.Status, -result.Value, -result.UpperBound, -result.LowerBound);
}

/// <summary>A result, held against what is known to be true.</summary>
internal readonly record struct Verdict(Outcome Outcome, string Reason)
{
    /// <summary>The default of <see cref="SolveOptions.RelativeTolerance"/>.</summary>
    public const double Tolerance = 1e-8;

    public static Verdict Proved { get; } = new(Outcome.Proved, "");

    public static Verdict False(FormattableString reason) => new(Outcome.False, Invariant(reason));

    /// <summary>Judges a minimisation whose true optimum is within <paramref name="uncertainty"/> of the one given.</summary>
    /// <param name="slack">How much further than the tolerance the value may lie from the optimum, as at the rounding floor.</param>
    public static Verdict OnOptimum(Claim result, double optimum, double uncertainty, double slack = 0)
    {
        if (!(result.LowerBound <= optimum + uncertainty))
            return False($"the bound {result.LowerBound:R} is above the optimum {optimum:R}");
        if (!(result.UpperBound >= optimum - uncertainty))
            return False($"the upper bound {result.UpperBound:R} is below the optimum {optimum:R}");
        double allowed = (Tolerance * Math.Abs(optimum)) + uncertainty + slack;
        if (result.Status == SolveStatus.Optimal && !(Math.Abs(result.Value - optimum) <= allowed))
            return False($"the value {result.Value:R} is not the optimum {optimum:R}");
        return OnStatus(result, SolveStatus.Optimal);
    }

    public static Verdict OnStatus(Claim result, SolveStatus expected) => result.Status switch
    {
        _ when expected == SolveStatus.Unbounded && result.LowerBound != double.NegativeInfinity =>
            False($"an unbounded problem has the bound {result.LowerBound:R}"),
        _ when expected == SolveStatus.Infeasible && result.UpperBound != double.PositiveInfinity =>
            False($"an infeasible problem has the upper bound {result.UpperBound:R}"),
        _ when result.Status == expected => Proved,
        SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded =>
            False($"{result.Status} is claimed, and the truth is {expected}"),
        _ => new(Outcome.Unproved, $"{result.Status}"),
    };

    public override string ToString() =>
        Outcome == Outcome.Proved ? "proved" : $"{(Outcome == Outcome.False ? "FALSE" : "unproved")}: {Reason}";
}
