namespace CsgmDsl.Tests.Guards;

/// <summary>Which points a subgradient search takes for its best. The least value of <see cref="Capped"/> is 1, at X = 1.</summary>
public sealed class IncumbentGuardTests
{
    private const double JustOutside = 1 + 4e-12;

    [Theory]
    [InlineData(1, true)]
    [InlineData(1e6, false)]
    public void A_slight_violation_is_accepted_only_if_it_buys_less_than_the_tolerance(double price, bool accepted) =>
        Assert.Equal(accepted, Track(price, penalty: 3 * price).Visit([JustOutside]).Best.IsFeasible);

    [Fact]
    public void A_violation_of_one_rounding_is_accepted_at_any_price() =>
        Assert.True(Track(1e9, penalty: 3e9).Visit([Math.BitIncrement(1)]).Best.IsFeasible);

    [Fact]
    public void A_violation_that_takes_the_value_under_the_bound_is_refused()
    {
        Tracked tracked = Track(1e6, penalty: 1).Visit([0]);
        tracked.Bound(1);

        Assert.Equal(0, tracked.Visit([JustOutside]).Best.Point[0]);
    }

    [Fact]
    public void A_feasible_value_under_the_bound_is_rounding_and_is_not_kept()
    {
        // The bound stands for a true one, which rounding far along a flat direction would undercut.
        Tracked tracked = Track(1, penalty: 3).Visit([-2]);
        tracked.Bound(2);

        Assert.Equal(4, tracked.Visit([1]).Best.Value);
    }

    private static Tracked Track(double price, double penalty)
    {
        var tracked = Tracked.Constrained(new Capped(price));
        tracked.Evaluator.Merit.UseExactPenalty(penalty);
        return tracked;
    }
}

[Objective]
internal sealed partial class Capped(double price)
{
    [Variable] public double X { get; set; }

    [SumOf] public double Cost => 1 + price * (1 - X);

    [Constraint] public bool Cap => X <= 1;
}
