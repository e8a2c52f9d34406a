using CsgmDsl;
using CsgmDsl.Sharding;
using ShardedFit;

const int Silos = 3;
const int Shards = 12;
const int RowsEach = 100_000;
const double Tau = 0.9;

DirectoryInfo folder = Directory.CreateTempSubdirectory("ShardedFit");
string FileOf(int shard) => Path.Combine(folder.FullName, $"deliveries-{shard}.bin");
using var cancellation = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    cancellation.Cancel();
};

try
{
    Console.WriteLine($"Writing {Shards * RowsEach:N0} deliveries to {Shards} files, and starting {Silos} silos on loopback.");
    for (int shard = 0; shard < Shards; shard++)
        Delivery.Generate(FileOf(shard), RowsEach, seed: shard);

    // Every silo can make any shard from its number.
    await using var cluster = new LocalCluster();
    IClusterClient client = await cluster.StartAsync(Silos, silo => silo.AddShards("deliveries", shard => new DeliveryFit(Delivery.Read(FileOf(shard.Number)), Tau)));

    // The client's own instance has no rows. It receives the answer.
    var fit = new DeliveryFit([], Tau);
    ShardSet<DeliveryFit> shards = client.GetShards<DeliveryFit>("deliveries", Shards);
    SolveResult result = await shards.SolveAsync(fit, new SolveOptions { Progress = new RoundPrinter() }, cancellation.Token);

    Console.WriteLine($"""

        {result}
        {shards.BytesMoved / 1e6:0.00} MB travelled, of {folder.GetFiles().Sum(file => file.Length) / 1e6:0.0} MB of data.

        {Tau:0%} of deliveries arrive within:
          Base    {fit.Base,7:0.000} minutes
          PerKm   {fit.PerKm,7:0.000} minutes
          PerStop {fit.PerStop,7:0.000} minutes
          InRain  {fit.InRain,7:0.000} minutes
        """);
    return result.Status == SolveStatus.Optimal ? 0 : 1;
}
finally
{
    folder.Delete(recursive: true);
}

/// <summary>Unlike <see cref="Progress{T}"/>, it prints at once, and so in order.</summary>
internal sealed class RoundPrinter : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => Console.WriteLine($"round {value.Evaluations,2}  {value.Stage,-6}  loss {value.Value,16:N4}  at least {value.LowerBound:N4}");
}
