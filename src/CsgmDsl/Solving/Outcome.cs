using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Solving;

/// <summary>Gathers the result of a solve, in memory or over shards.</summary>
internal static class Outcome
{
    /// <summary>Adds the counts and the names to the judge's report.</summary>
    /// <param name="judge">The judge.</param>
    /// <param name="budget">Tells why the solve stopped, if no claim did it.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="restarts">CSGI's restarts.</param>
    /// <param name="conflict">What a Farkas certificate rests on, if the judge accepted one.</param>
    /// <param name="reportsDuals">Whether the user asked for dual values.</param>
    public static SolveResult Of(
        Judge judge, Budget budget, ProblemData problem, RestartCounts restarts, Conflict? conflict, bool reportsDuals) =>
        judge.Report(problem.Sign, budget.Reason ?? SolveStatus.Stalled) with
        {
            StageEvaluations = budget.ByStage,
            Restarts = restarts,
            Terms = problem.Declared is { } declared ? new TermValues(declared.TermNames, judge.Best.Terms, problem.Sign) : default,
            Conflicts = conflict?.Members ?? [],
            ConflictingRows = conflict?.Rows ?? [],
            Duals = reportsDuals && problem.IsConstrained ? judge.DualValues(problem.Declared!) : DualValues.None,
        };
}
