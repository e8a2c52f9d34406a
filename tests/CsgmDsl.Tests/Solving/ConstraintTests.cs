namespace CsgmDsl.Tests.Solving;

public sealed class ConstraintTests
{
    [Fact]
    public void A_linear_programme_ends_exactly_on_its_vertex()
    {
        var plan = new Production { Doors = -50, Windows = 70 };

        SolveResult result = plan.Solve();

        Expect.Optimal(result, -36, given: 0);
        Assert.Equal(6, plan.Windows);
        Assert.Equal(2, plan.Doors, 1e-12);
        Assert.Equal(plan.Loss, result.Value, 1e-12);
    }

    [Fact]
    public void A_projection_onto_the_simplex_meets_its_bounds_exactly_and_holds_no_penalty()
    {
        var projection = new SimplexProjection([0.9, 0.5, -1, 0.1]) { P = [-5, 40, 3, 3] };

        SolveResult result = projection.Solve();

        Expect.Optimal(result, 0.04 + 0.04 + 1 + 0.01);
        Assert.All(projection.P, share => Assert.True(share >= 0));
        Assert.Equal(1, projection.P.Sum(), 1e-9);
        Assert.Equal(Math.Abs(projection.P.Sum() - 1), result.MaxViolation, 1e-15);
        Assert.Equal(Enumerable.Range(0, 4).Sum(projection.Distance), result.Value, 1e-14);
    }

    [Fact]
    public void Many_active_constraints_are_met_also_where_all_their_terms_vanish()
    {
        // Each falling pair pools to its mean, and a negative mean is held at zero.
        double[] observed = Draws.Table(40, i => (3 * ((i / 2) - 5)) + (i % 2 == 0 ? 1.0 : -1));
        var fit = new Isotonic(observed);

        Expect.Optimal(fit.Solve(), observed.Select((y, i) => Square(y - Math.Max(0, 3 * ((i / 2) - 5)))).Sum());
        Assert.True(fit.Level[0] >= 0);
        Assert.All(Enumerable.Range(0, 39), i => Assert.True(fit.Level[i] - fit.Level[i + 1] <= 1e-9 * (Math.Abs(fit.Level[i]) + Math.Abs(fit.Level[i + 1]))));
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1e10, 500)]
    [InlineData(1e-10, 1, 1)]
    [InlineData(100, 1e-10, 1e9)]
    public void A_curved_constraint_needs_no_tuning_at_any_scale(double radius, double price, double start)
    {
        var disc = new Disc { Radius = radius, Price = price, X = start, Y = -start };

        Expect.Optimal(disc.Solve(), -5 * radius * price);
        Assert.InRange(double.Hypot(disc.X, disc.Y), 0, radius * (1 + 2e-9));
    }

    [Fact]
    public void An_optimum_in_a_corner_of_the_box_is_reached_exactly()
    {
        var projection = new BoxProjection([3, -2, 1.5, -1e-3]);

        Expect.Optimal(projection.Solve(), 4 + 4 + 0.25 + 1e-6);
        Assert.Equal([1, 0, 1, 0], projection.P);
    }

    /// <summary>The best weights are 1, 0.5, 0 and −1.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Nested_atoms_in_a_constraint_are_met(bool byDefault) =>
        Expect.Optimal(new Budgeted([10, 4, 1, -6]).Solve(Finishes.DefaultOrDilation(byDefault)), -(10 + (4 * 0.5) + 6));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Infeasible_names_the_constraints_and_bounds_in_conflict(bool byDefault)
    {
        var plan = new Production { Orders = 7 };

        SolveResult result = plan.Solve(Finishes.DefaultOrDilation(byDefault));

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal(["Hours", "Demand", "Windows"], result.Conflicts);
        Assert.True(result.MaxViolation > 0.1);
        Assert.Contains("Hours, Demand", result.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(1.0001)]
    public void A_curved_conflict_is_found(double leastX)
    {
        SolveResult result = new Disc { LeastX = leastX }.Solve();

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal(["Inside", "Right"], result.Conflicts);
    }

    [Theory]
    [InlineData(0, 0, 0, SolveStatus.Optimal)]
    [InlineData(0, 0, 1, SolveStatus.Optimal)]
    [InlineData(1e-13, 0, 0, SolveStatus.Optimal)]
    [InlineData(1e-13, 0, 1, SolveStatus.Optimal)]
    [InlineData(0, 1e-3, 0, SolveStatus.Unbounded)]
    [InlineData(0, 1e-3, 1, SolveStatus.Unbounded)]
    [InlineData(1e-5, 0, 0, SolveStatus.Infeasible)]
    [InlineData(1e-5, 0, 1, SolveStatus.Infeasible)]
    [InlineData(1, 1, 0, SolveStatus.Infeasible)]
    [InlineData(1, 1, 1, SolveStatus.Infeasible)]
    public void Redundant_clashing_and_endless_equalities_are_told_apart(double apart, double slope, int curves, SolveStatus expected)
    {
        var planes = new Planes { Apart = apart, Slope = slope, Curves = curves };

        SolveResult result = planes.Solve();

        Assert.Equal(expected, result.Status);
        Assert.Equal(2, planes.Fixed);
        if (expected == SolveStatus.Optimal)
            Expect.Optimal(result, 4);
        if (expected == SolveStatus.Infeasible)
            Assert.Equal(["First", "Second", "Fixed"], result.Conflicts);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_constraint_that_barely_binds_is_not_mistaken_for_none(bool byDefault)
    {
        SolveOptions? options = Finishes.DefaultOrDilation(byDefault);

        Expect.Optimal(new Production { HoursPerDoor = 1e-9 }.Solve(options), -3 * 18e9);
        Assert.Equal(SolveStatus.Unbounded, new Production { HoursPerDoor = 0 }.Solve(options).Status);
    }

    [Fact]
    public void Dependent_equalities_are_solved_and_a_conflict_names_no_more_than_it_needs()
    {
        Expect.Optimal(new Transport(8, 0.1, 0.1).Solve(), 0.8);
        Assert.Equal(["Shipped", "Received"], new Transport(8, 0.1, 0.11).Solve().Conflicts);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e9)]
    [InlineData(1e15)]
    public void A_steep_hand_made_penalty_does_not_raise_the_rounding_floor(double steepness)
    {
        Expect.Optimal(new SteepWall(steepness, curved: false).Solve(), 4, given: 0);
        Expect.Optimal(new SteepWall(steepness, curved: true).Solve(), 3.75, given: 0);
    }

    [Fact]
    public void The_oracle_holds_the_terms_only()
    {
        double[] gradient = new double[2];

        Assert.Equal(-300 + 5, new Production().CreateOracle().Evaluate([100, -1], gradient));
        Assert.Equal([-3, -5], gradient);
    }
}
