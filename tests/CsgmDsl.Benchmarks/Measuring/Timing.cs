using System.Diagnostics;

namespace CsgmDsl.Benchmarks.Measuring;

internal static class Timing
{
    /// <summary>The median seconds of a call, once tiered compilation has had time to finish with it.</summary>
    public static double Warm(Action call)
    {
        Repeat(call, leastCalls: 2, TimeSpan.FromSeconds(1.5));
        return Median(Repeat(call, leastCalls: 5, TimeSpan.FromSeconds(1)));
    }

    /// <summary>The median seconds of a few calls, for code that is compiled already. A slow call is made once.</summary>
    public static double Brief(Action call)
    {
        double first = Once(call);
        return first > 0.25 ? first : Median([first, .. Repeat(call, leastCalls: 2, TimeSpan.FromMilliseconds(30))]);
    }

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());

    public static double Once(Action call)
    {
        long start = Stopwatch.GetTimestamp();
        call();
        return (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency;
    }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static List<double> Repeat(Action call, int leastCalls, TimeSpan leastTime)
    {
        List<double> seconds = [];
        for (var clock = Stopwatch.StartNew(); seconds.Count < leastCalls || clock.Elapsed < leastTime;)
            seconds.Add(Once(call));
        return seconds;
    }
}
