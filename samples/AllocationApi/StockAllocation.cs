using CsgmDsl;
using static CsgmDsl.Atoms;

namespace AllocationApi;

/// <summary>The units to send to each store, so that the expected cost of shortage and surplus is least.</summary>
[Objective]
public sealed partial class StockAllocation(double supply, Store[] stores)
{
    [Variable(Min = 0)] public double[] Units { get; } = new double[stores.Length];

    private Store[] Stores { get; } = stores;
    private int StoreCount => Stores.Length;

    private IEnumerable<Scenario> Scenarios =>
        Stores.SelectMany((store, i) => store.Demand.Select(demand => new Scenario(i, demand, 1.0 / store.Demand.Length)));

    [SumOf(Over = nameof(Scenarios))]
    private double Shortage(Scenario s) => s.Probability * Stores[s.Store].ShortageCost * Pos(s.Demand - Units[s.Store]);

    [SumOf(Over = nameof(Scenarios))]
    private double Surplus(Scenario s) => s.Probability * Stores[s.Store].SurplusCost * Pos(Units[s.Store] - s.Demand);

    [Constraint]
    public bool Supply => Sum(Units) <= supply;

    [Constraint(Over = nameof(StoreCount))]
    public bool Minimum(int i) => Units[i] >= Stores[i].Minimum;

    [Constraint(Over = nameof(StoreCount))]
    public bool Capacity(int i) => Stores[i].Capacity is not double capacity || Units[i] <= capacity;

    private readonly record struct Scenario(int Store, double Demand, double Probability);
}
