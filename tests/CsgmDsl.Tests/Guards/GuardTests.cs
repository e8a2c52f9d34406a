namespace CsgmDsl.Tests.Guards;

/// <summary>Inputs on which a search that sees only subgradients needs one of its safeguards.</summary>
public sealed class GuardTests
{
    private static readonly SolveOptions WithoutInteriorPoint = new() { Omit = Omit.InteriorPoint, MaxEvaluations = 20_000 };
    private static readonly SolveOptions CsgiAlone = WithoutInteriorPoint with { Omit = Omit.InteriorPoint | Omit.AnyFinish };

    /// <summary>Rounding stops the fall long before overflow, and the cuts there seem to prove a bound.</summary>
    [Theory]
    [InlineData(2.5e-9, 0, 0)]
    [InlineData(1e-7, 3e4, -20)]
    [InlineData(0.05, 0, 700)]
    [InlineData(4, -0.3, 0)]
    public void A_curved_valley_that_falls_for_ever_gets_no_bound(double tilt, double x, double y)
    {
        SolveResult declared = new TiltedValley(tilt) { X = x, Y = y }.Solve(WithoutInteriorPoint);
        IOracle oracle = HandWritten.Hiding(new TiltedValley(tilt).CreateOracle());
        SolveResult hidden = Solver.Minimize(oracle, new[] { x, y }, WithoutInteriorPoint);

        Assert.Equal((double.NegativeInfinity, double.NegativeInfinity), (declared.LowerBound, hidden.LowerBound));
    }

    [Theory]
    [InlineData(2, 1e5, -3)]
    [InlineData(1e-7, 900, 900)]
    public void A_start_that_overflows_is_drawn_in(double limit, double x, double y) => Expect.Optimal(
        new ExponentialBudget(limit) { X = x, Y = y }.Solve(WithoutInteriorPoint),
        -(0.3 * Math.Log(0.3 * limit / 1.6)) - (1.3 * Math.Log(1.3 * limit / 1.6)));

    [Fact]
    public void Slopes_that_cancel_to_rounding_are_zero() =>
        Expect.Optimal(new LevelShelf([0.31, -1.7, 0.83]).Solve(WithoutInteriorPoint), 1 - (0.7 * 0.7 / 2));

    /// <summary>At the tip of the cone every term is zero, so no rounding gives the gap a scale.</summary>
    [Fact]
    public void A_vanishing_gap_at_a_value_of_zero_is_closed()
    {
        Expect.Optimal(new LeaningCone([0.36, -0.48]) { X = [40, 7] }.Solve(WithoutInteriorPoint), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new LeaningCone([0.36, -0.48]).CreateOracle()), new double[] { 40, 7 }), 0);
    }

    /// <summary>The second column is a third of the first. The rows come in pairs whose targets lie 1 either side of a line.</summary>
    [Fact]
    public void A_column_that_the_others_reproduce_leaves_no_slope()
    {
        double[] places = [0.1, 0.1, 0.7, 0.7, 1.9, 1.9];
        double[][] rows = [.. places.Select(place => new[] { place, place / 3 })];
        double[] targets = [.. places.Select((place, i) => (2 * place) + (i % 2 == 0 ? 1 : -1))];

        Expect.Optimal(new SquaresFit((rows, targets)).Solve(WithoutInteriorPoint), 6);
    }

    [Theory]
    [InlineData(1e3, false, 4)]
    [InlineData(1e14, false, 4)]
    [InlineData(1e3, true, 3.75)]
    [InlineData(1e12, true, 3.75)]
    public void A_steep_wall_beside_a_huge_offset_is_proved(double steepness, bool curved, double optimum) =>
        Expect.Optimal(new SteepWall(steepness, curved) { X = 300, Y = -20 }.Solve(WithoutInteriorPoint), optimum);

    [Theory]
    [InlineData(3e4, 0, -27)]
    [InlineData(7.5e7, 2e4, 27)]
    [InlineData(4400, -8.5e4, -0.018)]
    [InlineData(5.5e8, -410, -140)]
    public void Csgi_alone_takes_back_a_round_that_loses_ground_along_a_steep_wall(double steepness, double x, double y) =>
        Assert.Equal(3.75, new SteepWall(steepness, curved: true) { X = x, Y = y }.Solve(CsgiAlone).Value, 4e-4);

    [Fact]
    public void Csgi_alone_comes_close_on_the_edge_of_a_disc() =>
        Assert.Equal(-4.35, new Disc { Radius = 1.5, Price = 0.58, X = 0.15 }.Solve(CsgiAlone).Value, 4e-4);

    [Fact]
    public void A_vertex_lies_exactly_on_its_bounds()
    {
        for (int seed = 0; seed < 300; seed += 10)
        {
            Mixture mixture = new PlantedProblem(seed).Objective;

            mixture.Solve(new SolveOptions { Omit = Omit.InteriorPoint });

            Assert.DoesNotContain(mixture.Boxed, value => Math.Min(value - Mixture.BoxMin, Mixture.BoxMax - value) is > 0 and < 4e-15);
        }
    }

    [Fact]
    public void A_huge_operand_that_never_wins_a_maximum_does_not_swamp_the_bound() => Assert.InRange(
        new IdleOperand().Solve(new SolveOptions { Omit = Omit.InteriorPoint, MaxEvaluations = 8 }).LowerBound, 2 - 1e-12, 2);
}

/// <summary>The least value is 2, at X = 1.</summary>
[Objective]
internal sealed partial class IdleOperand
{
    [Variable] public double X { get; set; }

    [SumOf] public double Cost => Math.Max(2 * X, X - 1e30) + 3 * Math.Abs(X - 1);
}
