using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Guards;

/// <summary>Feasible, bounded problems that look otherwise in double precision, solved by space dilation as an older generator's curved rows are.</summary>
public sealed class GrowthTests
{
    private static readonly SolveOptions Dilation = Finishes.Dilation with { MaxEvaluations = 6000 };

    public static TheoryData<double, int> Growths => new() { { 2, 42 }, { 4, 20 }, { 4, 25 }, { 16, 10 }, { 16, 13 }, { 16, 20 }, { 1000, 4 }, { 1000, 6 }, { 1000, 10 }, { 1e6, 3 }, { 1e6, 5 } };

    /// <summary>The state outruns the control, so the best control is −1 at every step but the last.</summary>
    [Theory]
    [MemberData(nameof(Growths))]
    public void A_state_that_must_grow_is_not_called_infeasible(double growth, int horizon)
    {
        (double state, double cost) = (3, 0);
        for (int t = 0; t < horizon; t++)
            cost += Square(state = (growth * state) - 1) + 1;

        AssertTrue(new QuadraticRegulator(growth, 3, horizon).Solve(Dilation), cost);
    }

    [Theory]
    [MemberData(nameof(Growths))]
    public void A_state_that_may_grow_is_not_called_unbounded(double growth, int horizon)
    {
        foreach (double start in new[] { 0, 1e-3, 1e-9 })
            AssertTrue(new FarthestReach(growth, start, horizon).Solve(Dilation), ((1 - Math.Pow(growth, horizon)) / (growth - 1)) - (start * Math.Pow(growth, horizon)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e6)]
    [InlineData(1.7e9)]
    [InlineData(1.7e12)]
    public void Jobs_that_do_not_fit_are_not_called_optimal_at_any_origin(double opens) =>
        AssertTrue(new JobSequence(opens, 1799).Solve(Dilation), double.PositiveInfinity);

    private static void AssertTrue(SolveResult result, double optimum) =>
        Assert.True(new StressProblem(optimum, _ => result).Mark(result) != Grade.False, $"{result} against {optimum}");
}
