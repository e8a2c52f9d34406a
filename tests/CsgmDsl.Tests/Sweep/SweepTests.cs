namespace CsgmDsl.Tests.Sweep;

/// <summary>A seeded part of the sweep. The project CsgmDsl.Sweep runs any amount of it, and replays a case that fails.</summary>
public sealed class SweepTests
{
    private const int CasesOfEachVariation = 12;

    public static TheoryData<string> Families { get; } = [.. Family.All.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Families))]
    public void No_claim_is_false_and_few_solves_are_unproved(string name)
    {
        Family family = Family.All.Single(one => one.Name == name);
        IEnumerable<SweepCase> cases = SweepCase.Range(seed: 1, CasesOfEachVariation * Variation.All.Count, [family], Variation.All);

        (SweepCase Case, Finding Finding)[] trials = [.. cases.Select(one => (one, one.Run()))];

        AtMost(share: 0, trials, finding => finding.IsFalse);
        AtMost(share: 0.02, Array.FindAll(trials, trial => trial.Case.IsOrdinary), finding => finding.Kind == Kind.Unproved);
        AtMost(share: 0.25, trials, finding => finding.Kind == Kind.Unproved);
    }

    private static void AtMost(double share, (SweepCase Case, Finding Finding)[] trials, Func<Finding, bool> isCounted)
    {
        string[] counted = [.. trials.Where(trial => isCounted(trial.Finding)).Select(trial => $"{trial.Case}: {trial.Finding}")];
        string examples = string.Join('\n', counted.Take(10));
        Assert.True(counted.Length <= share * trials.Length, $"{counted.Length} of {trials.Length}:\n{examples}");
    }
}
