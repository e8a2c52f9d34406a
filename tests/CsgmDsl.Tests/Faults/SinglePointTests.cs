namespace CsgmDsl.Tests.Faults;

/// <summary>Two limits touch at the only feasible point. No finite multiplier exists, so a stall with close bounds is honest.</summary>
public sealed partial class SinglePointTests
{
    private const double Distance = 1e-4;

    [Fact]
    public void The_bounds_enclose_the_point_where_two_discs_touch() => Answer.IsEnclosed(new Discs().Solve(), 1, Distance);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_bounds_enclose_the_point_where_a_budget_touches_a_sum_of_logarithms(double start) =>
        Answer.IsEnclosed(new Logarithms { X = start, Y = start }.Solve(), 1, Distance);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_bounds_enclose_the_point_where_a_budget_touches_a_geometric_mean(double start) =>
        Answer.IsEnclosed(new Mean { X = start, Y = start }.Solve(), 1, Distance);

    [Fact]
    public void The_bounds_enclose_the_return_of_the_portfolio_of_least_risk() =>
        Answer.IsEnclosed(new LeastRisk().Solve(), 0.07, Distance);

    [Objective]
    private sealed partial class Discs
    {
        [Variable] public double X, Y;

        [SumOf] private double Height => Y;
        [Constraint] private bool Inside => Norm2([X, Y - 1]) <= 1 && Norm2([X - 2, Y - 1]) <= 1;
    }

    [Objective]
    private sealed partial class Logarithms
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => X;
        [Constraint] private bool Limits => X + Y <= 2 && Math.Log(X) + Math.Log(Y) >= 0;
    }

    [Objective]
    private sealed partial class Mean
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => X;
        [Constraint] private bool Limits => X + Y <= 2 && GeoMean([X, Y]) >= 1;
    }

    [Objective(Maximize = true)]
    private sealed partial class LeastRisk
    {
        private readonly double[,] _identity = { { 1, 0 }, { 0, 1 } };

        [Variable] public double[] W { get; } = new double[2];

        [SumOf] private double Return => 0.1 * W[0] + 0.04 * W[1];
        [Constraint] private bool Limits => W.Sum() == 1 && QuadForm(_identity, W) <= 0.5;
    }
}
