using System.Globalization;
using System.Runtime.Intrinsics;
using CsgmDsl;

// 21 days of a plant that oxidises ammonia, from Brownlee (1965). Public domain, by way of statsmodels.
Day[] days =
[
    .. from line in File.ReadLines(Path.Combine(AppContext.BaseDirectory, "stackloss.csv")).Skip(1)
       let cells = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
       select new Day(cells[0], cells[1], cells[2], cells[3]),
];

var fit = new StackLossFit(days);
SolveResult result = fit.Solve();

int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;
Console.WriteLine($"""
    Least absolute deviations on {days.Length} days of stack loss, with {(bits > 0 ? $"{bits}-bit" : "no")} vectors

    Intercept          {fit.Intercept,14:F9}
    Air flow           {fit.AirFlow,14:F9}
    Water temperature  {fit.WaterTemperature,14:F9}
    Acid concentration {fit.AcidConcentration,14:F9}
    Objective          {result.Value,14:F9}

    {result}
    """);
return result.Status == SolveStatus.Optimal ? 0 : 1;

internal sealed record Day(double StackLoss, double AirFlow, double WaterTemperature, double AcidConcentration);

[Objective]
internal sealed partial class StackLossFit(Day[] days)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double AirFlow { get; set; }
    [Variable] public double WaterTemperature { get; set; }
    [Variable] public double AcidConcentration { get; set; }

    [SumOfAbs(Over = nameof(days))]
    public double Error(Day day) =>
        Intercept + AirFlow * day.AirFlow + WaterTemperature * day.WaterTemperature + AcidConcentration * day.AcidConcentration - day.StackLoss;
}
