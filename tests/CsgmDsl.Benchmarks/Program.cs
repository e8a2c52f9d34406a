using System.Globalization;
using CsgmDsl.Benchmarks;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Benchmarks.Sections;
using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;

OrderedDictionary<string, Action<Settings>> sections = new()
{
    ["peers"] = PeersSection.Run,
    ["ours"] = OursSection.Run,
    ["kernels"] = KernelsSection.Run,
    ["ablation"] = AblationSection.Run,
    ["large"] = LargeSection.Run,
    ["memory"] = MemorySection.Run,
    ["models"] = ModelsSection.Run,
    ["suites"] = SuitesSection.Run,
    ["qp-race"] = ModelRaces.AgainstOutsideSolvers,
    ["lp-race"] = ModelRaces.AgainstOrTools,
    ["specialists"] = ModelRaces.AgainstSpecialists,
    ["suite-race"] = SuiteRace.Run,
    ["again"] = AgainSection.Run,
    ["scaling"] = ScalingSection.Run,
    ["first"] = FirstSolveSection.Run,
    ["spellings"] = SpellingsSection.Run,
    ["shards"] = ShardsSection.Run,
    ["factor"] = FactorSection.Run,
};
TimeSpan cap = TimeSpan.FromSeconds(10);
const string Options = "[--cap SECONDS] [--peer NAME] [--solver NAME=COMMAND]...";
string usage = $"""
    dotnet run -c Release --project tests/CsgmDsl.Benchmarks -- [SECTION...] [CASE...] {Options}

    Sections: {string.Join(", ", sections.Keys)}. The default is all.
    Cases:    {string.Join(", ", Case.All.Select(listed => listed.Name))}, or any ROWSxCOLUMNS;
              {string.Join(", ", ReferenceModel.All.Append(ReferenceModel.LongTrend).Select(model => model.Name))};
              lp, qp, infeasible, conic, or a problem of those suites.
    --cap:    the longest that a peer, or our solve of a model, may take. The default is {cap.TotalSeconds}.
    --peer:   runs only the peers whose names begin so.
    --solver: an outside solver. COMMAND is split at spaces, and gets a problem file in the format of ../shared/suites as its last
              argument. For each run it prints "STATUS OBJECTIVE SECONDS", where STATUS is optimal, infeasible, unbounded or failed,
              and the seconds cover set-up and solve. It may print "@start" before a run, to start the cap there.
              Commands with one NAME are back ends of one solver, and the fastest counts.
    """;

try
{
    switch (args)
    {
        case ["--help"]:
            Console.WriteLine(usage);
            break;
        case [FreshSolve.Command, string name, string thenWarm]:
            FreshSolve.RunAsChild(Case.Find(name)!.Load(), bool.Parse(thenWarm));
            break;
        case [OrToolsPeer.Command, string name, string solver, string variant]:
            OrToolsPeer.All.Single(peer => peer.Solver == solver && peer.Variant == variant).RunAsChild(Case.Find(name)!.Load());
            break;
        case [OrToolsPeer.FileCommand, string file, string solver, string algorithm]:
            OrToolsPeer.ForFiles
                .Single(peer => peer.Solver == solver && peer.Algorithm == algorithm)
                .RunAsChild(QuadraticProgram.Read(file));
            break;
        case [FreshModel.Command, string name, string size, string thenWarm]:
            FreshModel.RunAsChild(name, int.Parse(size, CultureInfo.InvariantCulture), bool.Parse(thenWarm));
            break;
        case [ShardsSection.Command, .. var words]:
            ShardsSection.RunAsChild(words);
            break;
        default:
            RunSections(new Queue<string>(args));
            break;
    }

    return 0;
}
catch (BenchmarkException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

void RunSections(Queue<string> words)
{
    List<string> chosen = [];
    List<Case> cases = [];
    List<string> names = [];
    List<OutsideSolver> solvers = [];
    string peer = "";
    while (words.TryDequeue(out string? word))
    {
        if (sections.ContainsKey(word))
        {
            chosen.Add(word);
        }
        else if (Case.Find(word) is Case named)
        {
            cases.Add(named);
        }
        else if (Settings.IsName(word))
        {
            names.Add(word);
        }
        else if (word == "--solver")
        {
            solvers.Add(OutsideSolver.Parse(words.TryDequeue(out word) ? word : ""));
        }
        else if (word == "--peer")
        {
            peer = words.TryDequeue(out word) ? word : throw new BenchmarkException("--peer needs a name.");
        }
        else if (word != "--cap")
        {
            throw new BenchmarkException($"There is no section or case called {word}.\n\n{usage}");
        }
        else if (words.TryDequeue(out word)
            && double.TryParse(word, CultureInfo.InvariantCulture, out double seconds)
            && seconds is > 0 and <= 86_400)
        {
            cap = TimeSpan.FromSeconds(seconds);
        }
        else
        {
            throw new BenchmarkException("--cap needs a number of seconds, above 0 and at most a day.");
        }
    }

    Console.WriteLine(Hardware.Describe());
    foreach (string section in chosen.Count > 0 ? chosen : [.. sections.Keys])
    {
        Console.WriteLine($"\n## {section}");
        sections[section](new Settings(cases, cap) { Names = names, Solvers = solvers, Peer = peer });
    }
}
