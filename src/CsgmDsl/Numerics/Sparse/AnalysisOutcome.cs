namespace CsgmDsl.Numerics.Sparse;

/// <summary>How the analysis of a pattern ended.</summary>
internal enum AnalysisOutcome
{
    /// <summary>Matrices of this pattern can be factored.</summary>
    Ready,

    /// <summary>The factor would take more memory than is allowed.</summary>
    TooLarge,

    /// <summary>The interrupt was requested.</summary>
    Interrupted,
}
