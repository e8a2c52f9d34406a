using CsgmDsl.Methods.Csgi;

namespace CsgmDsl.Tests.Methods;

/// <summary>CSGI and CSGM against the paper's table, and against steps worked by hand on f(x) = |x|.</summary>
public sealed class PaperMethodTests
{
    private static readonly ParameterSequence Never = ParameterSequence.Constant(1e-30);
    private static readonly ParameterSequence Always = ParameterSequence.Constant(double.PositiveInfinity);
    private static readonly ParameterSequence Halves = ParameterSequence.Geometric(0.5, 0.5);

    private static readonly Csgi Plain = new()
    {
        StepSize = ParameterSequence.Harmonic(1),
        StepShrink = Halves,
        NormThreshold = Never,
        DistanceThreshold = Always,
    };

    [Theory]
    [InlineData(0.1, 141)]
    [InlineData(0.01, 253)]
    [InlineData(0.001, 466)]
    [InlineData(0.0001, 640)]
    [InlineData(0.00001, 860)]
    public void Published_csgi_reproduces_the_papers_table(double accuracy, int evaluations)
    {
        SolveResult result = new Shor().Solve(new SolveOptions { Method = Csgi.Published, TargetValue = 22.60016 + accuracy });

        Assert.Equal(SolveStatus.TargetReached, result.Status);
        Assert.Equal(new StageEvaluations(0, evaluations, 0, 0), result.StageEvaluations);
    }

    [Fact]
    public void Csgm_converges_on_shors_problem() =>
        Assert.Equal(
            SolveStatus.TargetReached,
            new Shor().Solve(new SolveOptions { Method = new Csgm(), TargetValue = Shor.Optimum + 1e-3 }).Status);

    /// <summary>Past the kink the averaged direction is zero. The restart takes the newest subgradient, and the step has halved.</summary>
    [Fact]
    public void A_norm_restart_follows_a_short_direction()
    {
        (double[] points, RestartCounts restarts) = Trace(Plain, 1.25, 5);

        Assert.Equal([1.25, 0.25, -0.75, -0.25, 0.25], points);
        Assert.Equal(new RestartCounts(1, 0, 0), restarts);
    }

    [Fact]
    public void A_distance_restart_follows_a_long_path_and_takes_the_next_step_size()
    {
        (double[] points, RestartCounts restarts) = Trace(Plain with { DistanceThreshold = ParameterSequence.Constant(1.5) }, 10, 6);

        Assert.Equal([10, 9, 8, 7.5, 7, 6.5], points);
        Assert.Equal(new RestartCounts(0, 1, 0), restarts);
    }

    /// <summary>Steps of 1 and 1/2 from 0.125 land above μ, so each starts again from the best point with its subgradient.</summary>
    [Fact]
    public void A_function_value_restart_returns_to_the_best_point()
    {
        (double[] points, RestartCounts restarts) = Trace(Plain with { ValueCeiling = 0.25 }, 0.125, 4);

        Assert.Equal([0.125, -0.875, -0.375, 0.125 - (1.0 / 3)], points);
        Assert.Equal(new RestartCounts(0, 0, 2), restarts);
    }

    /// <summary>With μ raised to 0.5 the second trial is kept, and the method turns round from there with half of the step 1/2.</summary>
    [Fact]
    public void The_second_variant_raises_the_ceiling_at_each_function_value_restart()
    {
        (double[] points, RestartCounts restarts) = Trace(Plain with { ValueCeiling = 0.25, CeilingIncrease = 0.25 }, 0.125, 4);

        Assert.Equal([0.125, -0.875, -0.375, -0.125], points);
        Assert.Equal(1, restarts.FunctionValue);
    }

