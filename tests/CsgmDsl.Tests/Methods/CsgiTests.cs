using CsgmDsl.Methods.Csgi;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Tests.Methods;

/// <summary>What the default solve builds around the paper's iteration.</summary>
public sealed class CsgiTests
{
    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void The_first_step_is_found_from_any_guess(double guess)
    {
        var bowl = new HandWritten(1, HandWritten.Of(x => 4 * x * x, x => 8 * x));

        Assert.InRange(new FirstStep().Find(bowl, [3], 36, [24], guess), 0.5 / 8, 2.0 / 8);
    }

    [Fact]
    public void The_first_step_does_not_shrink_to_nothing_on_a_kink()
    {
        var valley = new HandWritten(2, (x, g) => 5 + ((g[0] = x[0] < 0 ? -10 : 10) * x[0]) + ((g[1] = 1) * x[1]));

        Assert.Equal(0.01, new FirstStep().Find(valley, [0, 0], 5, [10, 1], 0.01));
    }

    [Fact]
    public void The_initial_descent_takes_the_first_digits_and_stops_by_itself()
    {
        PlainMerit function = DistanceToSines(50, evaluations: 1000);
        var scaled = new ScaledFunction(function, new Box(), Identity(50));

        InitialDescent.Run(new ConjugateSubgradient(), scaled, stepSize: 0.3, CsgiSettings.BeforeOtherFinish, function.Limits);

        Assert.InRange(function.CentreValue - 1, 0, 0.3 * function.ValueScale);
        Assert.InRange(1000 - function.Limits.Remaining, 4, 100);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e6)]
    public void Averaged_rounds_reach_the_minimum_from_any_step_size(double stepSize)
    {
        PlainMerit function = DistanceToSines(50, evaluations: 30_000);

        new AveragedCsgi(function, new Box(), Identity(50), new ConjugateSubgradient(), function.Limits, _ => { }).Run(stepSize);

        Assert.InRange(function.CentreValue, 1, 1 + 1e-6);
        Assert.Equal(Math.Sin(7), function.Centre.Point[7], 1e-6);
    }

    private static Metric Identity(int dimension)
    {
        var metric = new Metric();
        metric.Reset(dimension);
        return metric;
    }

    /// <summary>1 + Σ |xⱼ − sin j|, from the origin.</summary>
    private static PlainMerit DistanceToSines(int dimension, int evaluations)
    {
        var oracle = new HandWritten(dimension, (x, g) =>
        {
            double value = 1;
            for (int j = 0; j < x.Length; j++)
                value += (g[j] = x[j] < Math.Sin(j) ? -1 : 1) * (x[j] - Math.Sin(j));
            return value;
        });
        return new PlainMerit(oracle, new double[dimension], evaluations);
    }
}
