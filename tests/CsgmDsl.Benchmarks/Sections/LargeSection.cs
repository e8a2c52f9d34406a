using CsgmDsl.Benchmarks.Cases;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>How the solve fares as the number of variables grows, up to and past the dense limit.</summary>
internal static partial class LargeSection
{
    public static void Run(Settings settings)
    {
        Table("Many variables", "Problem", "Variables", "Status", "Relative error", "Evaluations", "Time", "Allocated");
        new ChainedLq(100).Solve();
        foreach ((int size, int? limit) in new (int, int?)[] { (100, null), (300, null), (1000, null), (10_000, 20_000), (1_000_000, 1_000) })
            Measure("chained LQ", size, -(size - 1) * Math.Sqrt(2), new ChainedLq(size).Solve, limit);
        Measure("total variation", 1000, null, new TotalVariation(TotalVariation.Staircase(1000)).Solve, null);
        Measure("total variation", 10_000, 10233.7581764, new TotalVariation(TotalVariation.Staircase(10_000)).Solve, 20_000);
    }

    /// <summary>Without a known optimum, the error is measured against the proved bound.</summary>
    private static void Measure(string name, int size, double? optimum, Func<SolveOptions, CancellationToken, SolveResult> solve, int? limit)
    {
        GC.Collect();
        long before = GC.GetTotalAllocatedBytes(precise: true);
        SolveResult result = solve(new SolveOptions { MaxEvaluations = limit, TimeLimit = TimeSpan.FromMinutes(3) }, CancellationToken.None);
        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        double least = optimum ?? result.LowerBound;
        Row(name, $"{size:N0}", $"{result.Status}", $"{Math.Abs((result.Value - least) / least):0.0e0}", $"{result.Evaluations:N0}", Time(result.Elapsed.TotalSeconds), Megabytes(bytes));
    }

    [Objective]
    private sealed partial class ChainedLq(int size)
    {
        [Variable] public double[] X { get; } = [.. Enumerable.Repeat(-0.5, size)];

        private int Links => X.Length - 1;

        [SumOf(Over = nameof(Links))]
        private double Link(int i) => -X[i] - X[i + 1] + Atoms.Pos(X[i] * X[i] + X[i + 1] * X[i + 1] - 1);
    }
}
