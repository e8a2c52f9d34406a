namespace CsgmDsl.Tests.Faults;

/// <summary>A whole line of points is optimal, and far along it the rounding hides any violation.</summary>
public sealed partial class LevelFaceTests
{
    [Theory]
    [InlineData(1e9)]
    [InlineData(1e12)]
    [InlineData(1e15)]
    public void A_cost_parallel_to_a_row_is_proved_within_wide_bounds(double big)
    {
        var model = new ParallelCost(big);

        Answer.IsOptimal(model.Solve(), 22);
        Assert.Equal(22, (5 * model.X) + (5 * model.Y), 1e-6);
    }

    // The terms at the minimiser nearest to the start add up to about 5e9 in size.
    [Fact]
    public void A_singular_quadratic_form_is_proved_on_the_floor_of_its_valley() =>
        Answer.IsOptimal(new Valley().Solve(), 1, floor: Answer.Rounding(5e9));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Equations_that_clash_are_infeasible_within_wide_bounds(double curvature) =>
        Answer.IsInfeasible(new ParallelEquations(curvature).Solve());

    [Fact]
    public void Equations_that_clash_are_infeasible_in_a_linear_program_with_wide_bounds() =>
        Answer.IsInfeasible(new LinearParallelEquations().Solve());

    [Objective]
    private sealed partial class ParallelCost(double big)
    {
        [Variable] public double X, Y, Z;

        [SumOf] private double Cost => 5 * X + 5 * Y + Z * Z;
        [Constraint] private bool Need => 5 * X + 5 * Y >= 22;
        [Constraint] private bool Box => X >= -big && X <= 5 && Y >= -big && Y <= big;
    }

    /// <summary>(3001a − 3000b + 1999c + 6)² + (2999a − 3002b + 1997c − 18)² + 1, multiplied out.</summary>
    [Objective]
    private sealed partial class Valley
    {
        private readonly double[,] _matrix =
        {
            { 18000002, -18005998, 11988002 },
            { -18005998, 18012004, -11991994 },
            { 11988002, -11991994, 7984010 },
        };

        private readonly double[] _slopes = [-71952, 72072, -47904];

        [Variable] public double[] X { get; } = new double[3];

        [SumOf] private double Cost => QuadForm(_matrix, X) + Dot(_slopes, X) + 361;
    }

    [Objective]
    private sealed partial class ParallelEquations(double curvature)
    {
        [Variable(Min = -1e15, Max = 1e15)] public double X, Y;
        [Variable] public double Z;

        [SumOf] private double Cost => Y + curvature * Z * Z;
        [Constraint] private bool Rows => 5 * X - 5 * Y == 16 && X == Y;
    }

    [Objective]
    private sealed partial class LinearParallelEquations
    {
        [Variable] public double X, Y;

        [SumOf] private double Cost => Y;
        [Constraint] private bool Rows => 5 * X - 5 * Y == 16 && X == Y;
        [Constraint] private bool Box => X >= -1e15 && X <= 1e15 && Y >= -1e15 && Y <= 1e15;
    }
}
