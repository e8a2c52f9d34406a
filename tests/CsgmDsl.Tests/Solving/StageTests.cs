using CsgmDsl.Algorithms.Csgi;
using CsgmDsl.Algorithms.Dilation;
using CsgmDsl.Algorithms.Scaling;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Tests.Solving;

/// <summary>Each stage by itself.</summary>
public sealed class StageTests
{
    [Fact]
    public void Scaling_turns_the_gram_matrix_into_the_identity_and_freezes_a_dependent_column()
    {
        double[][] rows = [.. Draws.Regression(1, 30, 2).Rows.Select(row => new[] { 1e6 + row[0], 1e-8 * row[1], 3e-8 * row[1] })];
        var problem = new ProblemData();
        problem.Load(new MedianFit((rows, new double[30])).CreateOracle(), 4, constrained: false);
        var scaler = new Scaler(problem);

        scaler.UseRows(new double[4], new Budget(new Incumbent()));

        Assert.Equal(3, scaler.Metric.Rank);
        Assert.Equal([false, false, false, true], scaler.Metric.Frozen.ToArray());
        double[][] columns = Draws.Table(3, i => scaler.Metric.Column(i).ToArray());
        for (int i = 0; i < 3; i++)
        {
            for (int k = 0; k < 3; k++)
                Assert.Equal(i == k ? 1 : 0, rows.Sum(row => Dot([1, .. row], columns[i]) * Dot([1, .. row], columns[k])), 1e-8);
        }
    }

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

    /// <summary>The tangents of 1 + x² at −1 and at 2 meet at height −1. A thousandth of the tolerance is set aside for rounding.</summary>
    [Fact]
    public void The_proof_gives_the_least_value_of_the_cuts()
    {
        Incumbent best = Prove(new HandWritten(1, HandWritten.Of(x => 1 + (x * x), x => 2 * x)), [-1], [2]);

        Assert.InRange(best.LowerBound, -1 - 1e-10, -1);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-30)]
    public void A_short_aggregate_subgradient_proves_nothing(double tilt)
    {
        Incumbent best = Prove(new HandWritten(2, (x, g) => ((g[0] = x[0] < 0 ? -1 : 1) * x[0]) + ((g[1] = tilt) * x[1])), [1e-12, 0], [-1e-12, 0]);

        Assert.Equal(double.NegativeInfinity, best.LowerBound);
    }

    [Fact]
    public void Selection_agrees_with_sorting()
    {
        var random = new Random(5);
        for (int count = 0; count < 200; count++)
        {
            Ranked[] items = Draws.Table(count, row => new Ranked(random.Next(count % 2 == 0 ? 4 : 1000), random.Next(1, 4), row));
            double needed = random.Next(1, (2 * count) + 3);
            double running = 0;
            double[] reached = [.. items.OrderBy(item => item.Key).Where(item => (running += item.Weight) >= needed).Select(item => item.Key)];

            int position = Selection.Quantile(items, needed);

            Assert.Equal(reached.Length == 0, position == count);
            if (position == count)
                continue;
            Assert.Equal(reached[0], items[position].Key);
            Assert.All(items[..position], item => Assert.True(item.Key <= reached[0]));
            Assert.InRange(needed - items[..position].Sum(item => item.Weight), 1, items[position].Weight);
        }
    }

    private static Incumbent Prove(HandWritten oracle, params double[][] points)
    {
        (ProblemData problem, Incumbent best, Metric identity) = (new(), new(), new());
        var budget = new Budget(best);
        var evaluator = new Evaluator(problem, best, budget);
        var bound = new CuttingPlaneBound(problem, evaluator, budget, new OptimalityGap(problem, evaluator, budget), new CertifiedSimplex(problem, evaluator, identity));
        problem.Load(oracle, oracle.Dimension, constrained: false);
        identity.Reset(oracle.Dimension);
        evaluator.Reset(points[0]);
        budget.Start(new SolveOptions(), int.MaxValue, 0, CancellationToken.None);
        bound.Cuts.Start(oracle.Dimension, constrained: false);
        evaluator.RecordCuts(bound.Cuts);
        foreach (double[] point in points)
            evaluator.Visit(point);
        bound.Attempt(identity, double.PositiveInfinity);
        return best;
    }
}
