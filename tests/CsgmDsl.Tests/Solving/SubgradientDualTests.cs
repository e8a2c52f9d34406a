namespace CsgmDsl.Tests.Solving;

/// <summary>The dual values of the finishes other than the interior point, against differences of optima and closed forms.</summary>
public sealed class SubgradientDualTests
{
    private static readonly SolveOptions Simplex = new() { ReportDuals = true, Omit = Omit.InteriorPoint };
    private static readonly SolveOptions Dilation = Finishes.Dilation with { ReportDuals = true };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_linear_programme_gives_its_shadow_prices(bool bySimplex)
    {
        // An hour makes a third of a door. A window earns 5, and takes two hours.
        DualValues duals = new Production().Solve(bySimplex ? Simplex : Dilation).Duals;

        Assert.Equal([-1, 0, 0, -3], [duals["Hours"][0], duals["Glass"][0], duals["Doors"][0], duals["Windows"][0]], Near);
    }

    /// <summary>With 3,000 rows the simplex method folds both the sum and the caps.</summary>
    [Theory]
    [InlineData(true, 40)]
    [InlineData(true, 3000)]
    [InlineData(false, 40)]
    public void Each_dual_value_lies_between_the_differences_of_the_optimum(bool bySimplex, int rows)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            (double[][] table, double[] targets) = Draws.Regression(seed, rows, 6);
            double[] sides = [0.3, 1.5, .. Draws.Filled(rows, 1.2)];
            SolveResult result = new RestrictedFit(table, targets, sides).Solve(bySimplex ? Simplex : Dilation);
            double[] duals = [result.Duals["Total"][0], result.Duals["Budget"][0], .. result.Duals["Cap"]];

            Assert.True(duals[0] != 0 && duals.Skip(1).Any(dual => dual < 0));
            foreach (int k in Enumerable.Range(0, duals.Length).Where(k => k < 4 || Math.Abs(duals[k]) > 1e-6))
                AssertBetween(duals[k], result.Value, step => new RestrictedFit(table, targets, [.. sides.Select((side, i) => i == k ? side + step : side)]));

            // Raising the fixed intercept is the same as lowering every target.
            AssertBetween(result.Duals["Intercept"][0], result.Value, step => new RestrictedFit(table, [.. targets.Select(target => target - step)], sides));
        }
    }

    /// <summary>The least cost over a disc is −5 times its radius.</summary>
    [Fact]
    public void Cuts_give_the_multiplier_of_a_curved_constraint()
    {
        DualValues duals = new Disc { Radius = 7, X = 100 }.Solve(Dilation).Duals;

        Assert.Equal(-5, duals["Inside"][0], 1e-3);
        Assert.Equal(0, duals["Harmless"][0]);
    }

    [Fact]
    public void Csgi_alone_gives_the_slopes_at_the_bounds()
    {
        DualValues duals = new BoxProjection([3, -2, 1.5]).Solve(new SolveOptions { ReportDuals = true, Omit = Omit.AnyFinish }).Duals;

        Assert.Equal([-4, 4, -1], duals["P"], Near);
    }

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) <= 1e-6;

    /// <summary>The optimum is convex in a right side, so its slope lies between the differences to the left and to the right.</summary>
    private static void AssertBetween(double dual, double value, Func<double, RestrictedFit> moved)
    {
        const double Step = 1e-4;
        double Difference(double step) => (moved(step).Solve(new SolveOptions { RelativeTolerance = 1e-12 }).Value - value) / step;
        double slack = 2e-8 * value / Step;

        Assert.InRange(dual, Difference(-Step) - slack, Difference(Step) + slack);
    }
}

/// <summary>A median fit under an equality, a nested atom and a cap on each fitted value, whose right sides are <paramref name="sides"/> in that order.</summary>
[Objective]
internal sealed partial class RestrictedFit(double[][] rows, double[] targets, double[] sides)
{
    [Variable(Min = 0.5, Max = 0.5)] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; set; } = new double[rows[0].Length];

    public int Count => rows.Length;

    [Constraint] public bool Total => Sum(Beta) == sides[0];

    [Constraint] public bool Budget => Norm1(Beta) <= sides[1];

    [SumOfAbs(Over = nameof(Count))] public double Residual(int i) => Intercept + Dot(rows[i], Beta) - targets[i];

    [Constraint(Over = nameof(Count))] public bool Cap(int i) => Dot(rows[i], Beta) <= sides[2 + i];
}
