namespace CsgmDsl.Tests.Faults;

/// <summary>Linear programs whose numbers differ by many orders of magnitude. Each is also solved with a square added.</summary>
public sealed partial class MixedScaleTests
{
    // Along (−5, −4, 0) both rows hold, and the cost falls by 36.
    [Fact]
    public void A_ray_is_found_beside_a_tiny_cost() => Answer.IsUnbounded(new Tilt().Solve());

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_ray_whose_only_cost_is_tiny_is_found(double curvature) => Answer.IsUnbounded(new FaintRay(curvature).Solve());

    // The left side of the clashing row is never positive.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_small_clash_beside_a_ray_is_infeasible(double curvature) => Answer.IsInfeasible(new ClashBesideRay(curvature).Solve());

    // The cheaper source gives its 2.3 units, the other 0.9, and nothing is short: 1.3 · 2.3 + 4.8 · 0.9.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_huge_penalty_that_is_not_paid_does_not_widen_the_gap(double curvature) =>
        Answer.IsOptimal(new Shortfall(curvature).Solve(), 7.31, uncertainty: 4.8 * (Answer.HalfUlp(3.2) + Answer.HalfUlp(2.3)));

    [Objective]
    private sealed partial class Tilt
    {
        [Variable(Max = 3)] public double X;
        [Variable] public double Y;
        [Variable(Min = 2, Max = 6)] public double Z;

        [SumOf] private double Cost => -1e-8 * X + 9 * Y + 3 * Z;
        [Constraint] private bool Rows => 4 * X - 5 * Y + 3 * Z <= 9 && 5 * X - 3 * Z <= 0;
    }

    [Objective]
    private sealed partial class FaintRay(double curvature)
    {
        [Variable(Min = 0)] public double X, Y, W;
        [Variable] public double Z;

        [SumOf] private double Cost => X + 2 * W - 1e-13 * Y + curvature * Z * Z;
        [Constraint] private bool Rows => X + W >= 4 && X - W - Y <= 1;
    }

    [Objective]
    private sealed partial class ClashBesideRay(double curvature)
    {
        [Variable] public double X, Y, Z, Ray, Spare;

        [SumOf] private double Cost => X + Y + Z - Ray + curvature * Spare * Spare;
        [Constraint] private bool Signs => X >= 0 && Y >= 0 && Z >= 0 && Ray >= 0;
        [Constraint] private bool Clash => -5e5 * X - 0.007 * Y - 4e6 * Z >= 1e-6;
    }

    [Objective]
    private sealed partial class Shortfall(double curvature)
    {
        [Variable(Min = 0)] public double Cheap, Dear, Missing;
        [Variable] public double Z;

        [SumOf] private double Cost => 1.3 * Cheap + 4.8 * Dear + 1e12 * Missing + curvature * Z * Z;
        [Constraint] private bool Demand => Cheap + Dear + Missing >= 3.2;
        [Constraint] private bool Supply => Cheap <= 2.3 && Cheap + 2 * Dear <= 9;
    }
}
