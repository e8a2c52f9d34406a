using System.Numerics;
using FilterDesign;

namespace CsgmDsl.Samples.Tests;

public class FilterDesignTests
{
    // Chebyshev's alternation theorem: a series of n cosines is the best one exactly when its error
    // reaches its largest size at n + 1 frequencies or more, with alternating signs.
    [Theory]
    [InlineData(20, 0.2, 0.26, 10)]
    [InlineData(6, 0.1, 0.2, 1)]
    [InlineData(32, 0.3, 0.33, 0.5)]
    public void The_ripple_alternates(int order, double passEdge, double stopEdge, double stopWeight)
    {
        var filter = new LowPassFilter(order, new Band(0, passEdge, 1, 1), new Band(stopEdge, 0.5, 0, stopWeight));
        SolveResult result = filter.Solve();

        double[] taps = filter.Taps;
        double[] errors = [.. filter.Grid.Select(point => point.Band.Weight * (Response(taps, point.Frequency) - point.Band.Gain))];
        int[] signs = [.. errors.Where(error => Math.Abs(error) > (1 - 1e-5) * result.Value).Select(error => Math.Sign(error))];
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(result.Value, errors.Max(Math.Abs), 1e-12);
        Assert.InRange(1 + signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second), order + 2, order + 3);
    }

    [Fact]
    public async Task Prints_the_ripple_that_HiGHS_finds_and_saves_the_plot()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("FilterDesign");

        output.AssertSuccess();
        Assert.Equal(0.0129085294132, output.NumberAfter("Optimal: value"), 0.01 * 1e-8);
        sample.AssertPlot("filter.png");
    }

    /// <summary>The Fourier transform of the taps, with the filter's delay taken out.</summary>
    private static double Response(double[] taps, double frequency) =>
        taps.Select((tap, k) => Complex.FromPolarCoordinates(tap, -2 * Math.PI * frequency * (k - taps.Length / 2))).Aggregate(Complex.Add).Real;
}
