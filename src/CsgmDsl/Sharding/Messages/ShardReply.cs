using CsgmDsl.Proof;

namespace CsgmDsl.Sharding.Messages;

/// <summary>A shard's answer to a <see cref="ShardRequest"/>.</summary>
/// <param name="Fingerprints">A hash of each part's data, as it was loaded for this answer.</param>
/// <param name="Summary">What never changes, if it was asked for.</param>
/// <param name="Trial">All the shard's rows at the trial point.</param>
/// <param name="Rows">For each part, the rows that are sent.</param>
/// <param name="Kinked">At each point, the tangent of the rows of piecewise linear sums that the coordinator does not have.</param>
/// <param name="Curved">The same for the other sums, at each point and then at each probe.</param>
internal sealed record ShardReply(
    ulong[] Fingerprints, ShardSummary? Summary, TrialValues Trial, RowBatch[] Rows, Cut[] Kinked, Cut[] Curved);

/// <param name="Rows">The number of rows of each part.</param>
/// <param name="Sizes">The numbers stored in each part.</param>
/// <param name="IsNonNegative">Whether no term can be below zero.</param>
/// <param name="Factor">
/// The columns of the rows' triangular factor with its right-hand side or, above the dense limit, one row of column norms.
/// </param>
internal sealed record ShardSummary(int[] Rows, double[] Sizes, bool IsNonNegative, double[][] Factor);

/// <param name="Terms">The value of each term. A maximum of no rows is −∞.</param>
/// <param name="Slopes">The subgradient of each term that is a maximum, and otherwise nothing.</param>
/// <param name="Noise">How far rounding can move the sums.</param>
/// <param name="SlopeSizes">For each unknown, the sum of the sizes of the terms in the sums' subgradient.</param>
/// <param name="Violation">The largest violation of a constraint.</param>
/// <param name="Grade">How well the constraints are met.</param>
internal sealed record TrialValues(double[] Terms, double[][] Slopes, double Noise, double[] SlopeSizes, double Violation, Grade Grade);

/// <summary>Rows as their kernel reads them, which the coordinator can run because it has the same class.</summary>
/// <param name="Rows">Their numbers in the shard.</param>
/// <param name="Slots">The data of each.</param>
/// <param name="Uniforms">The data that they share.</param>
/// <param name="IsCutShort">Whether more rows would have been sent, but for the quota.</param>
internal sealed record RowBatch(int[] Rows, double[][] Slots, double[] Uniforms, bool IsCutShort)
{
    public static RowBatch Empty { get; } = new([], [], [], false);
}

/// <summary>A convex function's value and subgradient at some point.</summary>
internal sealed record Cut(double Value, double[] Slope)
{
    public bool IsFinite => double.IsFinite(Value) && Array.TrueForAll(Slope, double.IsFinite);
}
