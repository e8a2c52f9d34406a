using System.Diagnostics;
using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding.Coordinator;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding;

/// <summary>The rows of an objective, split among numbered shards. Each shard is an instance of the objective that holds some of the rows.</summary>
/// <remarks>A set holds no data between solves, and any number of solves may use it at once.</remarks>
/// <typeparam name="TObjective">A class marked <see cref="ObjectiveAttribute"/>.</typeparam>
public abstract class ShardSet<TObjective>
    where TObjective : class, IObjective
{
    private long _bytesMoved;

    private protected ShardSet(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        Count = count;
    }

    /// <summary>The number of shards.</summary>
    public int Count { get; }

    /// <summary>The bytes of requests and replies that the solves of this set have sent between processes so far.</summary>
    public long BytesMoved => Interlocked.Read(ref _bytesMoved);

    /// <summary>Solves the objective as if it held the rows of all the shards. One evaluation is one round of calls to every shard.</summary>
    /// <param name="objective">
    /// An instance with none of the shards' rows. Its variables give the start and receive the best point. Whatever does have rows in it,
    /// such as a penalty or a constraint on the variables, is counted once, and must be the same in every shard.
    /// </param>
    /// <param name="options">Tolerances and limits, or null for the defaults.</param>
    /// <param name="cancellationToken">Stops the shards, and ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ObjectiveDataException">Some data cannot be used, disagrees with <paramref name="objective"/>, or changed between two loads.</exception>
    /// <exception cref="ShardException">A shard could not be loaded or reached.</exception>
    /// <exception cref="NotSupportedException">The objective is of a kind that cannot be solved over shards.</exception>
    public Task<SolveResult> SolveAsync(TObjective objective, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        long started = Stopwatch.GetTimestamp();
        ArgumentNullException.ThrowIfNull(objective);
        SolveOptions given = options ?? SolveOptions.Default;
        given.Validate();

        // The coordinator computes between rounds and waits during them, so it gets a thread of its own.
        return Task.Factory.StartNew(
            () =>
            {
                using IShardSession session = Open(given.MaxThreads ?? Environment.ProcessorCount);
                return ShardedSolve.Run(objective, session, given, started, cancellationToken);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    internal void CountBytes(long bytes) => Interlocked.Add(ref _bytesMoved, bytes);

    private protected abstract IShardSession Open(int maxThreads);
}
