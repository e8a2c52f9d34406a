using CsgmDsl.Proof;

namespace CsgmDsl.Tests.Proof;

public sealed class CuttingPlaneTests
{
    /// <summary>The tangents of 1 + x² at −1 and at 2 meet at height −1. A thousandth of the tolerance is set aside for rounding.</summary>
    [Fact]
    public void The_proof_gives_the_least_value_of_the_cuts()
    {
        Judge judge = new Tracked(new HandWritten(1, HandWritten.Of(x => 1 + (x * x), x => 2 * x))).Visit([-1], [2]).Prove().Judge;

        Assert.InRange(judge.LowerBound, -1 - 1e-10, -1);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-30)]
    public void A_short_aggregate_subgradient_proves_nothing(double tilt)
    {
        var oracle = new HandWritten(2, (x, g) => ((g[0] = x[0] < 0 ? -1 : 1) * x[0]) + ((g[1] = tilt) * x[1]));
        Judge judge = new Tracked(oracle).Visit([1e-12, 0], [-1e-12, 0]).Prove().Judge;

        Assert.Equal(double.NegativeInfinity, judge.LowerBound);
    }

    /// <summary>The oracle is 1 + |x|, with errors of 1e-8 and 2e-8 in its values.</summary>
    [Fact]
    public void A_cut_that_lies_above_the_centre_lowers_the_bound_by_that_much() =>
        Assert.InRange(Tracked.Scripted((0, 1 + 1e-8, 1), (-1, 2 + 2e-8, -1)).Prove().Judge.LowerBound, 1 - 2e-8, 1);

    [Fact]
    public void A_new_cut_above_the_centre_contradicts_convexity() =>
        Assert.Equal(SolveStatus.NumericalFailure, Tracked.Scripted((0, 1, 1), (1, 2, 0)).Budget.Reason);

    [Fact]
    public void A_value_under_the_cut_of_the_centre_contradicts_convexity() =>
        Assert.Equal(SolveStatus.NumericalFailure, Tracked.Scripted((0, 1, 2), (1, 2, 2)).Budget.Reason);

    [Fact]
    public void A_value_under_the_bound_contradicts_convexity()
    {
        Tracked tracked = new Tracked(Tracked.Script((0, 1, -1), (0.5, 0.5, -1))).Visit([0]);
        tracked.Bound(0.9);

        Assert.Equal(SolveStatus.NumericalFailure, tracked.Visit([0.5]).Budget.Reason);
    }

    [Fact]
    public void An_old_cut_above_a_later_centre_contradicts_convexity()
    {
        var tracked = Tracked.Scripted((0, 1, -1), (4, 2, 1), (3, 0.5, 0));

        Assert.Null(tracked.Budget.Reason);
        Assert.Equal(SolveStatus.NumericalFailure, tracked.Prove().Budget.Reason);
    }
}
