using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>The scales against which a <see cref="DualCertificate"/> measures the dual residual, beside the sizes of that residual's own terms.</summary>
internal readonly ref struct ResidualScales
{
    /// <summary>Gives the variables' units, and tells which the objective's rows leave linearly dependent.</summary>
    public required Metric Objective { get; init; }

    /// <summary>The size of the objective's slope along each variable, or empty if the rows show it.</summary>
    public ReadOnlySpan<double> Slopes { get; init; }

    /// <summary>For each variable, a slope of which the residual must be a small share however large the multipliers are. Zero or empty for none.</summary>
    public ReadOnlySpan<double> Steepest { get; init; }
}
