namespace CsgmDsl;

/// <summary>Why a solve ended. Whatever the reason, the variables hold the best point seen.</summary>
/// <remarks>No status has the value 0, so a <see cref="SolveResult"/> that no solve produced never reads as <see cref="Optimal"/>.</remarks>
public enum SolveStatus
{
    /// <summary>The value is proved to be within tolerance of the minimum, or as close to it as rounding allows for this data.</summary>
    Optimal = 1,

    /// <summary>A feasible point reached <see cref="SolveOptions.TargetValue"/>.</summary>
    TargetReached,

    /// <summary>The value stopped improving, and the gap could not be proved.</summary>
    Stalled,

    /// <summary>The evaluations ran out.</summary>
    EvaluationLimit,

    /// <summary>The time ran out.</summary>
    TimeLimit,

    /// <summary>The cancellation token was cancelled.</summary>
    Cancelled,

    /// <summary>The objective falls without limit over the feasible points.</summary>
    Unbounded,

    /// <summary>No point meets all the constraints. <see cref="SolveResult.Conflicts"/> names those that clash.</summary>
    Infeasible,

    /// <summary>The oracle gave NaN, was not finite at the start, or contradicted convexity.</summary>
    NumericalFailure,
}
