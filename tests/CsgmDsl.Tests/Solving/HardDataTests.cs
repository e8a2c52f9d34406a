namespace CsgmDsl.Tests.Solving;

/// <summary>Each case disguises one well-behaved fit in a way that leaves its optimum alone, and is solved by both finishes.</summary>
public sealed class HardDataTests
{
    // Multiples of 1/64, so that adding a large offset is exact.
    private static readonly double[][] Rows = [.. Draws.Regression(7, 40, 2).Rows.Select(row => row.Select(Coarse).ToArray())];
    private static readonly double[] Targets = [.. Draws.Regression(7, 40, 2).Targets.Select(Coarse)];
    private static readonly double Optimum = Reference.Plane(Rows, Targets);

    private static readonly Dictionary<string, Func<double, double, double[]>> Disguises = new()
    {
        ["as it is"] = (a, b) => [a, b],
        ["columns scaled by 1e10 and 1e-10"] = (a, b) => [1e10 * a, 1e-10 * b],
        ["both columns scaled by 1e10"] = (a, b) => [1e10 * a, 1e10 * b],
        ["both columns scaled by 1e-10"] = (a, b) => [1e-10 * a, 1e-10 * b],
        ["a year beside a column near 1e8"] = (a, b) => [2000 + (8 * a), 1e8 + (1e6 * b)],
        ["an offset of a million"] = (a, b) => [1e6 + a, b],
        ["a duplicate column"] = (a, b) => [a, b, a],
        ["a zero column"] = (a, b) => [a, 0, b],
        ["a constant column"] = (a, b) => [a, 7, b],
        ["a collinear column"] = (a, b) => [a, b, (0.1 * a) + (0.7 * b) - 0.3],
        ["a collinear column at another scale"] = (a, b) => [1e8 * a, b, 1e-8 * (a + b)],
    };

    public static TheoryData<string, bool> DisguiseNames => Both(Disguises.Keys);

    public static TheoryData<double, bool> Scales => Both([1e10, 1e-10]);

    public static TheoryData<bool> ByDefault => [true, false];

    [Theory]
    [MemberData(nameof(DisguiseNames))]
    public void Disguised_columns_give_the_same_optimum(string disguise, bool byDefault)
    {
        double[][] rows = [.. Rows.Select(row => Disguises[disguise](row[0], row[1]))];
        var fit = new MedianFit((rows, Targets));

        Expect.Optimal(Solve(fit, byDefault), Optimum);
        for (int j = 0; j < fit.Beta.Length; j++)
            Assert.InRange(Math.Abs(fit.Beta[j]) * (rows.Max(row => row[j]) - rows.Min(row => row[j])), 0, 100);
    }

