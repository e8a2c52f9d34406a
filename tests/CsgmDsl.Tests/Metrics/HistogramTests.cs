using System.Diagnostics.Metrics;

namespace CsgmDsl.Tests.Metrics;

public partial class HistogramTests
{
    [Fact]
    public void Solves_a_factor_of_ten_apart_fall_in_different_buckets()
    {
        new Distance().Solve();
        Histogram<double>? duration = null;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) => duration ??= instrument.Name == "csgmdsl.solve.duration" ? (Histogram<double>)instrument : null;
        listener.Start();

        IReadOnlyList<double> boundaries = duration?.Advice?.HistogramBucketBoundaries ?? [];
        double[] seconds = [2e-5, 2e-4, 0.002, 0.02, 0.2, 2, 20, 200];
        Assert.Distinct(seconds.Select(time => boundaries.Count(boundary => boundary < time)));
    }

    [Objective]
    private sealed partial class Distance
    {
        [Variable] public double X { get; set; }

        [SumOfAbs] private double Error => X - 3;
    }
}
