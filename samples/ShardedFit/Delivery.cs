using System.Runtime.InteropServices;

namespace ShardedFit;

/// <summary>One row of the data, and the files that hold such rows.</summary>
internal readonly record struct Delivery(double Km, double Stops, double Rain, double Minutes)
{
    /// <summary>Makes up a file of deliveries, whose delay is exponential and grows with the distance.</summary>
    public static void Generate(string path, int count, int seed)
    {
        var random = new Random(seed);
        var deliveries = new Delivery[count];
        for (int i = 0; i < count; i++)
        {
            (double km, int stops, int rain) = (10 * random.NextDouble(), random.Next(5), random.Next(4) == 0 ? 1 : 0);
            double delay = -Math.Log(1 - random.NextDouble()) * (2 + (0.5 * km));
            deliveries[i] = new Delivery(km, stops, rain, 10 + (3 * km) + (4 * stops) + (6 * rain) + delay);
        }

        File.WriteAllBytes(path, MemoryMarshal.AsBytes(deliveries.AsSpan()));
    }

    public static Delivery[] Read(string path) => MemoryMarshal.Cast<byte, Delivery>(File.ReadAllBytes(path)).ToArray();
}
