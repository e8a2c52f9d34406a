using CsgmDsl.Methods.Simplex;
using CsgmDsl.Numerics;

namespace CsgmDsl.Tests.Methods;

public sealed class SimplexTests
{
    [Fact]
    public void A_linear_programme_gives_its_vertex_and_its_shadow_prices()
    {
        SimplexResult result = Solve(new HandProgram(-3, -5).AtMost([3, 2], 18).AtMost([0, 1], 6).AtMost([-1, 0], -1));

        Assert.Equal(SimplexOutcome.Optimal, result.Outcome);
        Assert.Equal([2, 6], result.Step.ToArray(), Near);
        Assert.Equal([1, 3, 0], result.Multipliers.ToArray(), Near);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Least_absolute_deviations_agree_with_trying_every_vertex_and_the_multipliers_prove_it(bool crashStart)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            // Whole numbers make many vertices degenerate.
            (double[][] drawn, double[] noisy) = Draws.Regression(seed, 20, 2);
            double[][] rows = [.. drawn.Select(row => row.Select(value => seed % 2 == 0 ? value : Math.Round(value)).ToArray())];
            double[] targets = [.. noisy.Select(value => seed % 2 == 0 ? value : Math.Round(value))];
            var model = new HandProgram(0, 0, 0);
            for (int i = 0; i < 20; i++)
                model.Abs([1, .. rows[i]], -targets[i]);

            SimplexResult result = Solve(model, crashStart);

            (double[] x, double[] u, double least) = (result.Step.ToArray(), result.Multipliers.ToArray(), Reference.Plane(rows, targets));
            Assert.Equal(least, rows.Select((row, i) => Math.Abs(Dot([1, .. row], x) - targets[i])).Sum(), 1e-10);
            Assert.Equal(least, -Dot(u, targets), 1e-10);
            double Moment(int j) => rows.Select((row, i) => u[i] * row[j]).Sum();
            Assert.Equal([0, 0, 0], [u.Sum(), Moment(0), Moment(1)], Near);
            Assert.InRange(NormInf(u), 0, 1 + 1e-15);
        }
    }

    [Fact]
    public void Constraints_that_clash_give_a_Farkas_certificate()
    {
        SimplexResult result = Solve(new HandProgram(1, 1).AtMost([1, 2], 1).AtMost([-3, -6], -4).AtMost([1, 0], 9));

        Assert.Equal(SimplexOutcome.Infeasible, result.Outcome);
        Assert.True(result.Multipliers[1] > 0);
        Assert.Equal([3, 1, 0], result.Multipliers.ToArray().Select(u => u / result.Multipliers[1]), Near);
    }

    [Fact]
    public void An_unbounded_model_gives_a_ray_and_its_descent()
    {
        SimplexResult result = Solve(new HandProgram(-0.25, -0.25).Abs([1, -1], 2));

        Assert.Equal(SimplexOutcome.Unbounded, result.Outcome);
        Assert.Equal([Math.Sqrt(0.5), Math.Sqrt(0.5)], result.Ray.ToArray(), Near);
        Assert.Equal(0.5 * Math.Sqrt(0.5), result.RayDescent, 1e-12);
    }

    [Fact]
    public void An_interrupt_abandons_the_solve() =>
        Assert.Equal(
            SimplexOutcome.Abandoned, Solve(new HandProgram(0).Abs([1], 2), limits: new FixedLimits { IsInterrupted = true }).Outcome);

    [Fact]
    public void The_selection_inside_the_ratio_test_agrees_with_sorting()
    {
        var random = new Random(5);
        for (int count = 0; count < 200; count++)
        {
            Ranked[] items = Draws.Table(count, row => new Ranked(random.Next(count % 2 == 0 ? 4 : 1000), random.Next(1, 4), row));
            double needed = random.Next(1, (2 * count) + 3);
            double running = 0;
            double[] reached =
                [.. items.OrderBy(item => item.Key).Where(item => (running += item.Weight) >= needed).Select(item => item.Key)];

            int position = Selection.Quantile(items, needed);

            Assert.Equal(reached.Length == 0, position == count);
            if (position == count)
                continue;
            Assert.Equal(reached[0], items[position].Key);
            Assert.All(items[..position], item => Assert.True(item.Key <= reached[0]));
            Assert.InRange(needed - items[..position].Sum(item => item.Weight), 1, items[position].Weight);
        }
    }

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) <= 1e-12;

    private static SimplexResult Solve(HandProgram problem, bool crashStart = false, FixedLimits? limits = null)
    {
        var model = new SimplexModel(problem.Program);
        model.Load(new double[model.Dimension]);
        (Metric diagonal, Metric dense) = (new(), new());
        diagonal.Reset(model.Dimension);
        dense.CopyDense(diagonal);
        var settings = new SimplexSettings(SimplexSettings.CoarsePerturbation, 0, crashStart);
        return new SimplexSolver(model).Solve(dense, settings, limits ?? new FixedLimits());
    }
}
