using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Peers;
using CsgmDsl.Tests.Models;
using CsgmDsl.Tests.Suites;

namespace CsgmDsl.Benchmarks;

/// <summary>What the command line asks of every section.</summary>
/// <param name="Cases">The cases that it names, if any.</param>
/// <param name="Cap">The longest that a peer may take over one solve.</param>
internal sealed record Settings(IReadOnlyList<Case> Cases, TimeSpan Cap)
{
    public static SolveOptions OneThread { get; } = new() { MaxThreads = 1 };

    /// <summary>The models, the suites and the suites' problems that it names, if any.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    public IReadOnlyList<OutsideSolver> Solvers { get; init; } = [];

    /// <summary>If it is not empty, only the peers whose names begin with it run.</summary>
    public string Peer { get; init; } = "";

    public IEnumerable<ReferenceModel> Models => ReferenceModel.All.Where(model => Wants(model.Name));

    public IEnumerable<SuiteProblem> Suites => SuiteProblem.All.Where(problem => Wants(problem.Name) || Wants(problem.Set));

    public static bool IsName(string word) => ReferenceModel.Find(word) is not null || SuiteProblem.All.Any(problem => problem.Name == word || problem.Set == word);

    public bool Wants(string name) => (Names.Count == 0 && Cases.Count == 0) || Names.Contains(name) || Cases.Any(named => named.Name == name);

    public bool Admits(string solver) => solver.StartsWith(Peer, StringComparison.OrdinalIgnoreCase);

    public Case[] CasesOr(IReadOnlyList<Case> usual) => Case.Available(Cases.Count + Names.Count > 0 ? Cases : usual);
}
