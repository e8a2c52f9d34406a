using System.Globalization;
using System.Net;
using CsgmDsl.Sharding;
using CsgmDsl.Tests.Sharding;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace CsgmDsl.Tests.Clusters;

/// <summary>A silo process. It prints what its factories do, and ends when its input closes, so that it never outlives a test.</summary>
internal static class Silo
{
    public const int Columns = 5;
    public const int Count = 12;

    public static Row[][] Shards { get; } = Tables.Cut(Tables.SortedWithDummy(20_000, Columns), Count);

    /// <param name="args">The cluster's name, the silo's port, its gateway's port, and the primary silo's port or the address of Redis.</param>
    public static async Task Main(string[] args)
    {
        (string cluster, int siloPort, int gatewayPort) = (args[0], int.Parse(args[1], CultureInfo.InvariantCulture), int.Parse(args[2], CultureInfo.InvariantCulture));
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo =>
        {
            // With Redis the silo is told its ports but no address, which leaves that to AddShards.
            if (int.TryParse(args[3], out int primaryPort))
                silo.UseLocalhostClustering(siloPort, gatewayPort, new IPEndPoint(IPAddress.Loopback, primaryPort));
            else
                silo.UseRedisClustering(redis => redis.ConfigurationOptions = ConfigurationOptions.Parse(args[3]));
            silo.Configure<EndpointOptions>(endpoints => (endpoints.SiloPort, endpoints.GatewayPort) = (siloPort, gatewayPort));
            silo.Configure<ClusterOptions>(options => (options.ClusterId, options.ServiceId) = (cluster, cluster));
            silo.Configure<ClusterMembershipOptions>(options =>
            {
                options.MinProbeTimeout = options.MaxProbeTimeout = options.ProbeTimeout = TimeSpan.FromSeconds(2);
                options.NumMissedProbesLimit = 3;
                (options.ExtendProbeTimeoutDuringDegradation, options.EnableIndirectProbes) = (false, false);
            });
            silo.AddShards("quantile", LoadAsync);
            silo.AddShards("logistic", shard => new Logistic(Shards[shard.Number], Columns));
            silo.AddShards("minimax", shard => new Minimax(Shards[shard.Number], Columns));
        });
        using IHost host = builder.Build();
        await host.StartAsync();
        Console.WriteLine($"ready {host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint.Address}");
        await Console.In.ReadToEndAsync();
        Environment.Exit(0);
    }

    private static async Task<Quantile> LoadAsync(ShardContext shard)
    {
        Console.WriteLine($"load {shard.Argument}");
        Row[] rows = Shards[shard.Number];
        switch (shard.Argument)
        {
            case "hang":
                await Task.Delay(Timeout.Infinite, shard.CancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                Console.WriteLine("cancelled");
                break;
            case "slow" when shard.Number == 0:
                await Task.Delay(TimeSpan.FromSeconds(2.5));
                break;
            case "bad" when shard.Number == 7:
                rows = [.. rows[..3], rows[3] with { Y = double.PositiveInfinity }];
                break;
            case "throw" when shard.Number == 2:
                throw new FileNotFoundException("There is no such file.");
        }

        return new Quantile(rows, Columns, tau: shard.Argument == "upper" ? 0.9 : 0.5);
    }
}
