namespace CsgmDsl.Tests.Solving;

/// <summary>Above the dense limit, where CSGI works alone.</summary>
public sealed class LargeProblemTests
{
    private static readonly SolveOptions Limited = new() { MaxEvaluations = 20_000, Omit = Omit.AnyFinish };

    [Fact]
    public void Chained_lq_reaches_1e_6_and_claims_no_proof()
    {
        double optimum = -9999 * Math.Sqrt(2);

        SolveResult result = new ChainedLq(10_000).Solve(Limited);

        Assert.InRange((result.Value - optimum) / -optimum, -1e-12, 1e-6);
        Assert.Contains(result.Status, new[] { SolveStatus.EvaluationLimit, SolveStatus.Stalled });
        Assert.Equal(double.NegativeInfinity, result.LowerBound);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 1e-9)]
    [InlineData(1000, 0)]
    public void Total_variation_reaches_1e_4(double start, double jitter)
    {
        // With a jitter every jump is just off its kink, so the first step is far too short.
        const double Optimum = 10233.7581764;
        var signal = TotalVariation.Staircase(10_000);
        var random = new Random(0);
        signal.Level = Draws.Table(10_000, _ => start + (jitter * random.NextDouble()));

        SolveResult result = signal.Solve(Limited);

        Assert.InRange((result.Value - Optimum) / Optimum, -1e-11, 1e-4);
        Assert.Equal((SolveStatus.EvaluationLimit, 0), (result.Status, result.LowerBound));
    }

    [Fact]
    public void A_slow_drift_of_tied_variables_is_followed_to_its_end()
    {
        // A plateau of w samples is worth lifting once w exceeds the 6 that its two jumps cost, so the data is its own best fit.
        double[] plateaus = Draws.Table(2000, i => i / 100 % 2 == 0 ? 0.0 : 50);

        SolveResult result = new TotalVariation(plateaus).Solve(Limited);

        Assert.InRange(result.Value / (19 * 3 * 50), 1 - 1e-12, 1 + 1e-4);
    }

    [Fact]
    public void A_million_variables_make_progress()
    {
        var chain = new ChainedLq(1_000_000);

        SolveResult result = chain.Solve(Limited with { MaxEvaluations = 30 });

        Assert.Equal(SolveStatus.EvaluationLimit, result.Status);
        Assert.InRange(result.Value / (-999_999 * Math.Sqrt(2)), 0.9, 1);
    }

    [Fact]
    public void A_box_gives_a_proof_at_any_size()
    {
        double[] target = new Random(1).Normals(3000);
        var projection = new BoxProjection(target);

        Expect.Optimal(projection.Solve(), target.Sum(t => Square(t - Math.Clamp(t, 0, 1))));
        Assert.All(projection.P, value => Assert.InRange(value, 0, 1));
    }

    [Fact]
    public void Constraints_are_met_at_any_size()
    {
        // Half the targets are 1 and half −1, so the first half share the total equally.
        var projection = new SimplexProjection(Draws.Table(2000, i => i % 2 == 0 ? 1.0 : -1));
        double optimum = (1000 * Square(1 - 1e-3)) + 1000;

        SolveResult result = projection.Solve(Limited);

        Assert.Equal(1, projection.P.Sum(), 1e-9);
        Assert.InRange((result.Value - optimum) / optimum, -1e-11, 1e-6);
    }

    [Fact]
    public void Thousands_of_constraints_or_a_curved_one_are_followed_to_the_minimum()
    {
        // Each falling pair pools to its mean, which costs 1 a point.
        var rising = new Isotonic(Draws.Table(2000, i => (3.0 * (i / 2)) + (i % 2 == 0 ? 2 : 0)));
        double[] costs = new Random(1).Normals(1500);

        Assert.InRange(rising.Solve(Limited).Value / 2000, 1 - 1e-8, 1 + 1e-6);
        Assert.All(Enumerable.Range(0, 1999), i => Assert.True(rising.Level[i] <= rising.Level[i + 1] * (1 + 2e-9)));
        Assert.InRange(new Ball(costs).Solve(Limited).Value / (-0.7 * Norm2(costs)), 1 - 1e-6, 1 + 1e-8);
    }

    [Fact]
    public void A_fall_without_limit_is_detected_at_any_size()
    {
        var slope = new HandWritten(1500, (x, g) =>
        {
            g.Fill(1);
            return Sum(x);
        });

        Assert.Equal(SolveStatus.Unbounded, Solver.Minimize(slope, new double[1500]).Status);
    }
}
