using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The first solve in a process, which is mostly compilation.</summary>
internal static class FirstSolveSection
{
    private const int Processes = 7;

    public static void Run(Settings settings)
    {
        Case[] cases = settings.CasesOr([Case.Find("stackloss")!]);
        Table($"The first solve, over {Processes} processes", "Case", "Median", "Least", "Most");
        foreach (Case measured in cases)
            Measure(measured.Name, () => FreshSolve.Measure(measured, thenWarm: false).Seconds);
        foreach (string name in settings.Models.Select(model => model.Name).Where(name => name == "control" || settings.Names.Contains(name)))
            Measure(name, () => FreshModel.Measure(name, 0, thenWarm: false).Seconds);
    }

    private static void Measure(string name, Func<double> first)
    {
        double[] seconds = [.. Enumerable.Range(0, Processes).Select(_ => first())];
        Row(name, Time(Timing.Median(seconds)), Time(seconds.Min()), Time(seconds.Max()));
    }
}
