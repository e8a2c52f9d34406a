namespace CsgmDsl.Sharding.Messages;

/// <summary>
/// What a shard is asked in one round. It holds all that the answer depends on, so a shard that is loaded afresh answers the same.
/// </summary>
/// <param name="Outline">What the shard must agree with.</param>
/// <param name="Points">The trial point, and then other points at which cuts are wanted.</param>
/// <param name="Probes">Further points at which cuts of the curved rows are wanted.</param>
/// <param name="From">
/// The point from which the trial point is a step, to ask for the kinks on the way; or empty, to ask for the nearest.
/// </param>
/// <param name="Rows">For each part, the rows that are wanted.</param>
/// <param name="Fixed">The variables that have only one value, in order. The feasibility test counts them as data.</param>
/// <param name="WantsSummary">Whether the reply should have its <see cref="ShardReply.Summary"/>.</param>
internal sealed record ShardRequest(
    Outline Outline, double[][] Points, double[][] Probes, double[] From, RowQuery[] Rows, int[] Fixed, bool WantsSummary);

/// <param name="Known">The rows that the coordinator has. They are not sent again, and are left out of the cuts.</param>
/// <param name="Quota">The most rows to send.</param>
internal sealed record RowQuery(int[] Known, int Quota);
