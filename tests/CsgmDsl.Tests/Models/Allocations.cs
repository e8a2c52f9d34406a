using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

/// <summary>Shares power among channels with these noise levels.</summary>
[Objective(Maximize = true)]
internal sealed partial class WaterFilling(double[] noise, double total)
{
    [Variable(Min = 0)] public double[] Power { get; } = new double[noise.Length];

    [SumOf(Over = nameof(Power))] private double Rate(int i) => Math.Log(noise[i] + Power[i]);
    [Constraint] private bool Budget => Power.Sum() == total;
}

/// <summary>Bets the whole of a fortune on a race, for the fastest growth.</summary>
[Objective(Maximize = true)]
internal sealed partial class KellyRace(double[] chances, double[] odds)
{
    [Variable(Min = 0)] public double[] Bets { get; } = new double[chances.Length];
    [Variable(Min = 0)] public double Cash { get; set; }

    [SumOf] private double Growth => chances.Select((p, i) => p * Math.Log(Cash + odds[i] * Bets[i])).Sum();
    [Constraint] private bool Fortune => Cash + Bets.Sum() == 1;
}

/// <summary>Spinu's (2013) convex form: at its minimum every asset adds the same risk.</summary>
[Objective]
internal sealed partial class RiskParity(double[,] covariance)
{
    [Variable] public double[] Holdings { get; } = new double[covariance.GetLength(0)];

    [SumOf] private double Cost => 0.5 * QuadForm(covariance, Holdings) - Holdings.Average(x => Math.Log(x));
}

[Objective(Maximize = true)]
internal sealed partial class CappedVolatility(double[] returns, double[,] covariance, double cap)
{
    [Variable] public double[] Weights { get; } = new double[returns.Length];

    [SumOf] private double Return => returns.Zip(Weights, (r, w) => r * w).Sum();
    [Constraint] private bool Volatility => Math.Sqrt(QuadForm(covariance, Weights)) <= cap;
}

[Objective(Maximize = true)]
internal sealed partial class AdvertisingBudget(double[] reach, double budget)
{
    [Variable] public double[] Spend { get; } = new double[reach.Length];

    [SumOf(Over = nameof(reach))] private double Sales(int i) => reach[i] * Math.Sqrt(Spend[i]);
    [Constraint] private bool Budget => Spend.Sum() <= budget;
}

[Objective]
internal sealed partial class OrderQuantity(double demand, double orderCost, double holdingCost)
{
    [Variable] public double Quantity { get; set; }

    [SumOf] private double Cost => demand * orderCost / Quantity + holdingCost * Quantity / 2;
}

internal sealed record Food(double Price, Dictionary<string, double> Nutrients);

[Objective]
internal sealed partial class NamedDiet(Dictionary<string, Food> foods, Dictionary<string, double> needs)
{
    [Variable(Min = 0)] public Dictionary<string, double> Servings { get; } = foods.Keys.ToDictionary(name => name, _ => 0.0);

    [SumOf] private double Cost => foods.Sum(food => food.Value.Price * Servings[food.Key]);
    [Constraint(Over = nameof(needs))] private bool Need(string nutrient) => foods.Sum(food => food.Value.Nutrients[nutrient] * Servings[food.Key]) >= needs[nutrient];
}

[Objective]
internal sealed partial class MatrixTransport(double[,] costs, double[] supply, double[] demand)
{
    [Variable(Min = 0)] public double[,] Shipped { get; } = new double[supply.Length, demand.Length];

    [SumOf(Over = nameof(Shipped))] private double Freight(int i, int j) => costs[i, j] * Shipped[i, j];
    [Constraint(Over = nameof(supply))] private bool Supply(int i) => Enumerable.Range(0, demand.Length).Sum(j => Shipped[i, j]) <= supply[i];
    [Constraint(Over = nameof(demand))] private bool Demand(int j) => Enumerable.Range(0, supply.Length).Sum(i => Shipped[i, j]) >= demand[j];
}
