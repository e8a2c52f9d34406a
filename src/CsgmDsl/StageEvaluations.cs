namespace CsgmDsl;

/// <summary>The evaluations that each <see cref="SolveStage"/> took.</summary>
/// <param name="Scale">At the start point, and in finding the first step length.</param>
/// <param name="Csgi">In the conjugate subgradient method.</param>
/// <param name="Finish">In the finish. A move from one vertex to the next counts as the share of the rows that it passes over.</param>
/// <param name="Prove">Only to prove the bound. The proof mostly reuses the evaluations of the other stages.</param>
public readonly record struct StageEvaluations(int Scale, int Csgi, int Finish, int Prove);
