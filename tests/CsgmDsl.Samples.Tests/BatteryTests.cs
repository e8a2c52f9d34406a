using Battery;

namespace CsgmDsl.Samples.Tests;

public class BatteryTests
{
    [Fact]
    public async Task The_value_of_capacity_is_the_slope_of_the_profit()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("Battery");

        // Trades move the level by 1.8 or 2, so the profit is linear between multiples of 0.2.
        output.AssertSuccess();
        double slope = (new Dispatch(Prices.OfAYear(), 6.6).Solve().Value - output.NumberAfter("earns")) / 0.1;
        Assert.Equal(slope, output.NumberAfter("is worth"), 0.1);
        sample.AssertPlot("battery.png");
    }

    // A MWh of capacity takes 1/0.9 MWh bought at 10 + 1, and is sold at 50 - 1.
    [Fact]
    public void Two_hours_give_the_values_worked_out_by_hand()
    {
        SolveResult result = new Dispatch([10, 50], capacity: 1.5).Solve(new SolveOptions { ReportDuals = true });

        Assert.Equal(1.5 * (49 - 11 / 0.9), result.Value, 1e-6);
        Assert.Equal(49 - 11 / 0.9, result.Duals["Capacity"].Sum(), 1e-6);
    }
}
