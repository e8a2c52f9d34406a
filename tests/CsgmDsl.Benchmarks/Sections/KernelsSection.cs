using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using Perfolizer.Horology;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>One oracle pass against the memory's speed and against a hand-written loop.</summary>
internal static class KernelsSection
{
    public static void Run(Settings settings)
    {
        Case[] cases = settings.CasesOr([Case.Gaussian(1_000, 10), Case.Find("california")!, Case.Gaussian(100_000, 50), Case.Gaussian(1_000_000, 10)]);
        if (cases.Length == 0)
            return;
        KernelBenchmarks.CaseNames = [.. cases.Select(measured => measured.Name)];
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(6).WithIterationCount(11);
        var log = new AccumulationLogger();
        Summary summary = BenchmarkRunner.Run<KernelBenchmarks>(
            ManualConfig.CreateEmpty().AddJob(job).AddLogger(log).WithOptions(ConfigOptions.DisableLogFile).WithArtifactsPath(AppContext.BaseDirectory));

        Table("One pass of a median fit, on one thread", "Case", "Oracle", "Vector read", "Oracle against read", "Plain C# loop", "Loop against oracle");
        foreach (Case measured in cases)
        {
            double oracle = Seconds(measured, nameof(KernelBenchmarks.Oracle));
            double read = Seconds(measured, nameof(KernelBenchmarks.VectorRead));
            double loop = Seconds(measured, nameof(KernelBenchmarks.PlainLoop));
            Row(measured.Name, Time(oracle), Time(read), Ratio(oracle / read), Time(loop), Ratio(loop / oracle));
        }

        double Seconds(Case measured, string method) => summary.Reports
            .Where(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name == method)
            .FirstOrDefault(report => measured.Name.Equals(report.BenchmarkCase.Parameters[nameof(KernelBenchmarks.CaseName)]))
            ?.ResultStatistics?.Median / 1e9 ?? throw new BenchmarkException($"{method} failed on {measured.Name}:\n{log.GetLog()}");
    }
}
