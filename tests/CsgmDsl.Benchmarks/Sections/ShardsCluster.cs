using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using CsgmDsl.Sharding;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>Silo processes on free ports of loopback, and a client of them. A silo ends when its input closes.</summary>
internal sealed class ShardsCluster : IDisposable
{
    private const string Name = "median";

    private readonly List<Process> _silos = [];
    private readonly IHost _client;

    public ShardsCluster(int count)
    {
        int[] ports = [.. Enumerable.Range(0, 2 * count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).Select(Listen).ToArray().Select(Close)];
        for (int k = 0; k < count; k++)
        {
            ProcessStartInfo start = ShardsSection.Self("silo", $"{ports[k]}", $"{ports[count + k]}", $"{ports[0]}");
            start.RedirectStandardInput = start.RedirectStandardOutput = true;
            _silos.Add(Process.Start(start)!);
            _ = _silos[k].StandardOutput.ReadLine() ?? throw new BenchmarkException("A silo did not start.");
        }

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        _client = builder.UseOrleansClient(client => client.UseLocalhostClustering(ports[count..])).Build();
        _client.Start();
    }

    public static void RunSilo(int siloPort, int gatewayPort, int primaryPort)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo.UseLocalhostClustering(siloPort, gatewayPort, new IPEndPoint(IPAddress.Loopback, primaryPort)).AddShards(Name, shard =>
        {
            int rows = int.Parse(shard.Argument, CultureInfo.InvariantCulture);
            return ShardedMedianFit.Generate((long)shard.Number * rows, rows);
        }));
        builder.Build().Start();
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Environment.Exit(0);
    }

    public ShardSet<ShardedMedianFit> Shards(int count, int rowsEach) =>
        _client.Services.GetRequiredService<IClusterClient>().GetShards<ShardedMedianFit>(Name, count, new OrleansShardOptions { Argument = $"{rowsEach}" });

    public void Dispose()
    {
        _client.Dispose();
        _silos.ForEach(silo => silo.StandardInput.Close());
    }

    private static TcpListener Listen(TcpListener listener)
    {
        listener.Start();
        return listener;
    }

    private static int Close(TcpListener listener)
    {
        using (listener)
            return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
