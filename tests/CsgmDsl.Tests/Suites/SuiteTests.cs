using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Suites;

/// <summary>The small public test problems. The benchmark runs them all.</summary>
public sealed class SuiteTests
{
    private const int MostNonZeros = 4000;

    [SuiteTheory]
    [InlineData("lp")]
    [InlineData("qp")]
    [InlineData("infeasible")]
    public void The_small_problems_are_proved(string set)
    {
        SuiteProblem[] problems = [.. SuiteProblem.All.Where(problem => problem.Set == set && problem.NonZeros <= MostNonZeros)];
        Assert.NotEmpty(problems);
        Assert.All(problems, problem =>
        {
            (SolveResult result, Verdict verdict) = problem.Solve(problem.Load());
            Assert.True(verdict == Verdict.Proved, $"{problem.Name} is {verdict}. {result}");
        });
    }
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class SuiteTheoryAttribute : TheoryAttribute
{
    public SuiteTheoryAttribute() => Skip = SuiteProblem.SkipReason;
}
