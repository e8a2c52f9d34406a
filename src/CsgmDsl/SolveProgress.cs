namespace CsgmDsl;

/// <summary>The state of a solve that is under way.</summary>
/// <param name="Stage">The stage that is running.</param>
/// <param name="Evaluations">The evaluations so far.</param>
/// <param name="Value">The objective at the best point so far. It can rise only while no feasible point is known.</param>
/// <param name="LowerBound">The best proved lower bound so far, or −∞.</param>
/// <param name="MaxViolation">The largest constraint violation at the best point.</param>
/// <param name="Elapsed">The time since the solve began.</param>
public readonly record struct SolveProgress(SolveStage Stage, int Evaluations, double Value, double LowerBound, double MaxViolation, TimeSpan Elapsed);
