using CsgmDsl;

namespace Battery;

/// <summary>When a battery that starts empty should buy and sell energy, given each hour's price.</summary>
/// <param name="capacity">The most that it holds, in MWh.</param>
[Objective(Maximize = true)]
public sealed partial class Dispatch(double[] prices, double capacity)
{
    private const double Power = 2, Efficiency = 0.9, WearCost = 1;

    [Variable(Min = 0, Max = Power)] public double[] Bought { get; } = new double[prices.Length];
    [Variable(Min = 0, Max = Power)] public double[] Sold { get; } = new double[prices.Length];
    [Variable(Min = 0)] public double[] Level { get; } = new double[prices.Length];

    [SumOf(Over = nameof(prices))]
    private double Profit(int t) => prices[t] * (Sold[t] - Bought[t]) - WearCost * (Sold[t] + Bought[t]);

    [Constraint(Over = nameof(prices))]
    private bool Balance(int t) => Level[t] == (t == 0 ? 0 : Level[t - 1]) + Efficiency * Bought[t] - Sold[t];

    [Constraint(Over = nameof(prices))]
    public bool Capacity(int t) => Level[t] <= capacity;
}
