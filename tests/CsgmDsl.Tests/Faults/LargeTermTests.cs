namespace CsgmDsl.Tests.Faults;

/// <summary>A constant, or a large term that cannot change, moves neither the point nor the dual values.</summary>
public sealed partial class LargeTermTests
{
    public static TheoryData<double> Constants { get; } = [0, 1e4, 1e6, 1e8, 1e10, 2e10];

    // A = B = 4, where the slope of each power is 1.5·√4.
    [Theory]
    [InlineData(1e4)]
    [InlineData(1e6)]
    [InlineData(1e8)]
    [InlineData(5e8)]
    public void The_price_of_a_small_demand_is_right_beside_a_large_fixed_one(double main)
    {
        SolveResult result = new TwoDemands(main).Solve(Answer.WithDuals);

        Answer.IsOptimal(result, (40 * main) + 16);
        Answer.HasDual(result, "Demand", 0, 40);
        Answer.HasDual(result, "Demand", 1, 3);
    }

    // X = Y = 1, where the slope of each logarithm is 1.
    [Theory]
    [MemberData(nameof(Constants))]
    public void A_constant_does_not_move_the_price_of_a_budget(double constant)
    {
        SolveResult result = new Logarithms(constant).Solve(Answer.WithDuals);

        Answer.IsOptimal(result, constant, floor: Answer.Rounding(6));
        Answer.HasDual(result, "Budget", 0, 1);
    }

    [Fact]
    public void A_constant_does_not_move_the_price_of_a_budget_without_a_relative_tolerance()
    {
        SolveResult result = new Logarithms(1e8).Solve(Answer.WithDuals with { RelativeTolerance = 0 });

        Answer.IsOptimal(result, 1e8);
        Answer.HasDual(result, "Budget", 0, 1);
    }

    // At (6, 1) the gradient is (−2, −2), which the first row cancels with a multiplier of 2. The second row is slack.
    [Theory]
    [MemberData(nameof(Constants))]
    public void A_constant_moves_neither_the_point_nor_the_price_of_a_quadratic_program(double constant)
    {
        var model = new Projection(constant);
        SolveResult result = model.Solve(Answer.WithDuals);

        Answer.IsOptimal(result, constant + 2);
        Answer.HasDual(result, "Rows", 0, -2);
        Assert.Equal(0, result.Duals["Rows"][1], 1e-6);
        Assert.Equal(6, model.X, 1e-4);
        Assert.Equal(1, model.Y, 1e-4);
    }

    [Objective]
    private sealed partial class TwoDemands(double main)
    {
        [Variable(Min = 0)] public double Main, A, B;

        [SumOf] private double Cost => 40 * Main + Math.Pow(A, 1.5) + Math.Pow(B, 1.5);
        [Constraint] private bool Demand => Main == main && A + B == 8;
    }

    [Objective(Maximize = true)]
    private sealed partial class Logarithms(double constant)
    {
        [Variable] public double X, Y;

        [SumOf] private double Utility => constant + Math.Log(X) + Math.Log(Y);
        [Constraint] private bool Budget => X + Y <= 2;
    }

    [Objective]
    private sealed partial class Projection(double constant)
    {
        [Variable(Min = 0)] public double X, Y;

        [SumOf] private double Cost => constant + Square(X - 7) + Square(Y - 2);
        [Constraint] private bool Rows => X + Y <= 7 && X - 2 * Y <= 4.25;
    }
}
