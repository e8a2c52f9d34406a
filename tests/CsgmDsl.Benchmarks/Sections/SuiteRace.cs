using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The public QPs against outside solvers, and the public LPs against HiGHS.</summary>
internal static class SuiteRace
{
    public static void Run(Settings settings)
    {
        if (SuiteProblem.SkipReason is string reason)
        {
            Note($"Skipped. {reason}");
            return;
        }

        if (settings.Admits("HiGHS"))
            Race(settings, "lp", "HiGHS", file => OrToolsPeer.ForFiles.Where(peer => peer is { Solver: "HiGHS", Presolve: true }).Select(peer => peer.On(file)));
        if (settings.Solvers.Count == 0)
            Note(OutsideSolver.Absent);
        foreach (IGrouping<string, OutsideSolver> solver in settings.Solvers.Where(solver => settings.Admits(solver.Name)).GroupBy(solver => solver.Name))
            Race(settings, "qp", solver.Key, file => solver.Select(backEnd => backEnd.On(file)));
    }

    private static void Race(Settings settings, string set, string solver, Func<string, IEnumerable<Entrant>> entrants)
    {
        // Judging every problem first also gives tiered compilation time to finish.
        (SuiteProblem Problem, Outcome Outcome)[] judged =
            [.. settings.Suites.Where(problem => problem.Set == set).Select(problem => (problem, SuitesSection.Solve(problem).Verdict.Outcome))];
        if (judged.Length == 0)
            return;
        var table = new RaceTable($"The {set} suite against {solver}");
        foreach ((SuiteProblem problem, Outcome outcome) in judged)
        {
            QuadraticProgram program = problem.Load();
            double Seconds(int threads) => outcome == Outcome.Proved ? Timing.Brief(() => new SuiteObjective(program).Solve(new SolveOptions { MaxThreads = threads })) : double.NaN;
            var ours = new OurTime(SuitesSection.Solve(problem).Result, Seconds(1), Seconds(2));
            table.Add(problem.Name, ours, Entrant.Fastest(entrants(problem.FilePath), problem.Optimum, SuiteProblem.Agreement, settings.Cap));
        }

        table.Summarise();
    }
}
