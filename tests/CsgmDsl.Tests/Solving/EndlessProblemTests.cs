namespace CsgmDsl.Tests.Solving;

/// <summary>Random constrained problems with no minimum, for which any finite bound is false.</summary>
public sealed class EndlessProblemTests
{
    private static readonly SolveOptions Limited = new() { MaxEvaluations = 20_000 };

    [Fact]
    public void The_default_solve_finds_the_ray()
    {
        SolveResult[] results = [.. Enumerable.Range(0, 1000).Select(seed => EndlessProblem.Create(seed).Solve(Limited))];

        Assert.All(results, AssertNoBound);
        Assert.InRange(results.Count(result => result.Status == SolveStatus.Unbounded), 990, 1000);
    }

    [Fact]
    public void Opposed_constraints_with_huge_multipliers_prove_no_bound()
    {
        SolveOptions options = Finishes.Dilation with { MaxEvaluations = Limited.MaxEvaluations };

        Assert.All(Enumerable.Range(0, 200), seed => AssertNoBound(EndlessProblem.Create(seed).Solve(options)));
    }

    private static void AssertNoBound(SolveResult result)
    {
        Assert.Equal(double.NegativeInfinity, result.LowerBound);
        Assert.Contains(result.Status, new[] { SolveStatus.Unbounded, SolveStatus.Stalled, SolveStatus.EvaluationLimit });
    }
}
