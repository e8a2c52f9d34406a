using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ShardedFit;

/// <summary>Silos and a client in this process, which talk over free ports of loopback. In earnest, each silo is a process on a machine of its own.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly Stack<IHost> _hosts = new();

    public async Task<IClusterClient> StartAsync(int silos, Action<ISiloBuilder> configure)
    {
        int[] ports = FreePorts(2 * silos);
        var primary = new IPEndPoint(IPAddress.Loopback, ports[0]);
        for (int k = 0; k < silos; k++)
            await StartAsync(host => host.UseOrleans(silo => configure(silo.UseLocalhostClustering(ports[k], ports[silos + k], primary))));
        await StartAsync(host => host.UseOrleansClient(client => client.UseLocalhostClustering(ports[silos..])));
        return _hosts.Peek().Services.GetRequiredService<IClusterClient>();
    }

    /// <summary>The primary silo holds the membership table, so it stops last.</summary>
    public async ValueTask DisposeAsync()
    {
        while (_hosts.TryPop(out IHost? host))
        {
            await host.StopAsync();
            host.Dispose();
        }
    }

    private static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    private async Task StartAsync(Action<HostApplicationBuilder> configure)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        configure(builder);
        _hosts.Push(builder.Build());
        await _hosts.Peek().StartAsync();
    }
}
