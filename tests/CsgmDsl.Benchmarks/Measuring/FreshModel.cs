using System.Diagnostics;
using CsgmDsl.Tests.Models;

namespace CsgmDsl.Benchmarks.Measuring;

/// <summary>The first solve of a reference model in a new process.</summary>
/// <param name="PeakBytes">The peak working set of the whole process.</param>
/// <param name="RiseBytes">How far that is above what it held with the arrays made.</param>
/// <param name="WarmSeconds">The time of later solves, if it was asked for.</param>
internal sealed record FreshModel(SolveResult Result, double Seconds, double PeakBytes, double RiseBytes, double AllocatedBytes, double WarmSeconds)
{
    public const string Command = "--fresh-model";

    /// <param name="size">The samples of the trend filter or the hours of the battery, or 0 for the model as it is listed.</param>
    public static FreshModel Measure(string name, int size, bool thenWarm)
    {
        ChildOutcome outcome = Child.RunSelf(TimeSpan.FromMinutes(3), Command, name, $"{size}", $"{thenWarm}");
        if (outcome.Reports is not [[var status, var value, var bound, var iterations, var seconds, var peak, var rise, var allocated, var warm]])
            throw new BenchmarkException($"The first solve of {name} failed: {outcome.Error ?? "it ran out of time"}");
        var result = new SolveResult { Status = (SolveStatus)status, Value = value, LowerBound = bound, StageEvaluations = new(0, 0, (int)iterations, 0) };
        return new(result, seconds, peak, rise, allocated, warm);
    }

    public static void RunAsChild(string name, int size, bool thenWarm)
    {
        FreshSolver solve = size == 0 ? ReferenceModel.Find(name)!.Prepare() : Resized(name, size);
        Child.Start();
        GC.Collect();
        (long held, long before) = (Environment.WorkingSet, GC.GetTotalAllocatedBytes(precise: true));
        SolveResult result = default;
        double seconds = Timing.Once(() => result = solve());
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
        using var self = Process.GetCurrentProcess();
        long peak = self.PeakWorkingSet64;
        double warm = !thenWarm ? double.NaN : seconds > 2 ? Timing.Once(() => solve()) : Timing.Warm(() => solve());
        Child.Report((int)result.Status, result.Value, result.LowerBound, result.StageEvaluations.Finish, seconds, peak, peak - held, allocated, warm);
    }

    private static FreshSolver Resized(string name, int size)
    {
        double[] data = name == "trend" ? ModelData.Zigzag(size) : ModelData.Prices(size);
        return options => name == "trend" ? new TrendFilter(data).Solve(options) : new BatteryDispatch(data).Solve(options);
    }
}
