using System.Net;
using System.Net.Sockets;
using CsgmDsl;
using CsgmDsl.Sharding;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

// The numbers 0 to 999 lie 250,000 in all from their median. Both hosts must find that.
static Median Shard(int number) => new([.. Enumerable.Range(250 * number, 250).Select(value => (double)value)]);

int siloPort;
using (var free = new TcpListener(IPAddress.Loopback, 0))
{
    free.Start();
    siloPort = ((IPEndPoint)free.LocalEndpoint).Port;
}

HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
builder.UseOrleans(silo => silo.UseLocalhostClustering(siloPort, gatewayPort: 0).AddShards("numbers", shard => Shard(shard.Number)));
using IHost host = builder.Build();
await host.StartAsync();
SolveResult local = await ShardSet.InProcess(4, Shard).SolveAsync(new Median([]));
SolveResult remote = await host.Services.GetRequiredService<IGrainFactory>().GetShards<Median>("numbers", 4).SolveAsync(new Median([]));
await host.StopAsync();
Console.WriteLine($"{local.Status} {local.Value:F1}, {remote.Status} {remote.Value:F1}");

[Objective]
internal sealed partial class Median(double[] values)
{
    [Variable] public double Centre { get; set; }

    [SumOfAbs(Over = nameof(values))] private double Distance(double value) => value - Centre;
}
