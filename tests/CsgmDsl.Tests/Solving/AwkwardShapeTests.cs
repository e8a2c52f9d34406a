namespace CsgmDsl.Tests.Solving;

/// <summary>Flat directions, starts with nothing to take a scale from, and steep or many-sided constraints.</summary>
public sealed class AwkwardShapeTests
{
    [Theory]
    [InlineData(1.3)]
    [InlineData(1.3e-6)]
    public void A_start_at_the_origin_on_the_edge_of_a_constraint_is_left(double curvature) =>
        Expect.Optimal(new AboveParabola(curvature).Solve(), -0.49 / (4 * 1.1 * curvature));

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(14)]
    public void A_start_at_the_tip_of_a_cone_is_proved(int size)
    {
        double[] gains = new Random(size).Normals(size);
        var cone = new LeaningCone([.. gains.Select(gain => 0.6 * gain / Norm2(gains))]);

        Expect.Optimal(cone.Solve(), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(cone.CreateOracle()), new double[size]), 0);
    }

    [Theory]
    [InlineData(1.3)]
    [InlineData(1.3e-6)]
    [InlineData(1.3e-9)]
    public void A_curved_valley_that_falls_for_ever_is_unbounded(double tilt) => Assert.Equal(SolveStatus.Unbounded, new TiltedValley(tilt).Solve().Status);

    [Fact]
    public void A_tilt_at_the_limit_of_rounding_is_never_called_optimal() => Assert.NotEqual(SolveStatus.Optimal, new TiltedValley(1.3e-12).Solve().Status);

    [Fact]
    public void Flat_directions_under_a_curved_constraint_are_proved()
    {
        Expect.Optimal(new ParabolicTrough([-2.2, 0.1, -0.5], [-0.5, -0.8, -1]).Solve(), -2);
        for (int seed = 0; seed < 40; seed++)
            Expect.Optimal(new ParabolicTrough(new Random(seed).Normals(4), new Random(100 + seed).Normals(4)).Solve(), -2);
    }

    [Fact]
    public void A_slope_that_is_only_rounding_is_not_followed()
    {
        for (int seed = 0; seed < 20; seed++)
            Expect.Optimal(new LevelShelf(new Random(seed).Normals(3)).Solve(), 1 - (0.7 * 0.7 / 2));
    }

    /// <summary>With an intercept and a dummy, each group gets its own shares of the labels, and the loss is their entropy.</summary>
    [Fact]
    public void Multinomial_regression_is_proved_despite_its_flat_directions()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            double[][] rows = Draws.Table(300, _ => new[] { 1, 0.3 * random.Next(2) });
            int[] labels = Draws.Table(300, _ => random.Next(3));
            double entropy = rows.Zip(labels).GroupBy(p => p.First[1], p => p.Second)
                .Sum(group => group.CountBy(label => label).Sum(share => -share.Value * Math.Log((double)share.Value / group.Count())));

            Expect.Optimal(new ThreeClasses(rows, labels).Solve(), entropy);
        }
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e9)]
    public void A_constraint_of_any_steepness_is_proved(double limit) =>
        Expect.Optimal(new ExponentialBudget(limit).Solve(), -(0.3 * Math.Log(0.3 * limit / 1.6)) - (1.3 * Math.Log(1.3 * limit / 1.6)));

    [Fact]
    public void Smooth_minima_in_many_variables_are_proved()
    {
        double[] costs = new Random(1).Normals(60);

        Expect.Optimal(new Ball(costs).Solve(), -0.7 * Norm2(costs));
        Expect.Optimal(new SimplexProjection(Draws.Table(150, i => i % 2 == 0 ? 1.0 : -1)).Solve(), (75 * Square(1 - (1.0 / 75))) + 75);
    }
}
