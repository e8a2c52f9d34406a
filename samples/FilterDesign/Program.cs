using CsgmDsl;
using FilterDesign;

var pass = new Band(From: 0, To: 0.2, Gain: 1, Weight: 1);
var stop = new Band(From: 0.26, To: 0.5, Gain: 0, Weight: 10);
var filter = new LowPassFilter(order: 20, pass, stop);
SolveResult result = filter.Solve();

Console.WriteLine($"""
    {result}
    Pass band {pass.From} to {pass.To}: gain within {result.Value / pass.Weight:F6} of 1
    Stop band {stop.From} to {stop.To}: gain below {20 * Math.Log10(result.Value / stop.Weight):F2} dB
    Taps:
    """);
foreach (double[] taps in filter.Taps.Chunk(6))
    Console.WriteLine(string.Concat(taps.Select(tap => $"{tap,16:F12}")));

string path = Path.GetFullPath("filter.png");
ResponsePlot.Save(filter, path);
Console.WriteLine($"Saved {path}");
return result.Status == SolveStatus.Optimal ? 0 : 1;
