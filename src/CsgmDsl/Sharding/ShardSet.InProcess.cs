using System.Diagnostics.CodeAnalysis;
using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding;

/// <summary>Makes sets of shards that live in this process.</summary>
[SuppressMessage("ApiDesign", "RS0026:Do not add multiple public overloads with optional parameters", Justification = "They differ in a required parameter.")]
public static class ShardSet
{
    /// <summary>Shards that are loaded when they are needed, so that together they may be larger than memory.</summary>
    /// <param name="count">The number of shards.</param>
    /// <param name="load">Makes a shard from its number. It is called from several threads, and must give the same data each time.</param>
    /// <param name="memoryBudget">
    /// The bytes that a solve may spend on shards. Those that do not fit are loaded again in every round. One is always loaded, whatever
    /// its size. The default is half of the memory that the process can have.
    /// </param>
    public static ShardSet<TObjective> InProcess<TObjective>(int count, Func<int, TObjective> load, long? memoryBudget = null)
        where TObjective : class, IObjective
    {
        ArgumentNullException.ThrowIfNull(load);
        return InProcess(count, (shard, _) => Task.FromResult(load(shard)), memoryBudget);
    }

    /// <inheritdoc cref="InProcess{TObjective}(int, Func{int, TObjective}, long?)"/>
    public static ShardSet<TObjective> InProcess<TObjective>(int count, Func<int, CancellationToken, Task<TObjective>> load, long? memoryBudget = null)
        where TObjective : class, IObjective
    {
        ArgumentNullException.ThrowIfNull(load);
        ArgumentOutOfRangeException.ThrowIfNegative(memoryBudget ?? 0, nameof(memoryBudget));
        return new Local<TObjective>(count, load, memoryBudget ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2));
    }

    private sealed class Local<TObjective>(int count, Func<int, CancellationToken, Task<TObjective>> load, long memoryBudget) : ShardSet<TObjective>(count)
        where TObjective : class, IObjective
    {
        private protected override IShardSession Open(int maxThreads) =>
            new InProcessSession(Count, async (shard, cancellation) => await load(shard, cancellation).ConfigureAwait(false), memoryBudget, maxThreads);
    }
}
