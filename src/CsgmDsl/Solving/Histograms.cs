using System.Diagnostics.Metrics;

namespace CsgmDsl.Solving;

/// <summary>Creates histograms with buckets that suit a solve. An exporter's default ones put everything under 5 in one bucket.</summary>
internal static class Histograms
{
    public static double[] Seconds => [1e-5, 3e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300];

    public static int[] Counts => [10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000];

    public static Histogram<T> Create<T>(Meter meter, string name, string unit, string description, T[] buckets)
        where T : struct =>
#if NET9_0_OR_GREATER
        meter.CreateHistogram(name, unit, description, tags: null, new InstrumentAdvice<T> { HistogramBucketBoundaries = buckets });
#else
        meter.CreateHistogram<T>(name, unit, description);
#endif
}
