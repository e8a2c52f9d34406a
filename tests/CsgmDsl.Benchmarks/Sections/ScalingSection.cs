using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>How memory and the time of an iteration grow with ten times the variables.</summary>
internal static class ScalingSection
{
    public static void Run(Settings settings)
    {
        Table("Ten times the variables", "Model", "Size", "Status", "Iterations", "Warm time", "For each iteration", "Growth", "Allocated", "Growth", "Rise in working set", "Growth");
        foreach ((string name, int[] sizes) in new (string, int[])[] { ("trend", [10_000, 100_000, 1_000_000]), ("battery", [8_760, 87_600]) })
        {
            FreshModel? smaller = null;
            foreach (int size in settings.Wants(name) ? sizes : [])
            {
                var fresh = FreshModel.Measure(name, size, thenWarm: true);
                string Growth(Func<FreshModel, double> figure) => smaller is null ? "" : Ratio(figure(fresh) / figure(smaller));
                Row(
                    name, $"{size:N0}", $"{fresh.Result.Status}", $"{fresh.Result.StageEvaluations.Finish}", Time(fresh.WarmSeconds), Time(Iteration(fresh)), Growth(Iteration),
                    Megabytes(fresh.AllocatedBytes), Growth(run => run.AllocatedBytes), Megabytes(fresh.RiseBytes), Growth(run => run.RiseBytes));
                smaller = fresh;
            }
        }

        Note("The time for each iteration is the whole solve's, divided by the iterations of the finish. Memory is that of a process's first solve.");
    }

    private static double Iteration(FreshModel run) => run.WarmSeconds / run.Result.StageEvaluations.Finish;
}
