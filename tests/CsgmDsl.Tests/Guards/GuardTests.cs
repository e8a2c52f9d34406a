using Xunit.Abstractions;

namespace CsgmDsl.Tests.Guards;

/// <summary>Each row names a guard, and the problems on which a solve goes wrong without it.</summary>
/// <remarks>
/// Rounding differs between vector widths, and so does the path of a solve. A false claim is refused on every seed, but a
/// guard that only helps must do so on at least half.
/// </remarks>
public sealed class GuardTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("no floor where a far nearer point is as low", Family.Valley, Route.Hidden, new[] { 37, 89, 108 })]
    [InlineData("no loose bound after a stall", Family.Valley, Route.Simplex, new[] { 14, 16, 24, 26 })]
    [InlineData("no floor after a fall into rounding", Family.Valley, Route.Simplex, new[] { 0, 1, 2, 3, 4, 8, 12, 25 })]
    [InlineData("a far point of phase one must be feasible outright", Family.EndlessClash, Route.Dilation, new[] { 408, 2082, 2166 })]
    [InlineData("the ratio test stops where an edge turns level", Family.EndlessClash, Route.Simplex, new[] { 1617, 3397 })]
    [InlineData("the floor does not grow with the multipliers", Family.Planted, Route.Simplex, new[] { 17387, 26217 })]
    [InlineData("no floor before one polish", Family.Wall, Route.Simplex, new[] { 44, 124, 266, 310 })]
    [InlineData("a runaway from the penalty is called back", Family.Trough, Route.Simplex, new[] { 35, 80, 905, 1215 })]
    public void No_claim_is_false(string guard, Family family, Route route, int[] seeds) => Solve(guard, family, route, seeds);

    [Theory]
    [InlineData("a start that overflows is drawn in", Family.Exponentials, Route.Simplex, new[] { 6, 7, 13, 17 })]
    [InlineData("slopes that cancel to rounding are zero", Family.Shelf, Route.Simplex, new[] { 0, 5, 9, 11 })]
    [InlineData("coordinates that hover around zero are snapped", Family.Cone, Route.Hidden, new[] { 1, 2, 3, 7 })]
    [InlineData("a vanishing gap at a value of zero is closed", Family.Cone, Route.Simplex, new[] { 0, 1, 2, 3 })]
    [InlineData("a fall into rounding is a divergence", Family.Valley, Route.Simplex, new[] { 0, 1, 4, 8, 12 })]
    [InlineData("a far fall with no bound is a divergence", Family.Endless, Route.Dilation, new[] { 1656, 1842 })]
    [InlineData("a runaway restarts before phase one", Family.EndlessClash, Route.Dilation, new[] { 102, 450, 3144 })]
    [InlineData("rows are perturbed", Family.Planted, Route.Dilation, new[] { 32, 52, 62, 72 })]
    [InlineData("a huge offset does not set the perturbation", Family.Wall, Route.Simplex, new[] { 44, 124, 266 })]
    [InlineData("a violation by rounding ends phase one", Family.NearClash, Route.Simplex, new[] { 741, 1545 })]
    [InlineData("constraints that clash by rounding are eased", Family.NearClash, Route.Simplex, new[] { 756, 786, 876, 882 })]
    [InlineData("phase one accepts the loose tolerance", Family.NearClash, Route.Simplex, new[] { 567, 645, 1245, 2295 })]
    [InlineData("multipliers are refined", Family.Planted, Route.Simplex, new[] { 1115, 1421 })]
    [InlineData("negligible multipliers are dropped", Family.Clash, Route.Dilation, new[] { 732, 1710 })]
    [InlineData("a dependent column inherits the others' rounding", Family.Planted, Route.Simplex, new[] { 2803, 3169, 6683, 7629 })]
    [InlineData("the rounding of subgradients is allowed for", Family.Classes, Route.Simplex, new[] { 106, 261 })]
    [InlineData("coordinates whose rounding was seen are shrunk further", Family.Shelf, Route.Hidden, new[] { 593, 1792 })]
    [InlineData("the penalty follows the slopes", Family.Exponentials, Route.Simplex, new[] { 10, 12, 54, 56 })]
    [InlineData("the box penalty forgets far slopes", Family.Planted, Route.Dilation, new[] { 526, 540, 550, 700 })]
    [InlineData("the last run is scaled by its slopes", Family.NearClash, Route.Simplex, new[] { 117, 291, 567, 1245 })]
    [InlineData("a line search backs off a steep wall", Family.Exponentials, Route.Simplex, new[] { 1789, 3138 })]
    public void The_answer_is_proved(string guard, Family family, Route route, int[] seeds) =>
        AssertMost(Solve(guard, family, route, seeds), run => run.Problem.Mark(run.Result) == Grade.Proved);

    [Theory]
    [InlineData("a run ends when its steps fly apart", Family.Valley, Route.Hidden, new[] { 3, 7, 84 }, 800)]
    [InlineData("an edge that falls by rounding is level", Family.Planted, Route.Simplex, new[] { 5282, 7426, 15676 }, 60)]
    [InlineData("the penalty falls when steps creep", Family.Parabola, Route.Simplex, new[] { 861, 1196 }, 2500)]
    [InlineData("a smooth minimum is probed from all sides", Family.Classes, Route.Hidden, new[] { 335, 853 }, 600)]
    public void The_proof_comes_soon(string guard, Family family, Route route, int[] seeds, int evaluations) =>
        AssertMost(Solve(guard, family, route, seeds), run => run.Problem.Mark(run.Result) == Grade.Proved && run.Result.Evaluations <= evaluations);

    [Theory]
    [InlineData("a round that loses ground is taken back", Family.Wall, Route.CsgiAlone, new[] { 1, 51, 101 }, 1e-4)]
    [InlineData("a sweep goes on while the step climbs", Family.Wall, Route.CsgiAlone, new[] { 501, 801, 901, 951 }, 1e-4)]
    [InlineData("an overflow shortens the step", Family.Wall, Route.CsgiAlone, new[] { 101 }, 1e-4)]
    [InlineData("a round that blows up is taken back", Family.Disc, Route.CsgiAlone, new[] { 50 }, 1e-4)]
    [InlineData("steps that oscillate are shortened", Family.Planted, Route.CsgiAlone, new[] { 0 }, 1e-4)]
    [InlineData("inequalities are aimed inside", Family.Planted, Route.CsgiAlone, new[] { 1 }, 0.05)]
    public void Csgi_alone_comes_close(string guard, Family family, Route route, int[] seeds, double error) =>
        AssertMost(Solve(guard, family, route, seeds), run => Math.Abs((run.Result.Value / run.Problem.Optimum) - 1) <= error);

    [Fact]
    public void The_proximal_term_keeps_a_search_near_enough_to_reach_the_rounding_floor() =>
        AssertMost(Solve("the proximal term", Family.Classes, Route.Hidden, [4, 7, 9, 15], tolerance: 0), run => run.Result.Status == SolveStatus.Optimal);

    [Theory]
    [InlineData("no floor at a far vertex", Route.Simplex, new[] { 571872 })]
    [InlineData("a constrained floor is left to the interior point", Route.Default, new[] { 260032, 280952, 400102 })]
    public void The_gap_is_within_the_tolerance_and_not_just_the_rounding(string guard, Route route, int[] seeds) =>
        AssertMost(Solve(guard, Family.Planted, route, seeds), run => run.Result.Value - run.Result.LowerBound <= 1e-8 * Math.Abs(run.Result.Value));

    [Fact]
    public void A_vertex_whose_violation_no_tiny_move_would_mend_is_left_to_the_interior_point() =>
        AssertMost(Solve("a doubtful vertex is retracted", Family.Planted, Route.Default, [200776, 679522]), run => run.Result.MaxViolation <= 1e-9);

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

    private static void AssertMost((StressProblem Problem, SolveResult Result)[] runs, Func<(StressProblem Problem, SolveResult Result), bool> holds) =>
        Assert.True(2 * runs.Count(holds) >= runs.Length, string.Join('\n', runs.Select(run => run.Result)));

    private (StressProblem Problem, SolveResult Result)[] Solve(string guard, Family family, Route route, int[] seeds, double tolerance = 1e-8) =>
    [
        .. seeds.Select(seed =>
        {
            StressProblem problem = StressProblems.Create(family, seed)!;
            SolveResult result = problem.Run(route, tolerance);
            output.WriteLine($"{guard}, seed {seed}: {result} against {problem.Optimum}");
            Assert.NotEqual(Grade.False, problem.Mark(result));
            return (problem, result);
        }),
    ];
}

/// <summary>The least value is 2, at X = 1.</summary>
[Objective]
internal sealed partial class IdleOperand
{
    [Variable] public double X { get; set; }

    [SumOf] public double Cost => Math.Max(2 * X, X - 1e30) + 3 * Math.Abs(X - 1);
}
