using CsgmDsl.Certificates;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Numerics;

namespace CsgmDsl.Tests.Certificates;

/// <summary>The check is given rows and multipliers that no solver has touched.</summary>
public sealed class DualCertificateTests
{
    private static PiecewiseModel Production => HandModel.Around([0, 0], -3, -5).AtMost([3, 2], 18).AtMost([0, 1], 6);

    [Fact]
    public void The_shadow_prices_prove_the_optimum() => Assert.InRange(Check(Production, [1, 3])!.Bound, -36 - 1e-13, -36);

    [Fact]
    public void Multipliers_that_are_slightly_off_prove_nothing() => Assert.Null(Check(Production, [1, 3 + 1e-9]));

    [Fact]
    public void A_residual_that_passes_is_charged_over_the_way_to_the_origin()
    {
        // At the origin, (1 + tilt)·Δ + |Δ| is −1e9 times the tilt.
        double tilt = Math.ScaleB(1, -41);

        Assert.InRange(Check(HandModel.Around([1e9], 1 + tilt).Abs([1], 0), [-1])!.Bound, -2e9 * tilt, -1e9 * tilt);
    }

    [Fact]
    public void Huge_multipliers_on_opposed_constraints_do_not_hide_the_cost()
    {
        PiecewiseModel endless = HandModel.Around([0, 0], 1, 0).AtMost([1, 1], 0).AtMost([-1, -1], 0);

        Assert.Null(Check(endless, [1e13, 1e13], steepest: [1, 1]));
    }

    [Theory]
    [InlineData(1e-6, true)]
    [InlineData(1e-13, false)]
    public void A_Farkas_certificate_must_show_more_than_a_constraint_is_allowed(double clash, bool proved)
    {
        PiecewiseModel model = HandModel.Around([0], 7).AtMost([1], 1).AtMost([-1], -1 - clash);

        Assert.Equal(proved, Check(model, [1, 1], withCost: false)!.ProvesInfeasible);
    }

    private static DualCertificate? Check(PiecewiseModel model, double[] multipliers, bool withCost = true, double[]? steepest = null)
    {
        (DualCertificate certificate, Metric identity) = (new(model), new());
        identity.Reset(model.Dimension);
        return certificate.IsDualFeasible(multipliers, new ResidualScales { Objective = identity, Steepest = steepest }, withCost)
            && certificate.TryBound(multipliers, new double[model.Width], withCost) ? certificate : null;
    }
}
