using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace CsgmDsl.Benchmarks.Measuring;

/// <summary>What a child process reported, and why it ended early if it did.</summary>
internal sealed record ChildOutcome(IReadOnlyList<double[]> Reports, bool TimedOut, string? Error);

/// <summary>
/// Runs a measurement in a process of its own, which starts cold and can be stopped in the middle of native code.
/// The child prints <c>@start</c> as each timed run begins and <c>@report</c> with its numbers as it ends.
/// An outside solver may print a status, an objective and its seconds in place of the report.
/// </summary>
internal static class Child
{
    private const string StartMark = "@start";
    private const string ReportMark = "@report";

    /// <summary>The longest that a child may take over anything untimed, such as loading data.</summary>
    private static readonly TimeSpan s_preparation = TimeSpan.FromMinutes(3);

    public static void Start() => Console.WriteLine(StartMark);

    public static void Report(params double[] numbers) => Console.WriteLine($"{ReportMark} {string.Join(' ', numbers)}");

    public static ChildOutcome RunSelf(TimeSpan cap, params string[] arguments)
    {
        string program = Environment.ProcessPath!;
        bool hosted = Path.GetFileNameWithoutExtension(program) == "dotnet";
        return Run(program, cap, hosted ? [typeof(Child).Assembly.Location, .. arguments] : arguments);
    }

    /// <summary>What a program prints, or null if it is absent or fails.</summary>
    public static string? Output(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            process.BeginErrorReadLine();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output.Trim() : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>Kills the child as soon as one timed run passes <paramref name="cap"/>.</summary>
    public static ChildOutcome Run(string program, TimeSpan cap, params string[] arguments) => Run(new ProcessStartInfo(program, arguments), cap);

    public static ChildOutcome Run(ProcessStartInfo start, TimeSpan cap)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        List<double[]> reports = [];
        TimeSpan patience = s_preparation;
        while (true)
        {
            Task<string?> next = NextMark(process.StandardOutput);
            if (!next.Wait(patience))
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
                return new ChildOutcome(reports, TimedOut: true, null);
            }

            if (next.Result is not string line)
                break;
            patience = line == StartMark ? cap : s_preparation;
            if (line != StartMark)
                reports.Add(Numbers(line)!);
        }

        process.WaitForExit();
        string[] complaints = errors.Result.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return new ChildOutcome(reports, TimedOut: false, process.ExitCode == 0 ? null : complaints.FirstOrDefault($"exit code {process.ExitCode}"));
    }

    // Native solvers print banners of their own.
    private static async Task<string?> NextMark(StreamReader output)
    {
        string? line;
        do
            line = await output.ReadLineAsync();
        while (line is not (null or StartMark) && Numbers(line) is null);
        return line;
    }

    /// <summary>A status becomes the report of a peer: the seconds to solve, none to build, and the objective that the status implies.</summary>
    private static double[]? Numbers(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
    {
        [ReportMark, .. var numbers] => Array.ConvertAll(numbers, Number),
        ["optimal", var objective, var seconds, ..] => [Number(seconds), 0, Number(objective)],
        ["infeasible", _, var seconds, ..] => [Number(seconds), 0, double.PositiveInfinity],
        ["unbounded", _, var seconds, ..] => [Number(seconds), 0, double.NegativeInfinity],
        ["failed", _, var seconds, ..] => [Number(seconds), 0, double.NaN],
        _ => null,
    };

    private static double Number(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}
