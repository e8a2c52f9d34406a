namespace AllocationApi;

/// <param name="Demand">Equally likely demands, such as the sales of past weeks.</param>
/// <param name="ShortageCost">The cost of each unit of demand that is not met.</param>
/// <param name="SurplusCost">The cost of each unit that is left over.</param>
public sealed record Store(string Name, double[] Demand, double ShortageCost, double SurplusCost, double Minimum = 0, double? Capacity = null);

/// <summary>A supply to share among stores.</summary>
public sealed record AllocationRequest(double Supply, Store[] Stores)
{
    public const int MaxBytes = 1_000_000, MaxStores = 50, MaxDemands = 500;

    /// <summary>What is wrong with each field, by its path in the JSON.</summary>
    public Dictionary<string, string[]> Validate()
    {
        Dictionary<string, string[]> errors = [];
        RequireAmount("supply", Supply);
        Require("stores", Stores.Length is > 0 and <= MaxStores, $"must list 1 to {MaxStores} stores, not {Stores.Length}");
        Require("stores", Stores.All(store => store is not null), "must not hold null");
        if (errors.ContainsKey("stores"))
            return errors;

        HashSet<string> names = [];
        foreach ((int i, Store store) in Stores.Index())
        {
            Require($"stores[{i}].name", !string.IsNullOrWhiteSpace(store.Name) && names.Add(store.Name), "must be unique and not empty");
            Require($"stores[{i}].demand", store.Demand.Length is > 0 and <= MaxDemands, $"must list 1 to {MaxDemands} numbers, not {store.Demand.Length}");
            if (Array.FindIndex(store.Demand, demand => !IsAmount(demand)) is int bad and >= 0)
                RequireAmount($"stores[{i}].demand[{bad}]", store.Demand[bad]);
            RequireAmount($"stores[{i}].shortageCost", store.ShortageCost);
            RequireAmount($"stores[{i}].surplusCost", store.SurplusCost);
            RequireAmount($"stores[{i}].minimum", store.Minimum);
            RequireAmount($"stores[{i}].capacity", store.Capacity ?? 0);
        }

        return errors;

        void RequireAmount(string path, double amount) => Require(path, IsAmount(amount), $"must be between 0 and 1e12, not {amount}");

        void Require(string path, bool holds, string rule)
        {
            if (!holds)
                errors[path] = [rule];
        }
    }

    private static bool IsAmount(double amount) => amount is >= 0 and <= 1e12;
}
