using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using CsgmDsl.Sharding;
using CsgmDsl.Tests.Sharding;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace CsgmDsl.Tests.Clusters;

/// <summary>Silo processes on free ports of loopback, and a client of them.</summary>
internal sealed class Cluster : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private IHost? _client;

    public List<SiloProcess> Silos { get; } = [];

    public IClusterClient Client => _client!.Services.GetRequiredService<IClusterClient>();

    /// <summary>Without Redis, the first silo holds the membership table.</summary>
    public static async Task<Cluster> StartAsync(int count, string? redis = null)
    {
        var cluster = new Cluster();
        try
        {
            await cluster.JoinAsync($"test-{Guid.NewGuid():N}", count, redis);
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    public static async Task UntilAsync(Func<bool> holds)
    {
        for (long started = Stopwatch.GetTimestamp(); !holds(); await Task.Delay(20))
            Assert.True(Stopwatch.GetElapsedTime(started) < Patience, "The silos did not get there in time.");
    }

    public ShardSet<Quantile> Quantiles(string argument, TimeSpan? retryFor = null) =>
        Client.GetShards<Quantile>("quantile", Silo.Count, new OrleansShardOptions { Argument = argument, RetryFor = retryFor ?? Patience });

    public int Printed(string line) => Silos.Sum(silo => silo.Printed(line));

    public void Dispose()
    {
        _client?.Dispose();
        Silos.ForEach(silo => silo.Dispose());
    }

    private static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    private async Task JoinAsync(string name, int count, string? redis)
    {
        int[] ports = FreePorts(2 * count);
        for (int k = 0; k < count; k++)
        {
            Silos.Add(new SiloProcess(name, $"{ports[k]}", $"{ports[count + k]}", redis ?? $"{ports[0]}"));
            if (k == 0 || k == count - 1)
                await UntilAsync(() => Silos.TrueForAll(silo => silo.IsReady));
        }

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleansClient(client =>
        {
            if (redis is null)
                client.UseLocalhostClustering(ports[count..]);
            else
                client.UseRedisClustering(options => options.ConfigurationOptions = ConfigurationOptions.Parse(redis));
            client.Configure<ClusterOptions>(options => (options.ClusterId, options.ServiceId) = (name, name));
        });
        _client = builder.Build();
        await _client.StartAsync();
    }
}

internal sealed class SiloProcess : IDisposable
{
    private readonly ConcurrentQueue<string?> _lines = new();
    private readonly Process _process;

    public SiloProcess(params string[] args)
    {
        _process = Process.Start(new ProcessStartInfo("dotnet", [typeof(Silo).Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public bool IsReady => _process.HasExited
        ? throw new InvalidOperationException($"A silo ended: {string.Join('\n', _lines)}")
        : _lines.Any(line => line?.StartsWith("ready", StringComparison.Ordinal) == true);

    public int Printed(string line) => _lines.Count(printed => printed == line);

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
