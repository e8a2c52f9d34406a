using CsgmDsl.Proof;
using static CsgmDsl.Tests.Support.HandProgram;

namespace CsgmDsl.Tests.Proof;

/// <summary>The judge, on programs that are written by hand, with multipliers and rays that no solver produced.</summary>
public sealed class EvidenceTests
{
    /// <summary>For |x − 1| + |x − 5|, the slopes y and −y prove 4y, and slopes beyond the kinks' own are cut back first.</summary>
    [Theory]
    [InlineData(0.5, 2)]
    [InlineData(1, 4)]
    [InlineData(100, 4)]
    public void Balanced_slopes_prove_their_bound(double slope, double expected)
    {
        var distances = new HandProgram(0);
        distances.AddTerm(Affine(-1, 1), -1, 1);
        distances.AddTerm(Affine(-5, 1), -1, 1);

        Assert.True(distances.Judge.OfferMultipliers(distances.Program, [2], [slope, -slope]).Exists);
        Assert.InRange(distances.Judge.LowerBound, expected - 1e-14, expected);
    }

    /// <summary>The least of Σ xⱼ/10 over x ≥ 0 is 0. From a far tangent, the value and the fall must cancel without a rounding.</summary>
    [Fact]
    public void A_long_fall_from_a_far_point_leaves_no_rounding_in_the_bound() => Assert.All([1.1e19, 1.3e19, 1.7e19, 1.9e19], far =>
    {
        var sum = new HandProgram(Draws.Filled(1000, 0.1));
        foreach (ref CsgmDsl.Programs.Variable variable in sum.Program.Variables)
            variable.Lower = 0;

        Assert.InRange(sum.Judge.OfferMultipliers(sum.Program, Draws.Filled(1000, far), []).Bound, -1e7, 0);
    });

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-200)]
    public void A_slope_that_is_merely_small_proves_nothing(double tilt)
    {
        var tilted = new HandProgram(0, tilt);
        tilted.AddTerm(Affine(0, 1), -1, 1);

        Assert.False(tilted.Judge.OfferMultipliers(tilted.Program, [0, 0], [0]).Exists);
    }

    /// <summary>
    /// With |x| ≤ 1 and y = 3x + 2, the objective x + 1e-13·y is least at x = y = −1. Were y only at most 3x + 2, it would be unbounded.
    /// </summary>
    [Theory]
    [InlineData(double.NegativeInfinity, -1 - 1e-13)]
    [InlineData(0, double.NegativeInfinity)]
    public void A_small_slope_is_charged_over_the_range_that_the_rows_imply(double leastMultiplier, double expected)
    {
        var chain = new HandProgram(1, 1e-13);
        chain.Program.Variables[0] = chain.Program.Variables[0] with { Lower = -1, Upper = 1 };
        chain.Writer.AddRow(Affine(-2, -3, 1), leastMultiplier, double.PositiveInfinity);

        chain.Judge.OfferMultipliers(chain.Program, [1, 5], [0]);

        Assert.InRange(chain.Judge.LowerBound, expected - 1e-14, expected);
    }

    [Theory]
    [InlineData(3, -36)]
    [InlineData(3 + 1e-9, double.NegativeInfinity)]
    public void Shadow_prices_prove_the_optimum_exactly_and_ones_that_are_slightly_off_prove_nothing(double price, double expected)
    {
        HandProgram plan = new HandProgram(-3, -5).AtMost([3, 2], 18).AtMost([0, 1], 6);

        Assert.Equal(expected, plan.Judge.OfferMultipliers(plan.Program, [2, 6], [1, price]).Bound);
    }

    /// <summary>(1 + tilt)·x + |x − 1e9| is 1e9 at the origin, and 1e9·tilt higher at its kink.</summary>
    [Fact]
    public void A_slope_that_counts_as_cancelled_is_charged_over_the_way_to_the_origin()
    {
        HandProgram far = new HandProgram(1 + Math.ScaleB(1, -50)).Abs([1], -1e9);

        Assert.InRange(far.Judge.OfferMultipliers(far.Program, [1e9], [-1]).Bound, 1e9 - 1e-6, 1e9);
    }

    /// <summary>
    /// Minimise t with x − y ≤ t and y ≤ x: the optimum is 0. The rounding of (1, 1) hides the violation by which t falls.
    /// </summary>
    [Fact]
    public void A_slight_fall_that_rides_on_a_long_level_ray_proves_nothing()
    {
        HandProgram level = new HandProgram(0, 0, 1).AtMost([1, -1, -1], 0).AtMost([-1, 1, 0], 0);

        Assert.False(new RayCheck().Proves(level.Program, [1, 1, -1e-17]));
    }

    [Fact]
    public void Opposed_constraints_with_huge_multipliers_hide_no_slope()
    {
        var valley = new HandProgram(-1, 0);
        valley.Writer.AtMostZero(Affine(0, 1, -1));
        valley.Writer.AtMostZero(Affine(0, -1, 1));

        Assert.False(valley.Judge.OfferMultipliers(valley.Program, [0, 0], [1e13, 1e13]).Exists);
    }

    /// <summary>(x − y)² − x/1000 falls without limit. Far out along x = y, its slope is tiny beside the terms that cancel in it.</summary>
    [Fact]
    public void Slopes_that_cancel_only_far_beyond_the_data_prove_nothing()
    {
        var trough = new HandProgram(-1e-3, 0);
        trough.Program.AddQuadratic(0, 0, 2);
        trough.Program.AddQuadratic(1, 1, 2);
        trough.Program.AddQuadratic(0, 1, -2);

        Assert.False(trough.Judge.OfferMultipliers(trough.Program, [1e10, 1e10], []).Exists);
        Assert.False(trough.Judge.OfferMultipliers(trough.Program, [1e14, 1e14], []).Exists);
    }

    /// <summary>The least x with x² ≤ 1 is −1. The multipliers (0, 0, 1) would prove 0 if they were let outside the cone.</summary>
    [Fact]
    public void Multipliers_outside_their_cone_prove_nothing_false()
    {
        var interval = new HandProgram(1);
        interval.Writer.RotatedCone(Affine(1), Affine(1), Affine(0, 1));

        Assert.False(interval.Judge.OfferMultipliers(interval.Program, [-1], [0, 0, 1]).Exists);
        Assert.True(interval.Judge.OfferMultipliers(interval.Program, [-1], [0.5, 1, 1]).Exists);
        Assert.InRange(interval.Judge.LowerBound, -1 - 1e-14, -1);
    }

    /// <summary>x − y ≥ 1 and x − k·y ≤ 0 clash only if k is 1. With k = 1 + 1e-13 they meet at y = 1e13.</summary>
    [Theory]
    [InlineData(1, true)]
    [InlineData(1 + 1e-13, false)]
    public void A_Farkas_certificate_must_cancel_to_the_last_bits(double k, bool clashes)
    {
        var lines = new HandProgram(0, 0);
        lines.Writer.AtMostZero(Affine(1, -1, 1));
        lines.Writer.AtMostZero(Affine(0, 1, -k));

        Assert.Equal(clashes, lines.Judge.OfferFarkas(lines.Program, [0.5, 0], [1, 1]));
    }

    [Theory]
    [InlineData(1, 1e-12, false)]
    [InlineData(1, 1e-7, true)]
    [InlineData(1e12, 1e-4, false)]
    [InlineData(1e12, 1, true)]
    public void A_clash_must_exceed_the_tolerance_and_the_rounding(double origin, double clash, bool proves)
    {
        var window = new HandProgram(0);
        window.Writer.AtMostZero(Affine(-origin, 1));
        window.Writer.AtMostZero(Affine(origin + clash, -1));

        Assert.Equal(proves, window.Judge.OfferFarkas(window.Program, [origin], [1, 1]));
    }

    [Theory]
    [InlineData(1, 1, true)]
    [InlineData(1, 1 - 1e-13, false)]
    [InlineData(-1, -1, false)]
    [InlineData(1e-320, 1e-320, false)]
    public void A_ray_must_fall_and_keep_every_row(double x, double y, bool proves)
    {
        var wedge = new HandProgram(-1, 0);
        wedge.Writer.AtMostZero(Affine(-7, 1, -1));

        Assert.Equal(proves, new RayCheck().Proves(wedge.Program, [x, y]));
    }

    [Fact]
    public void A_ray_leaves_no_bound_cone_or_curvature()
    {
        HandProgram[] stopped = [new(-1), new(-1), new(-1), new(-1), new(-1)];
        stopped[0].Program.Variables[0].Upper = 1e30;
        stopped[1].Program.AddSquare(0, 1e-30, 0);
        stopped[2].Program.AddQuadratic(0, 0, 1e-30);
        stopped[3].Writer.ExponentialCone(Affine(0, 1), Affine(1), Affine(0, 1e30));
        stopped[4].Writer.PowerCone(Affine(0, 1e30), Affine(1), Affine(0, 1), 0.9);

        Assert.All(stopped, problem => Assert.False(new RayCheck().Proves(problem.Program, [1])));
        Assert.True(new RayCheck().Proves(new HandProgram(-1).Program, [1]));
    }
}
