namespace CsgmDsl.Tests.Faults;

/// <summary>Models in which the rounding at some point, or the leeway of some condition, could hide a wrong answer.</summary>
public sealed partial class HiddenRoundingTests
{
    private const double UnixTime = 1.7e9;

    /// <summary>The condition with the big M comes first, and by itself would let the switch be 1 + 7e-12.</summary>
    [Fact]
    public void A_big_M_does_not_unfix_a_switch_that_later_conditions_fix() => Answer.IsInfeasible(new LateSwitch().Solve());

    [Fact]
    public void A_constant_that_is_the_rounding_of_zero_is_no_clash_between_fixed_variables() =>
        Answer.IsOptimal(new FixedAtZero(0.1 + 0.2 - 0.3).Solve(), 1);

    [Fact]
    public void A_small_constant_that_is_more_than_rounding_is_a_clash() => Answer.IsInfeasible(new FixedAtZero(1e-12).Solve());

    /// <summary>The minimisers form a line. Where it is nearest to zero, the form's terms are 1e19 and its value is all rounding.</summary>
    [Fact]
    public void A_singular_form_far_from_the_origin_ends_where_its_operands_are_small() =>
        Answer.IsOptimal(new FarValley().Solve(), -4, floor: Answer.Rounding(16 * UnixTime));

    /// <summary>The state stays at −1 only under full control, and any rounding of it doubles at each step.</summary>
    [Theory]
    [InlineData(42)]
    [InlineData(50)]
    [InlineData(80)]
    public void Multipliers_that_double_at_each_step_widen_no_floor(int horizon)
    {
        SolveResult result = new Models.AbsoluteRegulator(growth: 2, start: -1, horizon).Solve();

        Assert.InRange(1.5 * horizon, result.LowerBound, result.UpperBound);
        Assert.True(result.Status != SolveStatus.Optimal || result.Value <= 1.5 * horizon * (1 + 1e-8), result.ToString());
    }

    /// <summary>The relative entropy of two operands that grow together is level, but their rounding lets it seem to fall.</summary>
    [Fact]
    public void A_level_ray_through_a_cone_is_no_fall() => Assert.NotEqual(SolveStatus.Unbounded, new LevelEntropy().Solve().Status);

    /// <summary>
    /// At the start the logarithm's operand is 1, and its terms are 4e15. Their rounding times its slope exceeds the whole gain.
    /// </summary>
    [Fact]
    public void The_slope_beside_a_pole_widens_no_floor()
    {
        SolveResult result = new SteepLogarithm { T = UnixTime }.Solve();

        Assert.Equal(-Math.Log(1 + (2359296 * 0.3125)), result.Value, 1e-4);
    }

    [Fact]
    public void Squares_that_are_merged_far_from_the_origin_keep_their_bound_true()
    {
        SolveResult result = new TwoSquares().Solve();

        // With u = X − 1e6, the least of (23 − 35u)² + (15 − 14u)² is (23·14 − 15·35)²/(35² + 14²).
        Answer.IsOptimal(result, 29, floor: Answer.Rounding(1e9));
    }

    /// <summary>The first place outweighs the others together, so the best depot is there.</summary>
    [Theory]
    [InlineData(1e4)]
    [InlineData(1e20)]
    [InlineData(1e150)]
    public void A_curved_limit_far_from_binding_changes_nothing(double reach) =>
        Answer.IsOptimal(new Depot(reach).Solve(), (2 * 500) + (5 * 1300), floor: Answer.Rounding(4 * 9007 * 5e6));

    /// <summary>In these units the slack limits seem near, and would draw the point 1e14 along the form's null space.</summary>
    [Fact]
    public void Slack_limits_in_skewed_units_widen_no_floor() => Answer.IsOptimal(new SkewValley().Solve(), -4);

    /// <summary>At the bounds, doubles lie 1/8 apart, and both conditions evaluate as met.</summary>
    [Fact]
    public void A_clash_is_found_although_rounding_hides_it_at_the_best_vertex() => Answer.IsInfeasible(new FarClash().Solve());

    [Fact]
    public void A_ray_is_found_in_very_different_units() => Answer.IsUnbounded(new SkewRay().Solve());

    [Objective]
    private sealed partial class LateSwitch
    {
        [Variable] public double X, Switch;

        [SumOf] private double Cost => X;
        [Constraint] private bool Impossible => 7 <= 1e12 * (Switch - 1);
        [Constraint] private bool Branch => Switch <= 1 && Switch >= 1;
    }

    [Objective]
    private sealed partial class FixedAtZero(double constant)
    {
        [Variable(Min = 0, Max = 0)] public double X, Y;
        [Variable(Min = 1)] public double Z;

        [SumOf] private double Cost => Z * Z;
        [Constraint] private bool Balance => 2.5 * X - Y == constant;
    }

    [Objective]
    private sealed partial class FarValley
    {
        private static readonly double[,] Form = { { 9, -15 }, { -15, 25 } };

        [Variable] public double X, Y;

        [SumOf] private double Cost => QuadForm(Form, [X - UnixTime, Y]) + 4 * (3 * (X - UnixTime) - 5 * Y);
    }

    [Objective]
    private sealed partial class LevelEntropy
    {
        [Variable(Min = UnixTime)] public double T;

        [SumOf] private double Cost => RelativeEntropy(3 * T - 5.1e9 + 0.375, 3 * T - 5.1e9 + 0.375);
    }

    [Objective]
    private sealed partial class SteepLogarithm
    {
        [Variable(Min = UnixTime)] public double T;
        [Variable(Min = 0)] public double Rest;

        [SumOf] private double Loss => -Math.Log(2359296 * T - 4010803199999999) - Math.Log(0.0024 * Rest + 1);
        [Constraint] private bool Budget => T + Rest <= UnixTime + 0.3125;
    }

    [Objective]
    private sealed partial class TwoSquares
    {
        [Variable] public double X;

        [SumOf] private double Cost => Square(35000023 - 35 * X) + Square(14000015 - 14 * X);
    }

    [Objective]
    private sealed partial class Depot(double reach)
    {
        private const double Grid = 5e6;

        [Variable] public double X, Y;

        [SumOf] private double Haul => 9000 * Distance(-443, -271) + 2 * Distance(-143, 129) + 5 * Distance(57, 929);
        [Constraint] private bool Near => Distance(0, 0) <= reach;

        private double Distance(double east, double north) => Norm2([X - (Grid + east), Y - (Grid + north)]);
    }

    [Objective]
    private sealed partial class SkewValley
    {
        private static readonly double[,] Form = { { 9, -15 }, { -15, 25 } };

        [Variable] public double X, Y;

        [SumOf] private double Cost => QuadForm(Form, [1e6 * X, Y / 65536]) + 4 * (3e6 * X - 5 * Y / 65536);
        [Constraint] private bool Limits => Y >= 1e5 && X <= 2e5;
    }

    [Objective]
    private sealed partial class FarClash
    {
        [Variable(Min = -1e15, Max = 1e15)] public double X, Y;

        [SumOf] private double Cost => -X - Y;
        [Constraint] private bool Apart => X + 0.03125 <= Y && Y + 0.03125 <= X;
    }

    [Objective]
    private sealed partial class SkewRay
    {
        [Variable] public double Tiny, Huge, Z;

        [SumOf] private double Cost => Z * Z - 1e9 * Tiny;
        [Constraint] private bool Link => 3e9 * Tiny == 7e-9 * Huge + 1;
    }
}
