using CsgmDsl.Methods.Dilation;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Tests.Methods;

public sealed class DilationTests
{
    [Fact]
    public void Space_dilation_follows_a_narrow_valley()
    {
        var valley = new HandWritten(2, (x, g) =>
        {
            (double across, double along) = (x[0] - x[1] < 0 ? -1e4 : 1e4, x[0] + x[1] < 2 ? -1 : 1);
            (g[0], g[1]) = (across + along, along - across);
            return (across * (x[0] - x[1])) + (along * (x[0] + x[1] - 2));
        });
        var identity = new Metric();
        identity.Reset(2);
        var method = new SpaceDilation();
        double[] gradient = new double[2];
        method.Start(valley, identity, [-7, 3], valley.Evaluate([-7, 3], gradient), gradient, 1);

        for (int step = 0; step < 80; step++)
            method.Iterate(double.NegativeInfinity);

        Assert.InRange(valley.LowestValue, 0, 1e-8);
    }

    [Fact]
    public void A_long_line_search_does_not_follow_a_slope_that_is_rounding()
    {
        // Along the first direction, (1, 1), the slope beyond x + y = 1000 is the rounding of 0.1 + 0.2 − 0.3.
        var shelf = new HandWritten(2, (x, g) =>
        {
            bool beyond = x[0] + x[1] > 1000;
            (g[0], g[1]) = beyond ? (-(0.1 + 0.2), 0.3) : (-1, -1);
            return beyond ? -1000 + (0.3 * (x[1] - x[0])) : -x[0] - x[1];
        });
        var identity = new Metric();
        identity.Reset(2);
        var method = new SpaceDilation();
        method.Start(shelf, identity, [0, 0], 0, [-1, -1], 1);

        method.Iterate(double.NegativeInfinity);

        Assert.InRange(method.Point[0], 500, 2000);
    }

    [Fact]
    public void An_epoch_snaps_the_coordinates_that_hover_around_zero()
    {
        var function = new PlainMerit(new HandWritten(2, (x, _) => Math.Abs(x[0]) + Math.Abs(x[1] - 5)), [1e-9, 5], evaluations: 10);
        var epoch = new Epoch(function);
        double[] snapped = new double[2];
        epoch.Begin();
        function.Evaluate([-3e-9, 5 + 1e-9], new double[2]);
        epoch.Observe([-1, 1]);

        Assert.True(epoch.TrySnap(new Box(), snapped));

        Assert.Equal([0, 5], snapped);
        Assert.Equal(3e-9, epoch.Spread, 1e-14);
    }

    [Fact]
    public void A_run_whose_spread_keeps_halving_goes_on_and_one_that_is_down_to_rounding_ends()
    {
        var monitor = new ConvergenceMonitor();
        monitor.Reset(2);
        int epochs = 0;

        for (double spread = 1; !monitor.IsExhausted; spread /= 4, epochs++)
            monitor.Observe(1 + spread, spread, noise: Math.Pow(4, -20));

        Assert.Equal(20 + DilationSettings.EpochsAtRounding, epochs);
    }
}
