using System.Globalization;
using CsgmDsl.Benchmarks;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Benchmarks.Sections;

OrderedDictionary<string, Action<Settings>> sections = new()
{
    ["peers"] = PeersSection.Run,
    ["ours"] = OursSection.Run,
    ["kernels"] = KernelsSection.Run,
    ["ablation"] = AblationSection.Run,
    ["large"] = LargeSection.Run,
    ["memory"] = MemorySection.Run,
};
TimeSpan cap = TimeSpan.FromSeconds(10);
string usage = $"""
    dotnet run -c Release --project tests/CsgmDsl.Benchmarks -- [SECTION...] [CASE...] [--cap SECONDS]

    Sections: {string.Join(", ", sections.Keys)}. The default is all.
    Cases:    {string.Join(", ", Case.All.Select(listed => listed.Name))}, or any ROWSxCOLUMNS.
    --cap:    the longest that a peer may take over one solve. The default is {cap.TotalSeconds}.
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
    while (words.TryDequeue(out string? word))
    {
        if (sections.ContainsKey(word))
            chosen.Add(word);
        else if (Case.Find(word) is Case named)
            cases.Add(named);
        else if (word != "--cap")
            throw new BenchmarkException($"There is no section or case called {word}.\n\n{usage}");
        else if (words.TryDequeue(out word) && double.TryParse(word, CultureInfo.InvariantCulture, out double seconds) && seconds is > 0 and <= 86_400)
            cap = TimeSpan.FromSeconds(seconds);
        else
            throw new BenchmarkException("--cap needs a number of seconds, above 0 and at most a day.");
    }

    Console.WriteLine(Hardware.Describe());
    foreach (string section in chosen.Count > 0 ? chosen : [.. sections.Keys])
    {
        Console.WriteLine($"\n## {section}");
        sections[section](new Settings(cases, cap));
    }
}
