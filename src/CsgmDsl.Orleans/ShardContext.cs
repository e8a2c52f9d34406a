namespace CsgmDsl.Sharding;

/// <summary>What a silo's factory is told about the shard that it must make.</summary>
public sealed class ShardContext
{
    internal ShardContext(int number, int count, string argument, IServiceProvider services, CancellationToken cancellationToken) =>
        (Number, Count, Argument, Services, CancellationToken) = (number, count, argument, services, cancellationToken);

    /// <summary>The shard's number, from 0 to <see cref="Count"/> − 1.</summary>
    public int Number { get; }

    /// <summary>The number of shards.</summary>
    public int Count { get; }

    /// <summary>The client's <see cref="OrleansShardOptions.Argument"/>. Check it as you would any input from a network.</summary>
    public string Argument { get; }

    /// <summary>The silo's services.</summary>
    public IServiceProvider Services { get; }

    /// <summary>Cancelled when the solve ends or is cancelled, and when the silo stops.</summary>
    public CancellationToken CancellationToken { get; }
}
