using System.Net;
using CsgmDsl.CompilerServices;
using CsgmDsl.Sharding.Messages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;

namespace CsgmDsl.Sharding;

/// <summary>Hosts shards on Orleans silos, and solves over them from a client.</summary>
public static class OrleansShards
{
    /// <summary>Lets this silo hold shards. Orleans may place any shard on any silo, so every silo must register the same factory.</summary>
    /// <remarks>A silo whose address is not configured will listen on loopback only.</remarks>
    /// <param name="silo">The silo.</param>
    /// <param name="name">The name by which clients ask for these shards.</param>
    /// <param name="load">Makes a shard. It is called once a solve, and again after a silo is lost, when it must give the same data.</param>
    public static ISiloBuilder AddShards<TObjective>(this ISiloBuilder silo, string name, Func<ShardContext, TObjective> load)
        where TObjective : class, IObjective
    {
        ArgumentNullException.ThrowIfNull(load);
        return silo.AddShards<TObjective>(name, shard => Task.FromResult(load(shard)));
    }

    /// <inheritdoc cref="AddShards{TObjective}(ISiloBuilder, string, Func{ShardContext, TObjective})"/>
    public static ISiloBuilder AddShards<TObjective>(this ISiloBuilder silo, string name, Func<ShardContext, Task<TObjective>> load)
        where TObjective : class, IObjective
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(load);
        if (silo.Services.Any(service => !service.IsKeyedService && service.ImplementationInstance is ShardFactory known && known.Name == name))
            throw new ArgumentException($"Shards called {name} have already been added to this silo.", nameof(name));
        silo.Services.AddSingleton(new ShardFactory(name, async shard => await load(shard).ConfigureAwait(false)));
        silo.Services.TryAddSingleton<ShardWorkers>();
        return silo.Configure<EndpointOptions>(endpoints =>
        {
            if (endpoints.AdvertisedIPAddress is null)
                endpoints.AdvertisedIPAddress = IPAddress.Loopback;
        });
    }

    /// <summary>The shards that the cluster's silos have added under a name.</summary>
    /// <param name="cluster">A cluster client, or a silo's grain factory.</param>
    /// <param name="name">The name given to <c>AddShards</c>.</param>
    /// <param name="count">The number of shards.</param>
    /// <param name="options">The factory's argument and the limit on retries, or null for the defaults.</param>
    public static ShardSet<TObjective> GetShards<TObjective>(this IGrainFactory cluster, string name, int count, OrleansShardOptions? options = null)
        where TObjective : class, IObjective
    {
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentException.ThrowIfNullOrEmpty(name);
        options ??= new OrleansShardOptions();
        ArgumentNullException.ThrowIfNull(options.Argument);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.RetryFor, TimeSpan.Zero);
        return new Remote<TObjective>(cluster, name, count, options);
    }

    private sealed class Remote<TObjective>(IGrainFactory cluster, string name, int count, OrleansShardOptions options) : ShardSet<TObjective>(count)
        where TObjective : class, IObjective
    {
        private protected override IShardSession Open(int maxThreads) => new OrleansSession(cluster, name, Count, options, CountBytes);
    }
}
