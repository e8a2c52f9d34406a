namespace CsgmDsl.Sharding.Messages;

/// <summary>A host's shards, for the length of one solve. Disposing of it frees them.</summary>
internal interface IShardSession : IDisposable
{
    int Count { get; }

    /// <summary>Puts one request to each shard, and returns the replies in shard order.</summary>
    Task<ShardReply[]> AskAsync(ShardRequest[] requests, CancellationToken cancellation);
}
