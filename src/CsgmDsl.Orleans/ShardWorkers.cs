namespace CsgmDsl.Sharding;

/// <summary>Runs a silo's shards, one a core. They get threads of their own, since a silo whose thread pool is busy misses its probes and is voted dead.</summary>
internal sealed class ShardWorkers : IDisposable
{
    private readonly SemaphoreSlim _cores = new(Environment.ProcessorCount);

    public async Task<byte[]> RunAsync(Func<byte[]> work, CancellationToken cancellation)
    {
        await _cores.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            return await Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default).ConfigureAwait(false);
        }
        finally
        {
            _cores.Release();
        }
    }

    public void Dispose() => _cores.Dispose();
}
