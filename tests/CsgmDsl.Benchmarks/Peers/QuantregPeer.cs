using System.ComponentModel;
using System.Diagnostics;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A method of R's quantreg package, timed inside R.</summary>
internal sealed record QuantregPeer(string Method, string Variant) : IPeer
{
    private static readonly string s_script = Path.Combine(AppContext.BaseDirectory, "Peers", "quantreg.R");

    public static IReadOnlyList<QuantregPeer> All { get; } =
        [new("br", "simplex"), new("fn", "interior point"), new("pfn", "interior point with preprocessing")];

    public string Solver => $"quantreg {Method}";

    /// <summary>The versions of quantreg, R and its BLAS, or null if they are not installed.</summary>
    public static string? FindVersion()
    {
        try
        {
            using Process r = Process.Start(new ProcessStartInfo("Rscript", [s_script]) { RedirectStandardOutput = true })!;
            string version = r.StandardOutput.ReadToEnd();
            r.WaitForExit();
            return r.ExitCode == 0 ? version : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public bool Solves(ProblemKind kind) => kind == ProblemKind.Median;

    public ChildOutcome Run(Case measured, Problem problem, TimeSpan cap)
    {
        string file = Path.GetTempFileName();
        try
        {
            Write(problem, file);
            return Child.Run("Rscript", cap, s_script, file, Method);
        }
        finally
        {
            File.Delete(file);
        }
    }

    // Binary, so that R solves the very same numbers.
    private static void Write(Problem problem, string file)
    {
        using var writer = new BinaryWriter(File.Create(file));
        writer.Write(problem.Rows.Length);
        writer.Write(problem.Columns);
        foreach (double value in problem.Rows.SelectMany(row => row).Concat(problem.Targets))
            writer.Write(value);
    }
}
