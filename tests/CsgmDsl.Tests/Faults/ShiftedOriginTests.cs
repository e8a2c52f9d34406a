namespace CsgmDsl.Tests.Faults;

/// <summary>The answer lies far from zero because the data puts it there.</summary>
public sealed partial class ShiftedOriginTests
{
    [Theory]
    [InlineData(1e6)]
    [InlineData(1.7e9)]
    public void A_wait_in_Unix_seconds_is_proved(double open)
    {
        var model = new Wait(open);

        Answer.IsOptimal(model.Solve(), 40, floor: Answer.Rounding(4 * 2 * open));
        Assert.Equal(open + 10, model.T);
    }

    [Fact]
    public void A_wait_from_a_constant_Unix_time_is_proved()
    {
        var model = new ConstantWait();

        Answer.IsOptimal(model.Solve(), 40, floor: Answer.Rounding(4 * 2 * ConstantWait.Open));
        Assert.Equal(ConstantWait.Open + 10, model.T);
    }

    [Objective]
    private sealed partial class Wait(double open)
    {
        [Variable] public double T;

        [SumOf] private double Cost => 4 * (T - open);
        [Constraint] private bool Window => T >= open + 10 && T <= open + 60;
    }

    [Objective]
    private sealed partial class ConstantWait
    {
        public const double Open = 1.7e9;

        [Variable] public double T;

        [SumOf] private double Cost => 4 * (T - Open);
        [Constraint] private bool Window => T >= Open + 10 && T <= Open + 60;
    }
}
