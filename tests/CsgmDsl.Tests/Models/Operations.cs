using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

/// <summary>Markowitz's portfolio with a factor model of risk.</summary>
[Objective]
internal sealed partial class FactorPortfolio(double[][] factors, double[] variances, double[] returns)
{
    public const double FactorWeight = 5;
    public const double Cap = 0.05;

    [Variable(Min = 0, Max = Cap)] public double[] X { get; } = new double[returns.Length];

    private double[][] Factors => factors;
    private int Count => X.Length;

    [SumOf(Over = nameof(Factors))] private double FactorRisk(double[] loadings) => FactorWeight * Square(Dot(loadings, X));
    [SumOf(Over = nameof(Count))] private double OwnRisk(int j) => variances[j] * Square(X[j]);
    [SumOf] private double Return => -Dot(returns, X);
    [Constraint] private bool FullyInvested => Sum(X) == 1;
}

/// <summary>Model predictive control of a linear plant. States and controls are stored step by step.</summary>
[Objective]
internal sealed partial class PlantControl(double[][] dynamics, double[][] inputs, double[] start)
{
    public const int Horizon = 30;
    public const double EffortWeight = 0.1;
    public const double Limit = 0.5;

    [Variable] public double[] State { get; } = new double[(Horizon + 1) * start.Length];
    [Variable(Min = -Limit, Max = Limit)] public double[] Control { get; } = new double[Horizon * inputs[0].Length];

    private int States => start.Length;
    private int Controls => inputs[0].Length;
    private int Equations => Horizon * States;

    [SumOf] private double Deviation => SumSquares(State);
    [SumOf] private double Effort => EffortWeight * SumSquares(Control);
    [Constraint(Over = nameof(States))] private bool Start(int i) => State[i] == start[i];

    [Constraint(Over = nameof(Equations))]
    private bool Dynamics(int k)
    {
        int t = k / States, i = k % States;
        return State[k + States] == Sum(States, j => dynamics[i][j] * State[t * States + j]) + Sum(Controls, j => inputs[i][j] * Control[t * Controls + j]);
    }
}

/// <summary>Trading with a battery, hour by hour. The wear is a weight on the squares of the charge.</summary>
[Objective]
internal sealed partial class BatteryWithWear(double[] prices, double wear)
{
    [Variable(Min = 0, Max = BatteryDispatch.Power)] public double[] In { get; } = new double[prices.Length];
    [Variable(Min = 0, Max = BatteryDispatch.Power)] public double[] Out { get; } = new double[prices.Length];
    [Variable(Min = 0, Max = BatteryDispatch.Capacity)] public double[] Level { get; } = new double[prices.Length];

    private int Hours => prices.Length;

    [SumOf(Over = nameof(Hours))] private double Cost(int t) => (prices[t] + 1) * In[t] + (1 - prices[t]) * Out[t];
    [SumOf] private double Wear => wear * SumSquares(In);
    [Constraint(Over = nameof(Hours))] private bool Balance(int t) => Level[t] == (t == 0 ? 0 : Level[t - 1]) + BatteryDispatch.Efficiency * In[t] - Out[t];
}

/// <summary>Trading with a battery, hour by hour.</summary>
[Objective]
internal sealed partial class BatteryDispatch(double[] prices)
{
    public const double Power = 2;
    public const double Capacity = 6;
    public const double Efficiency = 0.9;

    [Variable(Min = 0, Max = Power)] public double[] In { get; } = new double[prices.Length];
    [Variable(Min = 0, Max = Power)] public double[] Out { get; } = new double[prices.Length];
    [Variable(Min = 0, Max = Capacity)] public double[] Level { get; } = new double[prices.Length];

    private int Hours => prices.Length;

    [SumOf(Over = nameof(Hours))] private double Cost(int t) => (prices[t] + 1) * In[t] + (1 - prices[t]) * Out[t];
    [Constraint(Over = nameof(Hours))] private bool Balance(int t) => Level[t] == (t == 0 ? 0 : Level[t - 1]) + Efficiency * In[t] - Out[t];
}

/// <summary>The transport problem, with the shipments stored source by source.</summary>
[Objective]
internal sealed partial class TransportPlan(double[][] costs)
{
    public const double Supply = 13;
    public const double Demand = 10;

    [Variable(Min = 0)] public double[] X { get; } = new double[costs.Length * costs[0].Length];

    private int Sources => costs.Length;
    private int Sinks => costs[0].Length;

    [SumOf(Over = nameof(Sources))] private double Cost(int i) => Sum(Sinks, j => costs[i][j] * X[i * Sinks + j]);
    [Constraint(Over = nameof(Sources))] private bool Sent(int i) => Sum(Sinks, j => X[i * Sinks + j]) <= Supply;
    [Constraint(Over = nameof(Sinks))] private bool Received(int j) => Sum(Sources, i => X[i * Sinks + j]) == Demand;
}
