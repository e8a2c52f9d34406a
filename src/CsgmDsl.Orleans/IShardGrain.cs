namespace CsgmDsl.Sharding;

/// <summary>One shard of one solve. The key is the solve's identity and the shard's number.</summary>
/// <remarks>
/// Each call returns within about a second, however long the work takes, so that a lost silo can be told from a slow one.
/// A result is the round's reply, or null while the work goes on, or empty if this activation has not been given the round.
/// </remarks>
[Alias("CsgmDsl.Shard")]
internal interface IShardGrain : IGrainWithStringKey
{
    /// <summary>Starts a round, unless it has been started.</summary>
    [Alias("Ask")]
    Task<byte[]?> AskAsync(string name, string argument, int number, int count, int round, [Immutable] byte[] request);

    [Alias("Collect")]
    Task<byte[]?> CollectAsync(int round);

    /// <summary>Stops any work, and frees the shard.</summary>
    [Alias("Release")]
    Task ReleaseAsync();
}
