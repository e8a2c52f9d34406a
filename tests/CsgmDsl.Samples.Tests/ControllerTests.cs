using Controller;

namespace CsgmDsl.Samples.Tests;

public class ControllerTests
{
    [Fact]
    public async Task The_cart_reaches_its_target_and_later_ticks_allocate_nothing()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("Controller");

        output.AssertSuccess();
        Assert.InRange(output.NumberAfter("The cart ends"), 0, 0.1);
        Assert.Equal(0, output.NumberAfter("percentile .* ms"));
        sample.AssertPlot("controller.png");
    }

    // The optimum is from an independent solver.
    [Fact]
    public void A_plan_has_the_known_cost()
    {
        SolveResult result = new CartPlan(horizon: 30, tick: 1, maxSpeed: 100, effort: 1) { Now = new Cart(5, 0) }.Solve();

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(41.4589822203, result.Value, 1e-6);
    }

    [Fact]
    public void A_far_target_is_approached_at_the_limits()
    {
        var plan = new CartPlan(horizon: 6, tick: 1, maxSpeed: 2.5, effort: 0.01) { Target = 100 };
        plan.Solve();

        Assert.Equal([0, 1, 2, 2.5, 2.5, 2.5, 2.5], plan.Speed, (a, b) => Math.Abs(a - b) < 1e-5);
    }
}
