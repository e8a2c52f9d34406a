namespace CsgmDsl.Sharding;

/// <summary>A shard could not be loaded or reached. The variables hold the best point that was found before that.</summary>
public sealed class ShardException : Exception
{
    internal ShardException(int shard, string problem, Exception? inner = null)
        : base(FormattableString.Invariant($"Shard {shard} {problem}"), inner) => (Shard, Problem) = (shard, problem);

    /// <summary>The zero-based number of the shard.</summary>
    public int Shard { get; }

    internal string Problem { get; }
}
