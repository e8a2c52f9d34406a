using System.Diagnostics;
using CsgmDsl.Tests.Sweep;

namespace CsgmDsl.Sweep;

/// <summary>Solves random problems with known answers, and reports the false claims and the solves that end unproved.</summary>
internal static class SweepCommand
{
    public const int DefaultCount = 10_000;

    private const int SeedsShown = 3;

    /// <returns>Whether no claim was false.</returns>
    public static bool Run(Arguments arguments)
    {
        int seed = arguments.Number("--seed", least: 0) ?? Random.Shared.Next();
        int count = arguments.Number("--count", least: 1) ?? DefaultCount;
        IReadOnlyList<Family> families = Named(Family.All, family => family.Name, arguments.Text("--family"));
        IReadOnlyList<Variation> variations = Named(Variation.All, variation => variation.Name, arguments.Text("--variation"));
        bool listsAll = arguments.Flag("--list");
        arguments.Rest(isKnown: _ => false);

        Console.WriteLine($"{count} solves from seed {seed}");
        Trial[] trials = [.. SweepCase.Range(seed, count, families, variations).Select(one => Solve(one, listsAll))];
        PrintTable("By family and variation; * marks ordinary data", trials.GroupBy(CellName), showSeeds: true);
        PrintTable("By variation", trials.GroupBy(trial => trial.Case.Variation.Name));
        PrintTable("By family", trials.GroupBy(trial => trial.Case.Family.Name));
        PrintTable("By family, ordinary data only", trials.Where(trial => trial.Case.IsOrdinary).GroupBy(trial => trial.Case.Family.Name));
        PrintTable("In all", trials.GroupBy(_ => "total"));
        return !trials.Any(trial => trial.Finding.IsFalse);
    }

    /// <summary>Prints one case's model, its truth and its solve.</summary>
    /// <returns>Whether no claim was false.</returns>
    public static bool Replay(string[] words)
    {
        if (words is not [string family, string variation, string number] || !long.TryParse(number, out long seed))
            throw new UsageException("replay takes a family, a variation and a seed.");
        var one = new SweepCase(Named(Family.All, f => f.Name, family)[0], Named(Variation.All, v => v.Name, variation)[0], seed);
        Problem problem = one.Draw();
        Console.WriteLine(problem);

        (SolveResult result, double[] point) = Solution.Of(problem, Solution.Options);
        Finding finding = Audit.Of(problem, result, point);
        Console.WriteLine($"solve: {result.Status} {result.Value:R} in [{result.LowerBound:R}, {result.UpperBound:R}]");
        Console.WriteLine($"    at ({string.Join(", ", point)}), with a violation of {result.MaxViolation:G3}");
        Console.WriteLine($"    {result.StageEvaluations}");
        Console.WriteLine(finding);
        return !finding.IsFalse;
    }

    private static IReadOnlyList<T> Named<T>(IReadOnlyList<T> all, Func<T, string> nameOf, string? names) => names is null
        ? all
        : [.. names.Split(',').Select(name => all.FirstOrDefault(one => nameOf(one) == name) ?? throw UsageException.Unknown(name))];

    private static Trial Solve(SweepCase one, bool listsAll)
    {
        long start = Stopwatch.GetTimestamp();
        Finding finding = one.Run();
        if (listsAll && finding.Kind != Kind.Proved)
            Console.WriteLine($"{one}: {finding}");
        return new(one, finding, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private static string CellName(Trial trial) =>
        $"{trial.Case.Family.Name} {trial.Case.Variation.Name}{(trial.Case.IsOrdinary ? " *" : "")}";

    private static void PrintTable(string title, IEnumerable<IGrouping<string, Trial>> groups, bool showSeeds = false)
    {
        string Describe(IGrouping<Kind, Trial> kind) => showSeeds
            ? $"{kind.Key} {kind.Count()} ({string.Join(' ', kind.Take(SeedsShown).Select(trial => trial.Case.Seed))})"
            : $"{kind.Key} {kind.Count()}";

        Console.WriteLine($"\n{title}");
        Console.WriteLine($"{"",-30} {"solves",7} {"false",6} {"unproved",8} {"seconds",7}  kinds{(showSeeds ? " (seeds)" : "")}");
        foreach (IGrouping<string, Trial> group in groups)
        {
            ILookup<Kind, Trial> byKind = group.ToLookup(trial => trial.Finding.Kind);
            int falseClaims = group.Count(trial => trial.Finding.IsFalse);
            double unproved = 100.0 * byKind[Kind.Unproved].Count() / group.Count();
            double seconds = group.Sum(trial => trial.Seconds);
            string kinds = string.Join(", ", byKind.Where(kind => kind.Key != Kind.Proved).OrderBy(kind => kind.Key).Select(Describe));
            Console.WriteLine($"{group.Key,-30} {group.Count(),7} {falseClaims,6} {unproved,7:F2}% {seconds,7:F1}  {kinds}".TrimEnd());
        }
    }

    private sealed record Trial(SweepCase Case, Finding Finding, double Seconds);
}
