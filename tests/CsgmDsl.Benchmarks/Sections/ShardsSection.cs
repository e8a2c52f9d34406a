using System.Diagnostics;
using System.Globalization;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Sharding;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>Median fits over shards: one that is far larger than its process's memory, and one on an Orleans cluster against one process.</summary>
internal static class ShardsSection
{
    public const string Command = "--shards-child";

    /// <summary>An environment variable that divides the number of rows, for a quick trial.</summary>
    private const string Divisor = "CSGMDSL_SHARDS_DIVISOR";

    private const long MemoryCap = 2_000_000_000;

    /// <summary>What the runtime needs beside its heap.</summary>
    private const long OutsideHeap = 200_000_000;

    private const int CappedShards = 200;
    private const int ClusterShards = 20;
    private const int Silos = 3;
    private const int Repeats = 3;

    public static void Run(Settings settings)
    {
        int divisor = int.TryParse(Environment.GetEnvironmentVariable(Divisor), out int given) && given > 0 ? given : 1;
        RunCapped(100_000_000 / divisor);
        RunOnCluster(20_000_000 / divisor);
    }

    public static void RunAsChild(string[] words)
    {
        int[] numbers = Array.ConvertAll(words[1..], word => int.Parse(word, CultureInfo.InvariantCulture));
        if (words[0] == "silo")
        {
            ShardsCluster.RunSilo(numbers[0], numbers[1], numbers[2]);
            return;
        }

        (int rowsEach, int loads) = (numbers[0] / CappedShards, 0);
        Child.Start();
        SolveResult result = Solve(ShardSet.InProcess(CappedShards, shard =>
        {
            Interlocked.Increment(ref loads);
            return ShardedMedianFit.Generate((long)shard * rowsEach, rowsEach);
        }), null);
        BenchmarkException.RequireOptimal(result);
        Child.Report(result.Evaluations, loads, (result.Value - result.LowerBound) / result.Value, Process.GetCurrentProcess().PeakWorkingSet64, result.Elapsed.TotalSeconds);
    }

    public static ProcessStartInfo Self(params string[] words)
    {
        string program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(ShardsSection).Assembly.Location] : [];
        return new ProcessStartInfo(program, [.. assembly, Command, .. words]);
    }

    private static SolveResult Solve(ShardSet<ShardedMedianFit> shards, SolveOptions? options) => shards.SolveAsync(new ShardedMedianFit([]), options).GetAwaiter().GetResult();

    private static void RunCapped(int rows)
    {
        ProcessStartInfo start = Self("capped", $"{rows}");
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{MemoryCap - OutsideHeap:X}";
        ChildOutcome outcome = Child.Run(start, TimeSpan.FromHours(1));
        if (outcome.Reports is not [[double rounds, double loads, double gap, <= MemoryCap and double peak, double seconds]])
            throw new BenchmarkException($"The fit was not proved within {Megabytes(MemoryCap)}: {outcome.Error ?? "it took too much memory or time"}");
        Table($"In one process capped at {Megabytes(MemoryCap)}", "Rows", "Data", "Shards", "Rounds", "Loads", "Proved gap", "Peak working set", "Time");
        Row(Name(rows), Megabytes((double)rows * ShardedMedianFit.RowBytes), $"{CappedShards}", $"{rounds}", $"{loads:N0}", $"{gap:0.0e0}", Megabytes(peak), Time(seconds));
    }

    private static void RunOnCluster(int wanted)
    {
        int rowsEach = wanted / ClusterShards;
        int rows = rowsEach * ClusterShards;
        Table($"{Name(rows)}, loading aside, best of {Repeats}", "Host", "Rounds or passes", "Bytes moved", "Of the data", "Time", "Against one instance");
        (SolveResult whole, double alone) = Best(options => ShardedMedianFit.Generate(0, rows).Solve(options));
        Row("one instance", $"{whole.Evaluations}", "–", "–", Time(alone), Ratio(1));

        ShardSet<ShardedMedianFit> local = ShardSet.InProcess(ClusterShards, shard => ShardedMedianFit.Generate((long)shard * rowsEach, rowsEach));
        Show($"{ClusterShards} shards in one process", local);
        using var cluster = new ShardsCluster(Silos);
        Show($"{ClusterShards} shards on {Silos} silo processes", cluster.Shards(ClusterShards, rowsEach));

        void Show(string host, ShardSet<ShardedMedianFit> shards)
        {
            (SolveResult result, double seconds) = Best(options => Solve(shards, options));
            if (Math.Abs(result.Value - whole.Value) > 1e-8 * whole.Value)
                throw new BenchmarkException($"Over {host} the value is {result.Value:R}, but one instance gives {whole.Value:R}.");
            double moved = (double)shards.BytesMoved / Repeats;
            Row(host, $"{result.Evaluations}", Megabytes(moved), $"{100 * moved / rows / ShardedMedianFit.RowBytes:0.00}%", Time(seconds), Ratio(seconds / alone));
        }
    }

    /// <summary>Loading ends with the first evaluation, which is the first report.</summary>
    private static (SolveResult Result, double Seconds) Best(Func<SolveOptions, SolveResult> solve) => Enumerable.Range(0, Repeats).Select(_ =>
    {
        GC.Collect();
        var first = new FirstReport();
        SolveResult result = solve(new SolveOptions { Progress = first });
        BenchmarkException.RequireOptimal(result);
        return (Result: result, Seconds: (result.Elapsed - first.Elapsed!.Value).TotalSeconds);
    }).MinBy(run => run.Seconds);

    private static string Name(int rows) => $"{rows:N0} × {ShardedMedianFit.Columns}";

    private sealed class FirstReport : IProgress<SolveProgress>
    {
        public TimeSpan? Elapsed { get; private set; }

        public void Report(SolveProgress value) => Elapsed ??= value.Elapsed;
    }
}