    [Theory]
    [MemberData(nameof(DisguiseNames))]
    public void Disguised_columns_give_the_same_least_squares(string disguise, bool declared)
    {
        // Each row comes twice, its target moved up and down by the same amount, so the unmoved fit is the best.
        double[][] rows = [.. Rows.Concat(Rows).Select(row => Disguises[disguise](row[0], row[1]))];
        double[] targets = Draws.Table(80, i => 1 + (2 * Rows[i % 40][0]) - Rows[i % 40][1] + (i < 40 ? Targets[i] : -Targets[i - 40]));
        var fit = new SquaresFit((rows, targets));

        SolveResult result = declared
            ? fit.Solve()
            : Solver.Minimize(HandWritten.Hiding(fit.CreateOracle()), new double[1 + fit.Beta.Length]);

        Expect.Optimal(result, 2 * SumSquares(Targets));
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void Scaling_the_whole_problem_scales_the_optimum(double scale, bool byDefault)
    {
        double[] targets = [.. Targets.Select(target => scale * target)];

        Expect.Optimal(Solve(new MedianFit((Rows, targets)), byDefault), scale * Optimum);
        double[][] scaled = [.. Rows.Select(row => new[] { scale * row[0], scale * row[1] })];
        Expect.Optimal(Solve(new MedianFit((scaled, targets)), byDefault), scale * Optimum);
    }

    /// <summary>Each residual is a difference of numbers near 1e9, so it is good to about 1e-7 and no better.</summary>
    [Theory]
    [MemberData(nameof(ByDefault))]
    public void A_large_offset_with_a_small_spread_is_solved_down_to_rounding(bool byDefault)
    {
        SolveResult result = Solve(new MedianFit(([.. Rows.Select(row => new[] { 1e9 + row[0], row[1] })], Targets)), byDefault);

        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(Optimum, result.Value, 40 * 1e-7);
        Assert.InRange(result.LowerBound, Optimum - 1e-3, Optimum);
    }

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void Raw_polynomial_columns_are_solved(bool byDefault)
    {
        // Seven distinct points and seven coefficients: the fit is free at each, and takes its median.
        var random = new Random(3);
        double[] at = Draws.Table(63, i => 10.0 * (1 + (i % 7)));
        double[] targets = Draws.Table(63, i => at[i] + (5 * random.Normal()));
        var fit = new MedianFit(([.. at.Select(t => Draws.Table(6, power => Math.Pow(t, power + 1)))], targets));

        double optimum = at.Zip(targets).GroupBy(p => p.First, p => p.Second).Sum(group => 2 * Reference.Constant(group, 0.5));
        Expect.Optimal(Solve(fit, byDefault), optimum);
    }

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void More_variables_than_rows_fit_exactly_with_modest_coefficients(bool byDefault)
    {
        var fit = new MedianFit(Draws.Regression(5, rows: 6, columns: 20));

        Expect.Optimal(Solve(fit, byDefault), 0);
        Assert.InRange(NormInf(fit.Beta), 0, 100);
    }

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void Repeated_rows_multiply_the_optimum(bool byDefault) =>
        Expect.Optimal(
            Solve(new MedianFit((Draws.Table(400, i => Rows[i % 40]), Draws.Table(400, i => Targets[i % 40]))), byDefault), 10 * Optimum);

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void Ties_are_solved(bool byDefault)
    {
        double[][] rows = [.. Rows.Select(row => row.Select(value => Math.Round(value)).ToArray())];
        double[] targets = [.. Targets.Select(target => Math.Round(target / 2))];

        Expect.Optimal(Solve(new MedianFit((rows, targets)), byDefault), Reference.Plane(rows, targets));
    }

    [Fact]
    public void An_exact_fit_is_proved()
    {
        // On this grid the targets hold no rounding, so the least value is exactly zero.
        double[][] rows = [.. Rows.Select(row => row.Select(value => Math.Round(1024 * value) / 1024).ToArray())];
        (double[][], double[]) data = (rows, [.. rows.Select(row => 0.25 + (1.75 * row[0]) - (0.875 * row[1]))]);

        Expect.Optimal(new MedianFit(data).Solve(), 0);
        Expect.Optimal(new MinimaxFit(data).Solve(), 0);
        Expect.Optimal(new SquaresFit(data).Solve(), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new MedianFit(data).CreateOracle()), new double[3]), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new SquaresFit(data).CreateOracle()), new double[3]), 0);
    }

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void The_start_may_be_on_a_kink_at_the_optimum_or_far_away(bool byDefault)
    {
        var fit = new MedianFit((Rows, Targets)) { Intercept = Targets[0] };
        Expect.Optimal(Solve(fit, byDefault), Optimum);

        Expect.Optimal(Solve(fit, byDefault), Optimum);

        (fit.Intercept, fit.Beta[0], fit.Beta[1]) = (1e9, -1e9, 1e9);
        Expect.Optimal(Solve(fit, byDefault), Optimum);
    }

    [Fact]
    public void A_far_start_along_a_flat_direction_is_brought_back()
    {
        double[][] rows = [.. Rows.Select(row => new[] { row[0], row[1], (0.1 * row[0]) + (0.7 * row[1]) })];
        var fit = new MedianFit((rows, Targets)) { Beta = [1e9, -1e9, 1e9] };

        Expect.Optimal(fit.Solve(), Optimum);
        Assert.InRange(NormInf(fit.Beta), 0, 100);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 0)]
    [InlineData(1e9, -1e9)]
    [InlineData(-1e9, 1e9)]
    public void A_curved_problem_may_start_at_its_optimum_or_where_it_overflows(double x, double y) =>
        Expect.Optimal(new Cb3 { X = x, Y = y }.Solve(), 2, given: 0);

    [Theory]
    [MemberData(nameof(ByDefault))]
    public void One_variable_one_row_and_no_rows_are_solved(bool byDefault)
    {
        double[][] noFeatures = Draws.Table(40, _ => Array.Empty<double>());
        Expect.Optimal(Solve(new MedianFit((noFeatures, Targets)), byDefault), 2 * Reference.Constant(Targets, 0.5));
        Expect.Optimal(Solve(new MedianFit(([[2, 3]], [5])), byDefault), 0);

        var empty = new MedianFit(([], [])) { Intercept = 4 };
        Expect.Optimal(Solve(empty, byDefault), 0);
        Assert.Equal(4, empty.Intercept);
    }

    [Fact]
    public void A_gross_outlier_does_not_blur_the_coefficients()
    {
        MedianFit Fit(double outlier) => new((Rows, [outlier, .. Targets[1..]]));
        (MedianFit mild, MedianFit gross) = (Fit(1e3), Fit(1e7));

        mild.Solve();

        Expect.Optimal(gross.Solve(), Reference.Plane(Rows, gross.Targets));
        Assert.Equal(mild.Beta[0], gross.Beta[0], 1e-6);
    }

    [Theory]
    [InlineData(21, 3)]
    [InlineData(200, 3)]
    [InlineData(200, 20)]
    [InlineData(1000, 10)]
    [InlineData(20_000, 6)]
    public void A_warm_start_takes_fewer_evaluations_than_a_cold_one(int rows, int columns)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var warm = new MedianFit(Draws.Regression(seed, rows, columns));
            warm.Solve();
            var random = new Random(seed);
            warm.Targets = [.. warm.Targets.Select(target => target + (0.01 * random.Normal()))];

            SolveResult cold = new MedianFit((warm.Rows, warm.Targets)).Solve();
            SolveResult again = warm.Solve();

            Expect.Optimal(again, cold.Value);
            Assert.True(again.Evaluations < cold.Evaluations, $"seed {seed}: {again.StageEvaluations} warm, {cold.StageEvaluations} cold");
        }
    }

    [Fact]
    public void A_warm_start_helps_space_dilation_too()
    {
        (double[][] rows, double[] targets) = Draws.Regression(1, 300, 6);
        var warm = new RidgeSvm((rows, [.. targets.Select(target => target > 1 ? 1.0 : -1)]));
        warm.Solve(Finishes.Dilation);
        warm.Rows = [.. rows.Select((row, i) => row.Select(value => value * (1 + (1e-4 * Math.Sin(i)))).ToArray())];

        SolveResult cold = new RidgeSvm((warm.Rows, warm.Targets)).Solve(Finishes.Dilation);

        Assert.InRange(warm.Solve(Finishes.Dilation).Evaluations, 1, cold.Evaluations - 1);
    }

    private static double Coarse(double value) => Math.Round(64 * value) / 64;

    private static SolveResult Solve(MedianFit fit, bool byDefault) => fit.Solve(Finishes.DefaultOrDilation(byDefault));

    private static TheoryData<T, bool> Both<T>(IEnumerable<T> cases)
    {
        TheoryData<T, bool> data = [];
        foreach (T item in cases)
        {
            data.Add(item, true);
            data.Add(item, false);
        }

        return data;
    }
}
