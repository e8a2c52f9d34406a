namespace CsgmDsl.Sharding;

/// <summary>How a client uses the shards of a cluster.</summary>
public sealed class OrleansShardOptions
{
    /// <summary>Passed to the factory as <see cref="ShardContext.Argument"/>, to choose a data set or a parameter. The default is empty.</summary>
    public string Argument { get; init; } = "";

    /// <summary>
    /// How long a shard may stay out of reach before the solve ends with a <see cref="ShardException"/>. It must cover the time that Orleans
    /// takes to declare a silo dead. A shard that is slow to load is not out of reach. The default is three minutes.
    /// </summary>
    public TimeSpan RetryFor { get; init; } = TimeSpan.FromMinutes(3);
}
