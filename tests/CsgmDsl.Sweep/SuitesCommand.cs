using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;

namespace CsgmDsl.Sweep;

/// <summary>Solves public problems, and prints a line for each and the totals of each set.</summary>
internal static class SuitesCommand
{
    public const int DefaultSeconds = 20;

    /// <returns>Whether no claim was false.</returns>
    public static bool Run(Arguments arguments)
    {
        if (SuiteProblem.SkipReason is string reason)
            throw new UsageException(reason);
        var options = new SolveOptions
        {
            TimeLimit = TimeSpan.FromSeconds(arguments.Number("--time-limit", least: 1) ?? DefaultSeconds),
            MaxThreads = arguments.Number("--threads", least: 1),
        };
        ExponentialSpelling spelling = arguments.Flag("--exp") ? ExponentialSpelling.Exp : ExponentialSpelling.RelativeEntropy;
        int mostNonZeros = arguments.Number("--max-nonzeros", least: 1) ?? int.MaxValue;
        IReadOnlyList<string> names = arguments.Rest(word => SuiteProblem.All.Any(problem => problem.IsCalled(word)));
        bool IsWanted(SuiteProblem problem) => problem.NonZeros <= mostNonZeros && (names.Count == 0 || names.Any(problem.IsCalled));

        Console.WriteLine($"{"problem",-20} {"status",-11} {"value",18} {"lower bound",18} {"upper bound",18} {"error",8} seconds verdict");
        Solved[] solved = [.. SuiteProblem.All.Where(IsWanted).Select(problem => Solve(problem, options, spelling))];
        foreach (IGrouping<string, Solved> set in solved.GroupBy(one => one.Problem.Set))
            PrintTotals(set);
        return solved.All(one => one.Outcome != Outcome.False);
    }

    private static Solved Solve(SuiteProblem problem, SolveOptions options, ExponentialSpelling spelling)
    {
        (SolveResult result, Verdict verdict) = problem.Solve(options, spelling);
        string error = double.IsFinite(problem.Optimum) ? $"{(result.Value - problem.Optimum) / problem.Scale:0.0e0}" : "-";
        string numbers = $"{result.Value,18:G11} {result.LowerBound,18:G11} {result.UpperBound,18:G11} {error,8}";
        Console.WriteLine($"{problem.Name,-20} {result.Status,-11} {numbers} {result.Elapsed.TotalSeconds,7:F3} {verdict}");
        return new(problem, verdict.Outcome, result.Elapsed.TotalSeconds);
    }

    private static void PrintTotals(IGrouping<string, Solved> set)
    {
        ILookup<Outcome, string> names = set.ToLookup(one => one.Outcome, one => one.Problem.Name);
        string List(Outcome outcome) => string.Join(", ", names[outcome].DefaultIfEmpty("none"));
        double geometricMean = Math.Exp(set.Average(one => Math.Log(one.Seconds)));
        Console.WriteLine();
        Console.WriteLine($"{set.Key}: {names[Outcome.Proved].Count()} of {set.Count()} proved");
        Console.WriteLine($"  unproved: {List(Outcome.Unproved)}");
        Console.WriteLine($"  false claims: {List(Outcome.False)}");
        Console.WriteLine($"  seconds: {set.Sum(one => one.Seconds):F1} in all, {geometricMean:F4} in geometric mean");
    }

    private sealed record Solved(SuiteProblem Problem, Outcome Outcome, double Seconds);
}
