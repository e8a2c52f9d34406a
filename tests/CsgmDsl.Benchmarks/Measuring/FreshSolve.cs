using CsgmDsl.Benchmarks.Cases;

namespace CsgmDsl.Benchmarks.Measuring;

/// <summary>The first solve of a new process, which pays for compilation and for every buffer.</summary>
/// <param name="AllocatedBytes">All that it allocated on the managed heap, garbage included.</param>
/// <param name="PeakBytes">How far the process's peak working set rose above what it held with the data loaded.</param>
/// <param name="Numbers">The size of the problem.</param>
/// <param name="WarmSeconds">The time of later solves, if it was asked for.</param>
internal sealed record FreshSolve(double Seconds, double AllocatedBytes, double PeakBytes, double Numbers, double WarmSeconds)
{
    public const string Command = "--fresh-solve";

    public static FreshSolve Measure(Case measured, bool thenWarm)
    {
        ChildOutcome outcome = Child.RunSelf(TimeSpan.FromMinutes(10), Command, measured.Name, thenWarm.ToString());
        return outcome is { Reports: [[var seconds, var allocated, var peak, var numbers, var warm]] }
            ? new FreshSolve(seconds, allocated, peak, numbers, warm)
            : throw new BenchmarkException($"The first solve of {measured.Name} failed: {outcome.Error ?? "it ran out of time"}");
    }

    public static void RunAsChild(Problem problem, bool thenWarm)
    {
        Child.Start();
        GC.Collect();
        long heldBefore = Environment.WorkingSet;
        long allocatedBefore = GC.GetTotalAllocatedBytes(precise: true);
        SolveResult result = default;
        double seconds = Timing.Once(() => result = problem.Solve());
        long allocated = GC.GetTotalAllocatedBytes(precise: true) - allocatedBefore;
        using var self = System.Diagnostics.Process.GetCurrentProcess();
        long peak = self.PeakWorkingSet64 - heldBefore;
        BenchmarkException.RequireOptimal(result);
        Child.Report(seconds, allocated, peak, problem.Numbers, thenWarm ? Timing.Warm(() => problem.Solve()) : double.NaN);
    }
}
