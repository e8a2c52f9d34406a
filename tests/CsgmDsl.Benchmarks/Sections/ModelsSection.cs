using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Tests.Models;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The sparse, curved and many-variable models, against their known optima.</summary>
internal static class ModelsSection
{
    public static void Run(Settings settings)
    {
        Table("Reference models", "Model", "Status", "Verdict", "Relative error", "Gap", "CSGI", "Finish", "One thread", "Two threads");
        foreach (ReferenceModel model in settings.Models)
        {
            OurTime time = OurTime.Of(model, settings.Cap);
            Row([.. Cells(model, time.Result), $"{time.Result.StageEvaluations.Csgi}", $"{time.Result.StageEvaluations.Finish}", Time(time.OneThread), Time(time.TwoThreads)]);
        }

        if (!settings.Wants(ReferenceModel.LongTrend.Name))
            return;
        Table("In a process of its own", "Model", "Status", "Verdict", "Relative error", "Gap", "Finish", "First call", "Peak working set");
        var fresh = FreshModel.Measure(ReferenceModel.LongTrend.Name, 0, thenWarm: false);
        Row([.. Cells(ReferenceModel.LongTrend, fresh.Result), $"{fresh.Result.StageEvaluations.Finish}", Time(fresh.Seconds), Megabytes(fresh.PeakBytes)]);
    }

    private static string[] Cells(ReferenceModel model, SolveResult result) =>
    [
        model.Name, $"{result.Status}", $"{model.Judge(result)}",
        $"{Math.Abs((result.Value / model.Optimum) - 1):0.0e0}", $"{(result.Value - result.LowerBound) / Math.Abs(result.Value):0.0e0}",
    ];
}
