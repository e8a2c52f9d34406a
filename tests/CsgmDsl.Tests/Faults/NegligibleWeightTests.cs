using CsgmDsl.Sharding;

namespace CsgmDsl.Tests.Faults;

/// <summary>Weights decay until the last rows count for nothing. The figures are given to 5e-13 or better.</summary>
public sealed partial class NegligibleWeightTests
{
    private const double Given = 5e-13;

    // The figures are from iteratively reweighted least squares.
    [Theory]
    [InlineData(2500, 0.94, 3.319484825650)]
    [InlineData(200, 0.5, 0.247597476679)]
    [InlineData(150, 0.5, 0.247597476679)]
    public void A_Huber_fit_that_forgets_is_proved(int days, double memory, double optimum) =>
        Answer.IsOptimal(new HuberFit(days, memory).Solve(), optimum, Given);

    // The figures are from a search over the slope, with the weighted median as the intercept.
    [Theory]
    [InlineData(2500, 0.94, 10.104227486782)]
    [InlineData(200, 0.5, 0.735949096866)]
    public void A_median_fit_that_forgets_is_proved(int days, double memory, double optimum) =>
        Answer.IsOptimal(new MedianFit(days, memory).Solve(), optimum, Given);

    // The figure is from a search along the curve W[0]·W[1] = 1.
    [Fact]
    public void A_risk_budget_over_scenarios_that_fade_is_proved() =>
        Answer.IsOptimal(RiskBudgetOf(scenarios: 40, decay: 3, mean: -0.03).Solve(), 0.078796119277, Given);

    // The conditional value at risk of (1, 1) is −0.0354, and it scales with the holdings.
    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    public void A_risk_budget_with_a_negative_risk_is_unbounded(int scenarios) =>
        Answer.IsUnbounded(RiskBudgetOf(scenarios, decay: 5, mean: 0.01).Solve());

    // The midpoint of −1 and 9 is 5 from both, and the penalty is 3·weight there.
    [Theory]
    [InlineData(1e-20)]
    [InlineData(1e-40)]
    [InlineData(1e-66)]
    public async Task A_minimax_fit_over_shards_is_proved_beside_a_tiny_penalty(double weight)
    {
        double[][] points = [[-1, 0, 2], [1, 9, 3]];
        var fit = new Midpoint([], weight);

        SolveResult result = await ShardSet.InProcess(points.Length, shard => new Midpoint(points[shard], weight)).SolveAsync(fit);

        Answer.IsOptimal(result, 5);
        Assert.Equal(4, fit.Centre, 1e-7);
    }

    private static RiskBudget RiskBudgetOf(int scenarios, double decay, double mean)
    {
        double[] weights = [.. Enumerable.Range(0, scenarios).Select(t => Math.Exp(-decay * t))];
        double total = weights.Sum();
        double Return(int t, int asset) => mean + (0.02 * Math.Sin((t + 1) * (asset + 2)));
        double[][] returns = [.. Enumerable.Range(0, scenarios).Select(t => new[] { Return(t, 0), Return(t, 1) })];
        return new RiskBudget(returns, [.. weights.Select(weight => weight / total)]);
    }

    [Objective]
    private sealed partial class HuberFit(int days, double memory)
    {
        [Variable] public double A, B;

        private int Days => days;

        [SumOf(Over = nameof(Days))]
        private double Error(int t) => Math.Pow(memory, t) * Huber(A + B * Math.Cos(t) - Math.Sin(2 * t) - 3, 0.5);
    }

    [Objective]
    private sealed partial class MedianFit(int days, double memory)
    {
        [Variable] public double A, B;

        private int Days => days;

        [SumOf(Over = nameof(Days))]
        private double Error(int t) => Math.Pow(memory, t) * Math.Abs(A + B * Math.Cos(t) - Math.Sin(2 * t) - 3);
    }

    [Objective]
    private sealed partial class Midpoint(double[] points, double weight)
    {
        [Variable] public double Centre;

        [MaxOfAbs(Over = nameof(points))] private double Distance(double point) => Centre - point;
        [SumOf] private double Penalty => weight * Math.Abs(Centre - 1);
    }

    [Objective]
    private sealed partial class RiskBudget(double[][] returns, double[] chances)
    {
        [Variable] public double[] W { get; } = new double[2];
        [Variable] public double A;

        [SumOf] private double Risk => A + returns.Select((row, t) => chances[t] / 0.05 * Pos(-Dot(row, W) - A)).Sum();
        [Constraint] private bool Budget => W.Sum(Math.Log) >= 0;
    }
}
