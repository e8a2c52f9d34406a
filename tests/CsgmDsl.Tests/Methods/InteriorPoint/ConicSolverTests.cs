using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Tests.Support.HandProgram;

namespace CsgmDsl.Tests.Methods.InteriorPoint;

/// <summary>The interior-point solver alone: rows in; a point, multipliers and a certificate out.</summary>
public sealed class ConicSolverTests
{
    [Fact]
    public void A_linear_program_gives_its_vertex_and_its_multipliers()
    {
        var solver = new InteriorPointSolver();
        HandProgram plan = Production(hours: 18);

        AssertOptimal(solver, plan, -36);

        Assert.Equal([2, 6], plan.Judge.Best.Point.ToArray(), (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal([0, 1.5, 1], solver.Optimum.Multipliers.ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    public void A_second_order_cone_of_any_size(int n)
    {
        double[] costs = Draws.Table(n, j => j + 1.0);
        var ball = new HandProgram(costs) { Violation = x => Norm2(x) - 3 };
        ball.Writer.AddSlack(Affine(3));
        ball.Writer.AddSlack(Affine(1.5));
        for (int j = 0; j < n; j++)
            ball.Writer.AddSlack(ball.Writer.Single(j));
        ball.Program.AddCone(ConeKind.Rotated, n + 2);

        AssertOptimal(new InteriorPointSolver(), ball, -3 * Norm2(costs));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(1e-12)]
    [InlineData(1e30)]
    public void An_exponential_cone_at_any_scale(double limit)
    {
        var growth = new HandProgram(-1) { Violation = x => x[0] - Math.Log(limit) };
        growth.Writer.ExponentialCone(Affine(0, 1), Affine(1), Affine(limit));

        AssertOptimal(new InteriorPointSolver(), growth, -Math.Log(limit));
    }

    /// <summary>The largest weighted geometric mean on x + y = 1 has the weights for its shares.</summary>
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    public void A_power_cone(double alpha)
    {
        double Mean(double x, double y) => Math.Pow(x, alpha) * Math.Pow(y, 1 - alpha);
        var shares = new HandProgram(0, 0, -1) { Violation = x => Math.Max(x[0] + x[1] - 1, x[2] - Mean(x[0], x[1])) };
        shares.Writer.AtMostZero(Affine(-1, 1, 1));
        shares.Writer.PowerCone(Affine(0, 1), Affine(0, 0, 1), Affine(0, 0, 0, 1), alpha);

        AssertOptimal(new InteriorPointSolver(), shares, -Mean(alpha, 1 - alpha));
    }

    /// <summary>
    /// 3·softplus(x) − x is least where the slope is a third, and exp(x) − 1000x at ln 1000, far from where Newton's steps begin.
    /// </summary>
    [Fact]
    public void Smooth_rows_need_no_cones()
    {
        var logistic = new HandProgram(-1) { Value = x => (3 * Softplus(x[0])) - x[0] };
        logistic.AddTerm(Affine(0, 1), 0, 3, 1.0 / 3, smooth: SmoothKind.Softplus);
        var poisson = new HandProgram(-1000) { Value = x => Math.Exp(x[0]) - (1000 * x[0]) };
        poisson.AddTerm(Affine(0, 1), 0, double.PositiveInfinity, 1, smooth: SmoothKind.Exp);

        AssertOptimal(new InteriorPointSolver(), logistic, (3 * Math.Log(1.5)) + Math.Log(2));
        AssertOptimal(new InteriorPointSolver(), poisson, 1000 - (1000 * Math.Log(1000)));
    }

    [Fact]
    public void A_clash_lists_only_the_rows_that_it_needs()
    {
        var solver = new InteriorPointSolver();
        HandProgram plan = Production(hours: -1);

        Assert.Equal(ConicOutcome.Infeasible, solver.Solve(plan.Program, plan));
        Assert.Equal([2], solver.PhaseOne.ClashingRows);
        Assert.Equal([0, 1], solver.PhaseOne.ClashingBounds);
    }

    [Fact]
    public void A_ray_keeps_to_the_constraints()
    {
        var solver = new InteriorPointSolver();
        var valley = new HandProgram(-1, 0) { Violation = x => Math.Abs(x[0] - (2 * x[1]) - 1) };
        valley.Writer.Equal(Affine(0, 1, -2), Affine(1));

        Assert.Equal(ConicOutcome.Unbounded, solver.Solve(valley.Program, valley));
        Assert.True(solver.Recession.Ray[0] > 0);
        Assert.Equal(2, solver.Recession.Ray[0] / solver.Recession.Ray[1], 1e-15);
    }

    [Fact]
    public void New_numbers_in_the_same_pattern_need_no_new_ordering()
    {
        var solver = new InteriorPointSolver();

        AssertOptimal(solver, Production(hours: 18), -36);
        AssertOptimal(solver, Production(hours: 15), -33);

        Assert.Equal(1, solver.Analyses);
    }

    [Fact]
    public void It_stops_when_asked_and_refuses_what_does_not_fit()
    {
        HandProgram plan = Production(hours: 18);
        plan.IterationLimit = 1;

        Assert.Equal(ConicOutcome.TooLarge, new InteriorPointSolver { MaxBytes = 100 }.Solve(plan.Program, plan));
        Assert.Equal(0, plan.Iterations);
        Assert.Equal(ConicOutcome.Unproved, new InteriorPointSolver().Solve(plan.Program, plan));
        Assert.Equal(1, plan.Iterations);
    }

    /// <summary>Hillier and Lieberman's example: the most of 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ hours.</summary>
    private static HandProgram Production(double hours)
    {
        var plan = new HandProgram(-3, -5) { Violation = x => Math.Max(Math.Max(x[0] - 4, x[1] - 6), (3 * x[0]) + (2 * x[1]) - hours) };
        plan.Program.Variables[0].Lower = plan.Program.Variables[1].Lower = 0;
        plan.Writer.AtMostZero(Affine(-4, 1));
        plan.Writer.AtMostZero(Affine(-12, 0, 2));
        plan.Writer.AtMostZero(Affine(-hours, 3, 2));
        return plan;
    }

    private static void AssertOptimal(InteriorPointSolver solver, HandProgram problem, double optimum)
    {
        Assert.Equal(ConicOutcome.Optimal, solver.Solve(problem.Program, problem));
        Assert.Equal(optimum, problem.Value(problem.Judge.Best.Point.ToArray()), 2e-9 * Math.Abs(optimum));
        Assert.InRange(problem.Judge.LowerBound, optimum - (2e-9 * Math.Abs(optimum)), optimum + (1e-15 * Math.Abs(optimum)));
    }
}