    /// <summary>Every step is a distance restart here, which moves t on but not l.</summary>
    [Theory]
    [InlineData(false, 0.5 / 8)]
    [InlineData(true, 0.5)]
    public void The_first_variant_indexes_the_norm_threshold_by_norm_restarts_only(bool variant, double threshold)
    {
        var method = new Csgm { NormThreshold = Halves, DistanceThreshold = Never, IndexNormThresholdByNormRestarts = variant };
        var iteration = new ConjugateSubgradient();
        iteration.Start(Absolute([]), method, [10], 10, [1]);

        for (int step = 0; step < 3; step++)
            iteration.Iterate();

        Assert.Equal(new RestartCounts(0, 3, 0), iteration.Restarts);
        Assert.Equal(threshold, iteration.Thresholds.Norm);
    }

    [Fact]
    public void Csgi_shrinks_its_thresholds_at_a_norm_restart_and_resets_them_at_a_distance_restart()
    {
        var iteration = new ConjugateSubgradient();
        Csgi method = Plain with
        {
            NormThreshold = ParameterSequence.Harmonic(1),
            DistanceThreshold = ParameterSequence.Harmonic(2),
            ThresholdShrink = ParameterSequence.Constant(0.75),
        };
        iteration.Start(Absolute([]), method, [10], 10, [1]);

        iteration.Iterate();
        Assert.Equal((0.75, 1.5), iteration.Thresholds);

        iteration.Iterate();
        Assert.Equal((0.5, 1, 0.5), (iteration.Thresholds.Norm, iteration.Thresholds.Distance, iteration.StepSize));
        Assert.Equal(new RestartCounts(1, 1, 0), iteration.Restarts);
    }

    /// <summary>
    /// On ½(x² + 10y²), every step of λ ≤ 2(1 − θ)/10 descends, so λ stops shrinking at 0.8 of that or more, and from then on
    /// each step leaves at most 1 − 2θλ of the value.
    /// </summary>
    [Fact]
    public void The_third_variant_is_the_adaptive_gradient_method_and_converges_linearly()
    {
        List<double> values = [];
        var bowl = new HandWritten(2, (x, g) =>
        {
            (g[0], g[1]) = (x[0], 10 * x[1]);
            values.Add(0.5 * ((x[0] * x[0]) + (10 * x[1] * x[1])));
            return values[^1];
        });
        var method = new Csgm { StepSize = ParameterSequence.Harmonic(1), NormThreshold = Always, DistanceThreshold = Always };

        SolveResult result = Solver.Minimize(bowl, [1, 1], new SolveOptions { Method = method, MaxEvaluations = 200 });

        Assert.Equal(new RestartCounts(199, 0, 0), result.Restarts);
        const double Rate = 1 - (2 * 0.3 * 0.8 * 0.14);
        Assert.All(Enumerable.Range(20, 179), k => Assert.InRange(values[k + 1] / values[k], 0, Rate));
        Assert.InRange(result.Value, 0, 1e-20);
    }

    [Fact]
    public void A_method_alone_says_optimal_only_at_a_zero_subgradient()
    {
        var options = new SolveOptions { Method = Csgi.Published, MaxEvaluations = 5000 };
        var plateau = new HandWritten(1, HandWritten.Of(x => 2 + Math.Max(x, 0), x => x > 0 ? 1 : 0));

        Assert.Equal(SolveStatus.EvaluationLimit, new Shor().Solve(options).Status);
        Expect.Optimal(Solver.Minimize(plateau, [0.07], options), 2, given: 0);
    }

    private static HandWritten Absolute(List<double> points) => new(1, (x, g) =>
    {
        points.Add(x[0]);
        g[0] = x[0] < 0 ? -1 : 1;
        return Math.Abs(x[0]);
    });

    private static (double[] Points, RestartCounts Restarts) Trace(SolveMethod method, double start, int evaluations)
    {
        List<double> points = [];
        SolveResult result = Solver.Minimize(Absolute(points), [start], new SolveOptions { Method = method, MaxEvaluations = evaluations });
        return ([.. points], result.Restarts);
    }
}
