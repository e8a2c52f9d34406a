namespace CsgmDsl.Tests.Faults;

/// <summary>A limit that is nowhere near binding changes nothing.</summary>
public sealed partial class LooseLimitTests
{
    [Fact]
    public void Fourth_powers_split_evenly_under_constant_limits_in_a_first_and_a_second_solve()
    {
        var model = new FourthPowers();

        Answer.IsOptimal(model.Solve(), 32);
        Answer.IsOptimal(model.Solve(), 32);
        Assert.Equal(2, model.X, 1e-3);
    }

    [Theory]
    [InlineData(1e7)]
    [InlineData(1e9)]
    [InlineData(int.MaxValue)]
    [InlineData(1e10)]
    [InlineData(double.PositiveInfinity)]
    public void Fourth_powers_split_evenly_under_limits_that_are_data_in_a_first_and_a_second_solve(double limit)
    {
        var model = new FourthPowersUnder(limit);

        Answer.IsOptimal(model.Solve(), 32);
        Answer.IsOptimal(model.Solve(), 32);
        Assert.Equal(2, model.X, 1e-3);
    }

    [Theory]
    [InlineData(1e25)]
    [InlineData((double)decimal.MaxValue)]
    [InlineData(1e30)]
    [InlineData(double.MaxValue)]
    public void Exponentials_split_evenly_under_limits_on_their_sum_and_difference(double limit) =>
        Answer.IsOptimal(new Exponentials(limit, limit).Solve(), 2 * Math.Exp(1.5));

    [Fact]
    public void Exponentials_split_evenly_when_their_sum_is_at_most_the_largest_double() =>
        Answer.IsOptimal(new Exponentials(double.MaxValue, double.PositiveInfinity).Solve(), 2 * Math.Exp(1.5));

    // The least of 1/x + 4/y with x + y = 4 is (1 + 2)²/4.
    [Theory]
    [InlineData(1e8)]
    [InlineData(int.MaxValue)]
    public void Reciprocals_are_proved_under_a_limit_on_an_absolute_difference(double limit) =>
        Answer.IsOptimal(new Reciprocals(limit).Solve(), 2.25);

    [Fact]
    public void Three_cubes_are_proved_under_limits_on_each_value_and_step() => Answer.IsOptimal(new Cubes().Solve(), 24);

    // Both logarithms are 0 at (1, 1). The budget's terms add up to 4, its multiplier is 1, and each operand has size 1.
    [Fact]
    public void Logarithms_are_proved_when_a_row_is_at_most_the_largest_double() =>
        Answer.IsOptimal(new Logarithms().Solve(), 0, floor: Answer.Rounding(6));

    [Objective]
    private sealed partial class FourthPowers
    {
        [Variable(Max = 1e10)] public double X, Y;

        [SumOf] private double Cost => Math.Pow(X, 4) + Math.Pow(Y, 4);
        [Constraint] private bool Limits => X + Y == 4 && X - Y <= 1e10;
    }

    [Objective]
    private sealed partial class FourthPowersUnder(double limit)
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => Math.Pow(X, 4) + Math.Pow(Y, 4);
        [Constraint] private bool Limits => X + Y == 4 && X - Y <= limit && X <= limit && Y <= limit;
    }

    [Objective]
    private sealed partial class Exponentials(double mostSum, double mostDifference)
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => Math.Exp(X) + Math.Exp(Y);
        [Constraint] private bool Limits => X + Y >= 3 && X + Y <= mostSum && X - Y <= mostDifference;
    }

    [Objective]
    private sealed partial class Reciprocals(double limit)
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => 1 / X + 4 / Y;
        [Constraint] private bool Limits => X + Y <= 4 && Math.Abs(X - Y) <= limit;
    }

    [Objective]
    private sealed partial class Cubes
    {
        [Variable(Max = 1e6)] public double[] X { get; } = new double[3];

        [SumOf] private double Cost => X.Sum(x => Math.Pow(x, 3));
        [Constraint] private bool Total => X.Sum() == 6;
        [Constraint] private bool Steps => X[1] - X[0] <= 1e6 && X[2] - X[1] <= 1e6;
    }

    [Objective(Maximize = true)]
    private sealed partial class Logarithms
    {
        [Variable] public double X, Y;

        [SumOf] private double Utility => Math.Log(X) + Math.Log(Y);
        [Constraint] private bool Limits => X + Y <= 2 && X + 2 * Y <= double.MaxValue;
    }
}
