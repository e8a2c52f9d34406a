using CsgmDsl.Tests.Models;

namespace CsgmDsl.Benchmarks.Measuring;

/// <summary>The warm time from a model's arrays to a proved optimum, with a new objective for each solve. It is NaN without a proof.</summary>
internal sealed record OurTime(SolveResult Result, double OneThread, double TwoThreads)
{
    private static readonly Dictionary<string, OurTime> s_measured = [];

    /// <summary>Each model is measured once in a run, however many sections show it.</summary>
    public static OurTime Of(ReferenceModel model, TimeSpan cap) =>
        s_measured.TryGetValue(model.Name, out OurTime? known) ? known : s_measured[model.Name] = Of(model.Prepare(), cap);

    public static OurTime Of(FreshSolver solve, TimeSpan cap)
    {
        SolveResult result = solve(new SolveOptions { TimeLimit = cap });
        if (result.Status != SolveStatus.Optimal)
            return new(result, double.NaN, double.NaN);
        var twoThreads = new SolveOptions { MaxThreads = 2 };
        return new(result, Timing.Warm(() => solve(Settings.OneThread)), Timing.Warm(() => solve(twoThreads)));
    }
}
