namespace CsgmDsl.Tests.Models;

/// <summary>Small models that are hard in floating point: long chains, states that vanish or explode, far origins and rounded data.</summary>
public sealed class SmallInputTests
{
    /// <summary>Where a state can grow by more than this, a solve may end unproved. It must still claim nothing false.</summary>
    private const double ProvableGrowth = 1e8;

    private static readonly int[] Horizons = [1, 2, 5, 13, 30, 42, 50, 80];
    private static readonly double[] Starts = [0, 1e-6, 0.3, -1, 3, 11, -1000];

    public static TheoryData<double> Growths => [0, 0.1, 0.5, 0.9, 1, 1.2, 1.5, 2];

    [Fact]
    public void The_recursions_give_the_reference_values()
    {
        Assert.Equal(41.4589822203, Recursions.SaturatedDoubleIntegrator(5, 0, 30), 1e-9);
        Assert.Equal(Recursions.SaturatedDoubleIntegrator(0.5, -0.2, 9), Recursions.DoubleIntegrator(0.5, -0.2, 9), 1e-12);
        Assert.Equal(0.132782218537, Recursions.Quadratic(0.5, 1, 50), 1e-12);
        Assert.Equal(6724519.34585, Recursions.Quadratic(1.2, 11, 30), 1e-5);
        Assert.Equal(Math.Pow(2, 44) + 59, Recursions.Absolute(2, 3, 42));
        Assert.Equal(1 - Math.Pow(2, 42), Recursions.Reach(2, 0, 42));
    }

    [Fact]
    public void The_textbook_control_problems_are_proved()
    {
        Expect.Optimal(MatrixRegulator.DoubleIntegrator(5, 0, 30).Solve(), 41.4589822203);
        Expect.Optimal(new QuadraticRegulator(0.5, 1, 50).Solve(), 0.132782218537);
        Expect.Optimal(new QuadraticRegulator(1.2, 11, 30).Solve(), 6724519.34585);
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(-20, 3)]
    [InlineData(0, 6)]
    [InlineData(300, 0)]
    public void A_double_integrator_is_proved_where_its_control_saturates(double position, double velocity) => Assert.All([1, 3, 10, 20], horizon =>
        Expect.Optimal(MatrixRegulator.DoubleIntegrator(position, velocity, horizon).Solve(), Recursions.SaturatedDoubleIntegrator(position, velocity, horizon)));

    [Theory]
    [InlineData(1, 0)]
    [InlineData(-0.4, 0.7)]
    [InlineData(1e-9, 0)]
    public void A_double_integrator_is_proved_over_any_horizon(double position, double velocity) => Assert.All([1, 7, 30, 100, 400, 2000], horizon =>
        Expect.Optimal(MatrixRegulator.DoubleIntegrator(position, velocity, horizon).Solve(), Recursions.DoubleIntegrator(position, velocity, horizon)));

    [Theory]
    [MemberData(nameof(Growths))]
    public void A_quadratic_regulator_is_right(double growth) =>
        Sweep(growth, (start, horizon) => (new QuadraticRegulator(growth, start, horizon).Solve(), Recursions.Quadratic(growth, start, horizon)));

    [Theory]
    [MemberData(nameof(Growths))]
    public void An_absolute_regulator_is_right(double growth) =>
        Sweep(growth, (start, horizon) => (new AbsoluteRegulator(growth, start, horizon).Solve(), Recursions.Absolute(growth, start, horizon)));

    [Theory]
    [MemberData(nameof(Growths))]
    public void The_farthest_reach_is_right(double growth) =>
        Sweep(growth, (start, horizon) => (new FarthestReach(growth, start, horizon).Solve(), Recursions.Reach(growth, start, horizon)));

