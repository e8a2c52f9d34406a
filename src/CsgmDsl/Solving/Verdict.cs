using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving;

/// <summary>The one place that decides a status.</summary>
internal static class Verdict
{
    /// <param name="finding">What the last stage returned.</param>
    /// <param name="budget">Tells why evaluations stopped, if they did.</param>
    /// <param name="evaluator">Holds the best point.</param>
    public static SolveStatus Decide(Finding finding, Budget budget, Evaluator evaluator) => (budget.AcceptsProof ? finding.Kind : FindingKind.None) switch
    {
        FindingKind.FarkasCertificate => SolveStatus.Infeasible,
        FindingKind.Ray => SolveStatus.Unbounded,
        FindingKind.Divergence when evaluator.IsSurelyFeasible => SolveStatus.Unbounded,
        _ => budget.Reason switch
        {
            StopReason.GapClosed => SolveStatus.Optimal,
            StopReason.TargetReached => SolveStatus.TargetReached,
            StopReason.EvaluationLimit => SolveStatus.EvaluationLimit,
            StopReason.TimeLimit => SolveStatus.TimeLimit,
            StopReason.Cancelled => SolveStatus.Cancelled,
            StopReason.OracleFailure => SolveStatus.NumericalFailure,
            _ => SolveStatus.Stalled,
        },
    };
}
