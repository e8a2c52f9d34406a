using CsgmDsl;

namespace AllocationApi;

/// <summary>How the expected cost changes for each unit by which a limit rises.</summary>
public sealed record ShadowPrices(double Supply, Dictionary<string, double> Minimum, Dictionary<string, double> Capacity);

public sealed record AllocationResponse(Dictionary<string, double> Units, double ExpectedCost, double LowerBound, ShadowPrices ShadowPrices)
{
    public static AllocationResponse Of(AllocationRequest request, StockAllocation allocation, SolveResult result)
    {
        // A minimum of zero is also the variable's bound, and the two may share its price.
        DualValues duals = result.Duals;
        var prices = new ShadowPrices(
            duals[nameof(allocation.Supply)][0],
            ByStore(duals[nameof(allocation.Minimum)].Zip(duals[nameof(allocation.Units)], (minimum, bound) => minimum + bound)),
            ByStore(duals[nameof(allocation.Capacity)]));
        return new AllocationResponse(ByStore(allocation.Units), result.Value, result.LowerBound, prices);

        Dictionary<string, double> ByStore(IEnumerable<double> values) => request.Stores.Select(store => store.Name).Zip(values).ToDictionary();
    }
}
