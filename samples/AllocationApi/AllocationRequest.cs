namespace AllocationApi;

/// <param name="Demand">Equally likely demands, such as the sales of past weeks.</param>
/// <param name="ShortageCost">The cost of each unit of demand that is not met.</param>
/// <param name="SurplusCost">The cost of each unit that is left over.</param>
public sealed record Store(string Name, double[] Demand, double ShortageCost, double SurplusCost, double Minimum = 0, double? Capacity = null);

/// <summary>A supply to share among stores.</summary>
public sealed record AllocationRequest(double Supply, Store[] Stores)
{
    public const int MaxBytes = 1_000_000, MaxStores = 50, MaxDemands = 500;
}
