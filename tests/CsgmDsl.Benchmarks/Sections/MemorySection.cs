using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>What a solve allocates, and how that and its time grow with the data.</summary>
internal static class MemorySection
{
    private const int Solves = 100;

    public static void Run(Settings settings)
    {
        Table("Solving again, with new data of the same size", "Size", $"Bytes allocated by {Solves} warm solves");
        Row("21 × 3", $"{AllocatedBySolvingAgain(21, 3):N0}");
        Row("1,000 × 10", $"{AllocatedBySolvingAgain(1_000, 10):N0}");

        Case[] cases = settings.CasesOr([Case.Gaussian(100_000, 50), Case.Gaussian(1_000_000, 10), Case.Gaussian(10_000_000, 10)]);
        Table("Extra memory of a process's first solve", "Case", "Data", "Allocated", "Against data", "Peak working set", "Against data", "First call", "Warm time");
        List<FreshSolve> solves = [];
        foreach (Case measured in cases)
        {
            FreshSolve solve = FreshSolve.Measure(measured, thenWarm: true);
            solves.Add(solve);
            double data = solve.Numbers * sizeof(double);
            Row(
                measured.Name, Megabytes(data), Megabytes(solve.AllocatedBytes), Ratio(solve.AllocatedBytes / data),
                $"+{Megabytes(solve.PeakBytes)}", Ratio(solve.PeakBytes / data), Time(solve.Seconds), Time(solve.WarmSeconds));
        }

        if (solves is [.., FreshSolve small, FreshSolve large])
        {
            Note($"From {cases[^2].Name} to {cases[^1].Name}, the data grows {Ratio(large.Numbers / small.Numbers)}, "
                + $"the warm time {Ratio(large.WarmSeconds / small.WarmSeconds)}, the allocations {Ratio(large.AllocatedBytes / small.AllocatedBytes)} "
                + $"and the peak working set {Ratio(large.PeakBytes / small.PeakBytes)}.");
        }
    }

    /// <summary>The counted solves see data that the warm-up did not.</summary>
    private static long AllocatedBySolvingAgain(int rows, int columns)
    {
        Problem[] problems = [.. Enumerable.Range(0, 2 * Solves).Select(seed => RandomFit.Create(rows, columns, seed))];
        var fit = new MedianFit(problems[0].Rows, problems[0].Targets);
        SolveEach(fit, problems.AsSpan(0, Solves));
        long before = GC.GetAllocatedBytesForCurrentThread();
        SolveEach(fit, problems.AsSpan(Solves));
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static void SolveEach(MedianFit fit, ReadOnlySpan<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            (fit.Rows, fit.Targets) = (problem.Rows, problem.Targets);
            BenchmarkException.RequireOptimal(fit.Solve());
        }
    }
}
