using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace CsgmDsl.Solving;

/// <summary>Publishes every solve that returns a result on the meter <c>CsgmDsl</c>, tagged with its status.</summary>
internal static class SolveMetrics
{
    private static readonly Meter Meter = new("CsgmDsl");

    private static readonly Histogram<double> Duration =
        Histograms.Create(Meter, "csgmdsl.solve.duration", "s", "The time that a solve took, reading its data included.", Histograms.Seconds);

    private static readonly Histogram<int> Evaluations =
        Histograms.Create(Meter, "csgmdsl.solve.evaluations", "{evaluation}", "The evaluations that a solve made.", Histograms.Counts);

    /// <summary>Stamps the result with the time since <paramref name="started"/>, and publishes it.</summary>
    public static SolveResult Record(in SolveResult result, long started)
    {
        TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
        if (Duration.Enabled || Evaluations.Enabled)
        {
            KeyValuePair<string, object?> status = new("csgmdsl.solve.status", result.Status.ToString());
            Duration.Record(elapsed.TotalSeconds, status);
            Evaluations.Record(result.Evaluations, status);
        }

        return result with { Elapsed = elapsed };
    }
}
