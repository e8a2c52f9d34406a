using Battery;
using CsgmDsl;

const double Capacity = 6.5;
double[] prices = Prices.OfAYear();
var dispatch = new Dispatch(prices, Capacity);
SolveResult result = dispatch.Solve(new SolveOptions { ReportDuals = true });
Console.WriteLine(result);
if (result.Status != SolveStatus.Optimal)
    return 1;

// More capacity raises the right side of every hour's constraint at once, so its value is the sum of their duals.
double worth = result.Duals[nameof(dispatch.Capacity)].Sum();

string path = Path.GetFullPath("battery.png");
WeekPlot.Save(prices, dispatch.Level, Capacity, path);
Console.WriteLine($"""
    Over {prices.Length} hours, a battery of {Capacity} MWh earns {result.Value:F2} euros in {dispatch.Sold.Sum() / Capacity:F0} full cycles.
    More capacity is worth {worth:F2} euros a year for each MWh.
    Saved {path}
    """);
return 0;
