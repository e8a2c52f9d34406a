using CsgmDsl;
using static CsgmDsl.Atoms;

namespace AllocationApi;

/// <summary>The units to send to each store, so that the expected cost of shortage and surplus is least.</summary>
[Objective]
public sealed partial class StockAllocation(double supply, Store[] stores)
{
    [Variable(Min = 0)] public double[] Units { get; } = new double[stores.Length];

    private IEnumerable<Scenario> Scenarios =>
        stores.SelectMany((store, i) => store.Demand.Select(demand => new Scenario(i, demand, 1.0 / store.Demand.Length)));

    [SumOf(Over = nameof(Scenarios))]
    private double Shortage(Scenario s) => s.Probability * stores[s.Store].ShortageCost * Pos(s.Demand - Units[s.Store]);

    [SumOf(Over = nameof(Scenarios))]
    private double Surplus(Scenario s) => s.Probability * stores[s.Store].SurplusCost * Pos(Units[s.Store] - s.Demand);

    [Constraint]
    public bool Supply => Units.Sum() <= supply;

    [Constraint(Over = nameof(stores))]
    public bool Minimum(int i) => Units[i] >= stores[i].Minimum;

    [Constraint(Over = nameof(stores))]
    public bool Capacity(int i) => Units[i] <= (stores[i].Capacity ?? double.PositiveInfinity);

    private readonly record struct Scenario(int Store, double Demand, double Probability);
}
