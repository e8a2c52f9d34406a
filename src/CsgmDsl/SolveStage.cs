namespace CsgmDsl;

/// <summary>The stages of the default solve.</summary>
public enum SolveStage
{
    /// <summary>Evaluating the start, changing variables and finding the first step length.</summary>
    Scale,

    /// <summary>Konnov's conjugate subgradient method. A run of <see cref="SolveOptions.Method"/> has this stage only.</summary>
    Csgi,

    /// <summary>Closing in on the minimiser: by the simplex method, by an interior-point method, or by space dilation.</summary>
    Finish,

    /// <summary>Evaluations made only to prove the lower bound.</summary>
    Prove,
}
