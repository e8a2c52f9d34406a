using CsgmDsl.Kernels;
using CsgmDsl.Programs;
using CsgmDsl.Proof;

namespace CsgmDsl.Tests.Proof;

/// <summary>The judge by itself, on declared objectives. A test offers it evidence that no method produced, most of it wrong.</summary>
public sealed class JudgeTests
{
    [Fact]
    public void The_optimum_is_claimed_from_a_feasible_point_and_multipliers_together()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));

        plan.Judge.OfferPoint(plan.Read(1, 1));
        Assert.False(plan.Judge.TryClose(Standard.Floor));
        plan.Judge.OfferMultipliers(plan.Program, [1, 1], [3]);

        Assert.True(plan.Judge.TryClose(Standard.Strict));
        Assert.Equal((SolveStatus.Optimal, 6, 6), (plan.Result.Status, plan.Result.LowerBound, plan.Result.UpperBound));
    }

    [Fact]
    public void An_infeasible_point_gives_no_upper_bound()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));

        Assert.Equal(Grade.Infeasible, plan.Judge.OfferPoint(plan.Read(1, 1 - 1e-8)));
        plan.Judge.OfferMultipliers(plan.Program, [1, 1], [3]);

        Assert.False(plan.Judge.TryClose(Standard.Floor));
        Assert.Equal(double.PositiveInfinity, plan.Result.UpperBound);
    }

    [Theory]
    [InlineData(2.999)]
    [InlineData(-3)]
    [InlineData(1e300)]
    [InlineData(double.NaN)]
    public void Wrong_multipliers_give_no_bound(double multiplier)
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));

        plan.Judge.OfferPoint(plan.Read(5, 5));
        plan.Judge.OfferMultipliers(plan.Program, [5, 5], [multiplier]);

        Assert.False(plan.Judge.TryClose(Standard.Floor));
        Assert.Equal(double.NegativeInfinity, plan.Result.LowerBound);
    }

    [Fact]
    public void The_vertical_tangent_of_a_root_excuses_no_violation()
    {
        Tracked plan = Tracked.Constrained(new RootAtZero());

        Assert.Equal(Grade.Infeasible, plan.Judge.OfferPoint(plan.Read(48, 0)));
    }

    [Fact]
    public void The_upper_bound_is_raised_by_twice_what_a_violation_bought()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 1024, least: 2));
        double violation = Math.ScaleB(1, -32);

        plan.Judge.OfferPoint(plan.Read(1, 1 - violation));
        plan.Judge.OfferMultipliers(plan.Program, [1, 1], [1024]);

        Assert.Equal(2048 - (1024 * violation), plan.Result.Value);
        Assert.Equal(2048 + (1024 * violation) + (plan.Judge.Tolerance.At(2048) / 16), plan.Result.UpperBound, 1e-12);
    }

    /// <summary>The least y with x² ≤ 0 and y ≥ −x is 0. A violation v buys √v, and the multiplier λ proves −1/(4λ).</summary>
    [Theory]
    [InlineData(1e3)]
    [InlineData(1e5)]
    public void The_upper_bound_covers_a_violation_that_buys_its_square_root(double multiplier)
    {
        Tracked tip = Tracked.Constrained(new Tip());
        double x = 1 / (2 * multiplier);

        tip.Judge.OfferMultipliers(tip.Program, [1 + x, -x], [multiplier, 2 * multiplier * x * x, -1, 1]);
        Assert.NotEqual(Grade.Infeasible, tip.Judge.OfferPoint(tip.Read(1 + 1e-8, -1e-8)));

        Assert.Equal(-1 / (4 * multiplier), tip.Result.LowerBound, 1e-9);
        Assert.True(tip.Result.UpperBound >= 0, $"{tip.Result.UpperBound}");
    }

    [Fact]
    public void A_point_under_the_bound_is_discarded_and_the_bound_stands()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));
        plan.Judge.OfferPoint(plan.Read(1, 1));

        plan.Bound(7);

        Assert.False(plan.Judge.TryClose(Standard.Floor));
        Assert.Equal((7, double.PositiveInfinity), (plan.Result.LowerBound, plan.Result.UpperBound));
        Assert.Equal(Grade.Infeasible, plan.Judge.OfferPoint(plan.Read(1, 1)));
    }

    [Fact]
    public void A_point_that_has_drifted_loses_to_a_near_one_and_widens_no_floor()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));
        plan.Judge.OfferPoint(plan.Read(1, 1.25));

        plan.Judge.OfferPoint(plan.Read(1e15, 2.125 - 1e15));
        plan.Judge.OfferMultipliers(plan.Program, [1, 1], [3]);

        Assert.Equal([1, 1.25], plan.Judge.Best.Point.ToArray());
        Assert.False(plan.Judge.TryClose(Standard.Floor));
    }

    [Fact]
    public void A_multiplier_on_a_slack_limit_widens_no_floor()
    {
        Tracked plan = Tracked.Constrained(new LooselyCapped(1e30));

        plan.Judge.OfferPoint(plan.Read(5));
        Assert.True(plan.Judge.OfferMultipliers(plan.Program, [5], [1]).Exists);

        Assert.False(plan.Judge.TryClose(Standard.Floor));
    }

    [Theory]
    [InlineData(1e10, 0.125, false)]
    [InlineData(1e15, 0.125, false)]
    [InlineData(1e15, 0, true)]
    public void A_big_M_on_a_fixed_switch_excuses_no_violation(double m, double excess, bool isFeasible)
    {
        Tracked plan = Tracked.Constrained(new SwitchedCap(m));

        Assert.Equal(isFeasible, plan.Judge.OfferPoint(plan.Read(3 + excess, 1)) != Grade.Infeasible);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(1e300)]
    public void Multipliers_that_are_no_Farkas_certificate_claim_nothing(double multiplier)
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));

        Assert.False(plan.Judge.OfferFarkas(plan.Program, [0, 0], [multiplier]));
        Assert.False(plan.Judge.HasDecided);
    }

    [Theory]
    [InlineData(1, 1, true)]
    [InlineData(0, 1, false)]
    [InlineData(1, -1, false)]
    [InlineData(1, 0, false)]
    public void A_ray_needs_a_feasible_start_and_a_fall_that_keeps_the_conditions(double start, double step, bool isUnbounded)
    {
        Tracked plan = Tracked.Constrained(new Floored(price: -3, least: 2));

        Assert.Equal(isUnbounded, plan.Judge.OfferRay(plan.Program, plan.Read(start, start), [step, step]));
        Assert.Equal(isUnbounded ? SolveStatus.Unbounded : SolveStatus.Stalled, plan.Result.Status);
    }

    [Fact]
    public void A_fall_to_a_point_that_misses_a_curved_condition_at_all_is_no_divergence()
    {
        Tracked tip = Tracked.Constrained(new Tip());

        tip.Judge.OfferDivergence(tip.Read(1 + 1e-8, -1e-8));

        Assert.Equal((true, false), (tip.Judge.HasFeasiblePoint, tip.Judge.HasDecided));
    }

    [Fact]
    public void A_claim_stands_whatever_comes_after_it()
    {
        Tracked plan = Tracked.Constrained(new Floored(price: 3, least: 2));
        plan.Judge.OfferPoint(plan.Read(1, 1));
        plan.Judge.OfferMultipliers(plan.Program, [1, 1], [3]);
        plan.Judge.TryClose(Standard.Strict);

        plan.Bound(7).Judge.OfferPoint(plan.Read(2, 0));
        plan.Judge.OfferDivergence(plan.Read(2, 0));

        Assert.Equal((SolveStatus.Optimal, 6, 6), (plan.Result.Status, plan.Result.LowerBound, plan.Result.UpperBound));
        Assert.Equal([1, 1], plan.Judge.Best.Point.ToArray());
    }
}

[Objective]
internal sealed partial class Floored(double price, double least)
{
    [Variable] public double X, Y;

    [SumOf] private double Cost => price * (X + Y);

    [Constraint] private bool Need => X + Y >= least;
}

[Objective]
internal sealed partial class Tip
{
    [Variable] public double X, Y;

    [SumOf] private double Height => Y;

    [Constraint] private bool Point => Square(X - 1) + 1 <= 1 && Y >= 1 - X;
}

[Objective]
internal sealed partial class LooselyCapped(double limit)
{
    [Variable] public double X;

    [SumOf] private double Cost => Square(X - 1) - 1;

    [Constraint] private bool Cap => X <= limit;
}

[Objective]
internal sealed partial class SwitchedCap(double m)
{
    [Variable] public double X, On;

    [SumOf] private double Cost => -X;

    [Constraint] private bool Cap => X <= 3 + (m * (1 - On)) && On == 1;
}

[Objective]
internal sealed partial class RootAtZero
{
    [Variable] public double X, Y;

    [SumOf] private double Cost => X + Y;
    [Constraint] private bool Enough => 10 * Math.Pow(X + 1e6 * Y - 48, 0.25) >= 150;
}