    [Theory]
    [InlineData(0)]
    [InlineData(1e4)]
    [InlineData(1.7e9)]
    [InlineData(-1.7e9)]
    [InlineData(1.7e12)]
    public void Whether_jobs_fit_does_not_depend_on_the_clock(double opens) => Assert.All([1, 3, 40], jobs =>
    {
        Assert.Equal(SolveStatus.Infeasible, new JobSequence(opens, (600 * jobs) - 1, jobs).Solve().Status);
        foreach (int spare in new[] { 0, 1, 5000 })
        {
            var sequence = new JobSequence(opens, (600 * jobs) + spare, jobs);
            Expect.Optimal(sequence.Solve(), opens + (600 * jobs));
            double rounding = 1e-5 + (4e-15 * Math.Abs(opens));
            Assert.All(sequence.Begin.Prepend(opens - 600).Zip(sequence.Begin), pair => Assert.True(pair.Second - pair.First >= 600 - rounding, $"{pair}"));
        }
    });

    [Theory]
    [InlineData(4, double.PositiveInfinity, 16)]
    [InlineData(double.PositiveInfinity, 4, 10)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, 10)]
    [InlineData(0, double.PositiveInfinity, 20)]
    [InlineData(4, 1e30, 16)]
    [InlineData(4, double.MaxValue, 16)]
    public void An_infinite_cap_is_no_cap(double cheapCap, double dearCap, double cost) => Expect.Optimal(new CappedSources(cheapCap, dearCap).Solve(), cost);

    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(12, false)]
    [InlineData(12, true)]
    [InlineData(60, false)]
    [InlineData(60, true)]
    public void A_covariance_that_rounding_left_indefinite_is_accepted(int assets, bool asFloat)
    {
        double[] volatilities = Draws.Table(assets, j => 1.0 / (3 + (8.0 * j / (assets - 1))));
        double Round(double value) => asFloat ? (float)value : Math.Round(value, 8);
        var portfolio = LeastVariance.OfRankOne(volatilities, Round);

        Expect.Optimal(portfolio.Solve(), Round(volatilities[^1] * volatilities[^1]));
        Assert.Equal(1, portfolio.Weights[^1], 1e-6);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(192)]
    [InlineData(1000)]
    public void A_term_of_weight_zero_costs_nothing(int hours)
    {
        SolveResult linear = new BatteryDispatch(ModelData.Prices(hours)).Solve();
        SolveResult weighted = new BatteryWithWear(ModelData.Prices(hours), wear: 0).Solve();

        Assert.Equal(SolveStatus.Optimal, linear.Status);
        Assert.True(weighted.Status == SolveStatus.Optimal && Math.Abs(weighted.Value - linear.Value) <= 2e-8 * Math.Abs(linear.Value), $"{weighted} against {linear}");
        Assert.InRange(weighted.Evaluations, 1, 2 * linear.Evaluations);
    }

    [Theory]
    [InlineData(20, 8.25, 300)]
    [InlineData(20, 8.5, 300)]
    [InlineData(12, 5.25, 100)]
    [InlineData(40, 17.75, 500)]
    public void A_filter_whose_error_is_fixed_by_one_frequency_is_proved(int taps, double delay, int points) =>
        Expect.Optimal(new FractionalDelay(taps, delay, points).Solve(), Square(double.SinPi(delay)));

    private static void Sweep(double growth, Func<double, int, (SolveResult Result, double Optimum)> solve)
    {
        List<string> faults = [];
        foreach ((double start, int horizon) in Starts.SelectMany(_ => Horizons, (start, horizon) => (start, horizon)))
        {
            (SolveResult result, double optimum) = solve(start, horizon);

            // The recursion rounds at each step. An optimum of 0 is reached only to the rounding of the controls' bounds.
            var verdict = Verdict.OnOptimum(result, optimum, uncertainty: 1e-13 * Math.Abs(optimum), slack: optimum == 0 ? 1e-13 : 0);
            if (verdict.Outcome == Outcome.False || (verdict.Outcome == Outcome.Unproved && Math.Pow(growth, horizon) <= ProvableGrowth))
                faults.Add(FormattableString.Invariant($"from {start} over {horizon} steps, {verdict}. {result}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
