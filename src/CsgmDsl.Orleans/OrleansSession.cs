using System.Diagnostics;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding;

/// <summary>The grains of one solve. A call that fails is simply made again: Orleans finds the grain a new silo, and the grain loads its shard there.</summary>
internal sealed class OrleansSession(IGrainFactory cluster, string name, int count, OrleansShardOptions options, Action<long> countBytes) : IShardSession
{
    /// <summary>A shard that loses one round this often is taken to be what brings its silos down.</summary>
    private const int MaxReactivations = 8;

    /// <summary>The first call that takes longer than this is made again. Each further one gets as much more, in case it is only the reply that is large.</summary>
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly Guid _solve = Guid.NewGuid();
    private int _round;

    public int Count => count;

    public async Task<ShardReply[]> AskAsync(ShardRequest[] requests, CancellationToken cancellation)
    {
        int round = ++_round;
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        return await Task.WhenAll(requests.Select(async (request, shard) =>
        {
            try
            {
                return Wire.ReadReply(await AskAsync(shard, round, Wire.Write(request), failed.Token).ConfigureAwait(false), shard);
            }
            catch
            {
                await failed.CancelAsync().ConfigureAwait(false);
                throw;
            }
        })).ConfigureAwait(false);
    }

    /// <summary>A grain that this does not reach is freed when Orleans collects it as idle.</summary>
    public void Dispose()
    {
        if (_round > 0)
            Task.WaitAny([Task.WhenAll(Enumerable.Range(0, count).Select(async shard => await Grain(shard).ReleaseAsync().ConfigureAwait(false)))], CallTimeout);
    }

    private IShardGrain Grain(int shard) => cluster.GetGrain<IShardGrain>(FormattableString.Invariant($"{_solve:N}/{shard}"));

    private async Task<byte[]> AskAsync(int shard, int round, byte[] request, CancellationToken cancellation)
    {
        (bool isStarted, int failures, int reactivations, long reached) = (false, 0, 0, Stopwatch.GetTimestamp());
        while (true)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                countBytes(isStarted ? 0 : request.Length);
                Task<byte[]?> call = isStarted ? Grain(shard).CollectAsync(round) : Grain(shard).AskAsync(name, options.Argument, shard, count, round, request);
                byte[]? reply = await call.WaitAsync(CallTimeout * (1 + failures), cancellation).ConfigureAwait(false);
                countBytes(reply?.Length ?? 0);
                if (reply is { Length: > 0 })
                    return reply;
                (isStarted, failures, reached) = (reply is null, 0, Stopwatch.GetTimestamp());
                if (!isStarted && ++reactivations > MaxReactivations)
                    throw new ShardException(shard, FormattableString.Invariant($"was lost {reactivations} times in one round. Its silos may be running out of memory."));
            }
            catch (Exception failure) when (failure is not ShardException && !cancellation.IsCancellationRequested)
            {
                TimeSpan waited = Stopwatch.GetElapsedTime(reached);
                failures += failure is TimeoutException ? 1 : 0;
                if (waited >= options.RetryFor)
                    throw new ShardException(shard, FormattableString.Invariant($"could not be reached for {waited.TotalSeconds:0.#} s: {failure.Message}"), failure);
                await Task.Delay(RetryDelay, cancellation).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is not (ShardException or OperationCanceledException))
            {
                throw new OperationCanceledException(cancellation);
            }
        }
    }
}
