using CsgmDsl.Sharding.Messages;
using CsgmDsl.Sharding.Worker;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Placement;

namespace CsgmDsl.Sharding;

/// <summary>Holds one shard for one solve. It has no state that it could not load again, so Orleans may reactivate it anywhere.</summary>
/// <remarks>Shards are activated all at once, before any silo's load shows, so they are placed by count.</remarks>
[Reentrant]
[ActivationCountBasedPlacement]
[GrainType("csgmdsl.shard")]
internal sealed partial class ShardGrain(IEnumerable<ShardFactory> factories, IServiceProvider services, ILogger<ShardGrain> logger) : Grain, IShardGrain, IDisposable
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _released = new();
    private Task<byte[]> _work = Task.FromResult<byte[]>([]);
    private LoadedShard? _shard;
    private int _round;

    public Task<byte[]?> AskAsync(string name, string argument, int number, int count, int round, byte[] request)
    {
        if (round > _round)
            (_round, _work) = (round, AnswerAsync(_work, name, new ShardContext(number, count, argument, services, _released.Token), request));
        return CollectAsync(round);
    }

    public async Task<byte[]?> CollectAsync(int round)
    {
        if (round != _round)
            return [];
        Task<byte[]> work = _work;
        return await Task.WhenAny(work, Task.Delay(LongestCall)) == work ? await work : null;
    }

    public async Task ReleaseAsync()
    {
        DeactivateOnIdle();
        await _released.CancelAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => _released.CancelAsync();

    public void Dispose() => _released.Dispose();

    private async Task<byte[]> AnswerAsync(Task previous, string name, ShardContext context, byte[] bytes)
    {
        await previous;
        try
        {
            ShardFactory factory = factories.FirstOrDefault(known => known.Name == name)
                ?? throw new ShardException(context.Number, $"was placed on a silo that has no shards called {name}. Call AddShards with that name on every silo.");
            return await services.GetRequiredService<ShardWorkers>().RunAsync(() => Answer(factory, context, bytes), context.CancellationToken);
        }
        catch (Exception) when (context.CancellationToken.IsCancellationRequested)
        {
            return [];
        }
        catch (Exception failure)
        {
            LogFailure(logger, failure, context.Number, name);
            return Wire.Write(failure);
        }
    }

    /// <summary>This runs on a thread of its own, one round at a time.</summary>
    private byte[] Answer(ShardFactory factory, ShardContext context, byte[] bytes)
    {
        ShardRequest request = Wire.ReadRequest(bytes);
        _shard ??= LoadedShard.LoadAsync(context.Number, (_, _) => factory.Load(context), request.Outline, spare: null, context.CancellationToken).GetAwaiter().GetResult();
        return Wire.Write(_shard.Answer(request, threads: 1, context.CancellationToken));
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "Shard {Number} of {Name} could not answer.")]
    private static partial void LogFailure(ILogger logger, Exception failure, int number, string name);
}
