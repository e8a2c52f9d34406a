using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Atoms;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>One median fit, as a LINQ sum and as a loop, against the same rows through <c>Over</c>.</summary>
internal static partial class SpellingsSection
{
    private const int Rounds = 40;

    public static void Run(Settings settings)
    {
        Table("Three spellings of one sum, on one thread", "Case", "Over", "LINQ", "Against Over", "foreach", "Against Over");
        foreach (Case measured in settings.CasesOr([Case.Gaussian(100_000, 3), Case.Gaussian(100_000, 10), Case.Gaussian(100_000, 50)]))
        {
            Problem problem = measured.Load();
            Observation[] rows = [.. problem.Rows.Zip(problem.Targets, (features, target) => new Observation(features, target))];
            Func<SolveResult>[] solves = [() => new ByOver(rows).Solve(Settings.OneThread), () => new ByQuery(rows).Solve(Settings.OneThread), () => new ByLoop(rows).Solve(Settings.OneThread)];
            SolveResult[] results = [.. solves.Select(solve => solve())];
            Array.ForEach(results, BenchmarkException.RequireOptimal);
            if (results.Any(result => Math.Abs((result.Value / results[0].Value) - 1) > 2e-8))
                throw new BenchmarkException($"The spellings disagree on {measured.Name}.");

            // The spellings take turns, so that a drift in the machine's speed falls on all alike.
            Timing.Warm(() => Array.ForEach(solves, solve => solve()));
            double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(solves, solve => Timing.Once(() => solve())))];
            double[] seconds = [.. solves.Select((_, k) => Timing.Median(rounds.Select(round => round[k])))];
            Row(measured.Name, Time(seconds[0]), Time(seconds[1]), Ratio(seconds[1] / seconds[0]), Time(seconds[2]), Ratio(seconds[2] / seconds[0]));
        }
    }

    private sealed record Observation(double[] Features, double Target);

    [Objective]
    private sealed partial class ByOver(Observation[] rows)
    {
        [Variable] public double Intercept { get; set; }
        [Variable] public double[] Beta { get; } = new double[rows[0].Features.Length];

        private Observation[] Rows => rows;

        [SumOf(Over = nameof(Rows))] private double Loss(Observation row) => Math.Abs(Intercept + Dot(row.Features, Beta) - row.Target);
    }

    [Objective]
    private sealed partial class ByQuery(Observation[] rows)
    {
        [Variable] public double Intercept { get; set; }
        [Variable] public double[] Beta { get; } = new double[rows[0].Features.Length];

        [SumOf] private double Loss => rows.Sum(row => Math.Abs(Intercept + Dot(row.Features, Beta) - row.Target));
    }

    [Objective]
    private sealed partial class ByLoop(Observation[] rows)
    {
        [Variable] public double Intercept { get; set; }
        [Variable] public double[] Beta { get; } = new double[rows[0].Features.Length];

        [SumOf]
        private double Loss()
        {
            double total = 0;
            foreach (Observation row in rows)
                total += Math.Abs(Intercept + Dot(row.Features, Beta) - row.Target);
            return total;
        }
    }
}
