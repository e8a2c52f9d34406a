using CsgmDsl.Model.Problems;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving;

/// <summary>The one place that decides a status.</summary>
internal static class Verdict
{
    /// <param name="finding">What the last stage returned.</param>
    /// <param name="budget">Tells why evaluations stopped, if they did.</param>
    /// <param name="isSurelyFeasible">Whether the best point is feasible even if it lies far out.</param>
    public static SolveStatus Decide(Finding finding, Budget budget, bool isSurelyFeasible) => (budget.AcceptsProof ? finding.Kind : FindingKind.None) switch
    {
        FindingKind.FarkasCertificate => SolveStatus.Infeasible,
        FindingKind.Ray => SolveStatus.Unbounded,
        FindingKind.Divergence when isSurelyFeasible => SolveStatus.Unbounded,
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

    /// <summary>Decides the status, and gathers the result in the user's sign.</summary>
    public static SolveResult Report(Finding finding, Budget budget, Incumbent best, bool isSurelyFeasible, ProblemData problem, RestartCounts restarts, DualRecord duals)
    {
        SolveStatus status = Decide(finding, budget, isSurelyFeasible);
        if (status is SolveStatus.NumericalFailure or SolveStatus.Unbounded or SolveStatus.Infeasible)
            best.ForgetBound();
        if (status == SolveStatus.Infeasible)
            best.Discard();
        (double lower, double upper) = best.Interval(problem.Sign);
        return new SolveResult
        {
            Status = status,
            Value = problem.Sign > 0 ? best.Value : 0.0 - best.Value,
            LowerBound = lower,
            UpperBound = upper,
            IsMaximum = problem.Sign < 0,
            MaxViolation = best.MaxViolation,
            StageEvaluations = budget.ByStage,
            Restarts = restarts,
            Terms = problem.Declared is { } declared ? new TermValues(declared.TermNames, best.Terms, problem.Sign) : default,
            Conflicts = status == SolveStatus.Infeasible ? finding.Conflicts! : Array.Empty<string>(),
            ConflictingRows = (status == SolveStatus.Infeasible ? finding.Clash : null) ?? Array.Empty<ConflictingRow>(),
            Duals = status == SolveStatus.Optimal && duals.IsWanted ? duals.ByMember(problem.Declared!) : DualValues.None,
        };
    }
}
