using System.Collections.Concurrent;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Sharding.Worker;

namespace CsgmDsl.Sharding;

/// <summary>Holds the shards that fit in a memory budget, and loads the others again in every round.</summary>
/// <remarks>Every round visits every shard, so the same ones stay: evicting the least recently used would miss every time.</remarks>
internal sealed class InProcessSession(int count, Func<int, CancellationToken, Task<object?>> load, long budget, int maxThreads) : IShardSession
{
    /// <summary>A load takes this many times the size of its packed rows: they themselves, and the user's objects at about twice as much.</summary>
    private const int LoadOverhead = 3;

    private readonly LoadedShard?[] _resident = new LoadedShard?[count];
    private readonly ConcurrentStack<LoadedShard> _spare = new();
    private readonly object _gate = new();
    private TaskCompletionSource? _loadEnded;
    private long _residentBytes;
    private long _largest;
    private int _loading;

    public int Count => count;

    /// <summary>How many loads may run at once. Until a shard with rows has been seen, their size is unknown.</summary>
    private int Loaders => _largest == 0 ? 1 : (int)Math.Clamp(budget / (LoadOverhead * _largest), 1, Math.Min(count, maxThreads));

    public async Task<ShardReply[]> AskAsync(ShardRequest[] requests, CancellationToken cancellation)
    {
        var replies = new ShardReply[count];
        int threadsEach = Math.Max(1, maxThreads / count);
        int next = -1;
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAll(Enumerable.Range(0, Math.Min(count, maxThreads)).Select(_ => Task.Run(WorkAsync, CancellationToken.None))).ConfigureAwait(false);
        return replies;

        async Task WorkAsync()
        {
            try
            {
                for (int shard; (shard = Interlocked.Increment(ref next)) < count;)
                {
                    replies[shard] = _resident[shard]?.Answer(requests[shard], threadsEach, failed.Token)
                        ?? await LoadAndAnswerAsync(shard, requests[shard], threadsEach, failed.Token).ConfigureAwait(false);
                }
            }
            catch
            {
                await failed.CancelAsync().ConfigureAwait(false);
                throw;
            }
        }
    }

    public void Dispose()
    {
        Array.Clear(_resident);
        _spare.Clear();
    }

    private async Task<ShardReply> LoadAndAnswerAsync(int number, ShardRequest request, int threads, CancellationToken cancellation)
    {
        await EnterAsync(cancellation).ConfigureAwait(false);
        LoadedShard? shard = null;
        try
        {
            _spare.TryPop(out LoadedShard? spare);
            shard = await LoadedShard.LoadAsync(number, load, request.Outline, spare, cancellation).ConfigureAwait(false);
            return shard.Answer(request, threads, cancellation);
        }
        finally
        {
            Leave(number, shard);
        }
    }

    private async Task EnterAsync(CancellationToken cancellation)
    {
        while (true)
        {
            Task turn;
            lock (_gate)
            {
                if (_loading < Loaders)
                {
                    _loading++;
                    return;
                }

                turn = (_loadEnded ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            await turn.WaitAsync(cancellation).ConfigureAwait(false);
        }
    }

    private void Leave(int number, LoadedShard? shard)
    {
        lock (_gate)
        {
            _loading--;
            _loadEnded?.SetResult();
            _loadEnded = null;
            if (shard is null)
                return;

            // A shard larger than any before needs more room for its loads, which the last residents give up.
            _largest = Math.Max(_largest, shard.BytesNeeded);
            long room = budget - (Loaders * LoadOverhead * _largest);
            for (int last = count - 1; last >= 0 && _residentBytes > Math.Max(room, 0); last--)
                (_residentBytes, _resident[last]) = (_residentBytes - (_resident[last]?.BytesHeld ?? 0), null);
            if (_residentBytes + shard.BytesHeld <= room)
                (_residentBytes, _resident[number]) = (_residentBytes + shard.BytesHeld, shard);
            else if (_spare.Count < Loaders)
                _spare.Push(shard);
        }
    }
}
