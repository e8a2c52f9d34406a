using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>
/// What one round found at its trial point, summed over the shards. Folded rows are those of sums that the coordinator does not keep.
/// </summary>
internal sealed class Evaluation
{
    public required double[] Point { get; init; }

    /// <summary>The whole objective, or +∞ where it is not finite.</summary>
    public required double Value { get; init; }

    /// <summary>A subgradient of the whole objective, as long as no row is kept.</summary>
    public required double[] Gradient { get; init; }

    public required Grade Grade { get; init; }

    /// <summary>How far rounding can move the shards' sums.</summary>
    public required double Noise { get; init; }

    /// <summary>For each unknown, the sum of the sizes of the terms in the subgradient of the shards' sums.</summary>
    public required double[] SlopeSizes { get; init; }

    /// <summary>
    /// The tangent of the folded rows of piecewise linear sums, or null if there are none. It changes with the rows that are kept.
    /// </summary>
    public Cut? Kinked { get; set; }

    /// <summary>The same for the other sums.</summary>
    public Cut? Curved { get; set; }

    /// <summary>The tangents of the curved rows at the probes around the point.</summary>
    public (double[] Point, Cut? Cut)[] Probes { get; set; } = [];

    /// <summary>The evaluation as the judge takes it.</summary>
    public Reading Reading { get; } = new();

    /// <summary>Whether a model can be built around it.</summary>
    public bool IsUsable => double.IsFinite(Value + Noise + SlopeSizes.Sum()) && Kinked?.IsFinite != false && Curved?.IsFinite != false;

    public bool IsFeasible => Grade >= Grade.Tolerable && double.IsFinite(Value);
}
