using CsgmDsl.Benchmarks.Cases;

namespace CsgmDsl.Benchmarks;

/// <summary>What the command line asks of every section.</summary>
/// <param name="Cases">The cases that it names, if any.</param>
/// <param name="Cap">The longest that a peer may take over one solve.</param>
internal sealed record Settings(IReadOnlyList<Case> Cases, TimeSpan Cap)
{
    public static SolveOptions OneThread { get; } = new() { MaxThreads = 1 };

    public Case[] CasesOr(IReadOnlyList<Case> usual) => Case.Available(Cases.Count > 0 ? Cases : usual);
}
