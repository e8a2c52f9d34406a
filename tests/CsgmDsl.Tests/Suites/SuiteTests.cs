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
    [InlineData("conic")]
    public void The_small_problems_are_proved(string set)
    {
        SuiteProblem[] problems = [.. SuiteProblem.All.Where(problem => problem.Set == set && problem.NonZeros <= MostNonZeros)];
        Assert.NotEmpty(problems);
        Assert.All(problems, problem => IsProved(problem, ExponentialSpelling.RelativeEntropy));
    }

    [SuiteTheory]
    [InlineData("chainsing_1000_3")]
    [InlineData("HMCR-n20-m400")]
    public void A_larger_problem_with_rotated_power_or_exponential_cones_is_proved(string name) =>
        IsProved(Named(name), ExponentialSpelling.RelativeEntropy);

    [SuiteTheory]
    [InlineData("beck752")]
    [InlineData("isil01")]
    public void Exponential_cones_written_with_the_exponential_are_proved(string name)
    {
        SuiteProblem problem = Named(name);

        Assert.Empty(ConicProgram.Read(problem.FilePath, ExponentialSpelling.Exp).Exponentials()[ExponentialSpelling.RelativeEntropy]);
        IsProved(problem, ExponentialSpelling.Exp);
    }

    /// <summary>Its infimum is approached along a direction that falls by 5e-18 of its length.</summary>
    [SuiteTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Varun_reaches_its_value_and_claims_nothing_false(bool withExp)
    {
        SuiteProblem problem = Named("varun");

        (SolveResult result, Verdict verdict) = problem.Solve(spelling: withExp ? ExponentialSpelling.Exp : default);

        Assert.True(verdict.Outcome != Outcome.False, $"{verdict}");
        Assert.Equal(problem.Optimum, result.Value, problem.Uncertainty);
    }

    private static SuiteProblem Named(string name) => SuiteProblem.All.Single(problem => problem.Name == name);

    private static void IsProved(SuiteProblem problem, ExponentialSpelling spelling)
    {
        (SolveResult result, Verdict verdict) = problem.Solve(spelling: spelling);
        Assert.True(verdict == Verdict.Proved, $"{problem.Name} is {verdict}. {result}");
    }
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class SuiteTheoryAttribute : TheoryAttribute
{
    public SuiteTheoryAttribute() => Skip = SuiteProblem.SkipReason;
}
