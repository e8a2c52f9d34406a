using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The public linear, quadratic, infeasible and conic problems, through declared objectives.</summary>
internal static class SuitesSection
{
    private static readonly SolveOptions s_options = new() { TimeLimit = TimeSpan.FromSeconds(20) };
    private static readonly Dictionary<SuiteProblem, (SolveResult, Verdict)> s_solved = [];

    /// <summary>Each problem is judged once in a run, however many sections show it.</summary>
    public static (SolveResult Result, Verdict Verdict) Solve(SuiteProblem problem) =>
        s_solved.TryGetValue(problem, out (SolveResult, Verdict) known) ? known : s_solved[problem] = problem.Solve(s_options);

    public static void Run(Settings settings)
    {
        if (SuiteProblem.SkipReason is string reason)
        {
            Note($"Skipped. {reason}");
            return;
        }

        IGrouping<string, SuiteProblem>[] sets = [.. settings.Suites.GroupBy(problem => problem.Set)];
        foreach (IGrouping<string, SuiteProblem> set in sets)
        {
            Table(set.Key, "Problem", "Variables", "Rows", "Status", "Error", "Optimum less bound", "Finish", "Time", "Verdict");
            foreach (SuiteProblem problem in set)
            {
                (SolveResult result, Verdict verdict) = Solve(problem);
                string Share(double difference) => double.IsFinite(difference) ? $"{difference / problem.Scale:0.0e0}" : "–";
                Row(
                    problem.Name, $"{problem.Variables:N0}", $"{problem.Rows:N0}", $"{result.Status}",
                    Share(result.Value - problem.Optimum), Share(problem.Optimum - result.LowerBound),
                    $"{result.StageEvaluations.Finish}", Time(result.Elapsed.TotalSeconds), $"{verdict}");
            }
        }

        Table(
            $"Totals, with {s_options.TimeLimit?.TotalSeconds} s for each",
            "Set", "Problems", "Proved", "Share", "Unproved", "False claims", "Geometric mean time");
        foreach (IGrouping<string, SuiteProblem> set in sets)
        {
            ILookup<Outcome, string> names = set.ToLookup(problem => Solve(problem).Verdict.Outcome, problem => problem.Name);
            string List(Outcome outcome) => string.Join(", ", names[outcome].DefaultIfEmpty("none"));
            Row(
                set.Key, $"{set.Count()}", $"{names[Outcome.Proved].Count()}", $"{100.0 * names[Outcome.Proved].Count() / set.Count():F0}%",
                List(Outcome.Unproved), List(Outcome.False),
                Time(Timing.GeometricMean(set.Select(problem => Solve(problem).Result.Elapsed.TotalSeconds))));
        }

        Note("Errors are shares of the optimum. A bound may pass a listed optimum by its own uncertainty, which is at most 1e-7.");
    }
}
