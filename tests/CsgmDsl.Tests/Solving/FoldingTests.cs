namespace CsgmDsl.Tests.Solving;

/// <summary>Data that is large enough to be folded, and arranged so that a careless choice of rows would be wrong.</summary>
public sealed class FoldingTests
{
    private const int Count = 20_000;

    [Theory]
    [InlineData(0.5, "as drawn")]
    [InlineData(0.5, "by target")]
    [InlineData(0.5, "by column")]
    [InlineData(0.01, "as drawn")]
    [InlineData(0.01, "by target")]
    [InlineData(0.999, "by column")]
    public void A_line_is_fitted_whatever_the_order_and_the_quantile(double tau, string order)
    {
        var random = new Random(11);
        (double X, double Y)[] points = [.. Draws.Table(Count, _ => Math.Exp(random.Normal())).Select(x => (x, (2 * x) + (x * random.Normal())))];
        points = order switch { "by target" => [.. points.OrderBy(p => p.Y)], "by column" => [.. points.OrderBy(p => p.X)], _ => points };
        double[] x = [.. points.Select(p => p.X)];
        double[] y = [.. points.Select(p => p.Y)];

        Expect.Optimal(new QuantileFit(([.. x.Select(value => new[] { value })], y), tau).Solve(), Reference.Line(x, y, tau));
    }

    /// <summary>With a dummy for each group but the first, the fit is each group's own quantile.</summary>
    [Theory]
    [InlineData(0.5, false)]
    [InlineData(0.01, false)]
    [InlineData(0.5, true)]
    [InlineData(0.75, true)]
    public void Rare_dummy_columns_and_heavy_ties_are_fitted(double tau, bool ties)
    {
        var random = new Random(12);
        int[] groups = Draws.Table(Count, i => i == 777 ? 5 : i % 6007 == 3 ? 4 : i % 2003 == 5 ? 3 : i % 3);
        double[] targets = [.. groups.Select(group => (group > 2 ? 300.0 * group : group) + (ties ? random.Next(3) : random.Normal()))];
        var fit = new QuantileFit(([.. groups.Select(group => Draws.Table(5, j => group == j + 1 ? 1.0 : 0))], targets), tau);

        Expect.Optimal(fit.Solve(), groups.Zip(targets).GroupBy(p => p.First, p => p.Second).Sum(group => Reference.Constant(group, tau)));
    }

    /// <summary>Of all lines, t − 1/8 is nearest to t² on [0, 1].</summary>
    [Fact]
    public void A_minimax_fit_over_sorted_rows_is_found() =>
        Expect.Optimal(new MinimaxFit((Draws.Table(Count + 1, i => new[] { (double)i / Count }), Draws.Table(Count + 1, i => Square((double)i / Count)))).Solve(), 0.125);

    [Fact]
    public void A_large_exact_fit_with_a_collinear_column_is_proved()
    {
        double[][] rows = [.. Draws.Regression(13, Count, 3).Rows.Select(row => new[] { row[0], row[1], row[2], row[0] - row[2] })];
        double[] targets = [.. rows.Select((row, i) => row[0] + (2 * row[1]) + (i % 100 == 0 ? 5 : 0))];

        Expect.Optimal(new MedianFit((rows, targets)).Solve(), 5.0 * Count / 100);
    }

    [Fact]
    public void The_result_is_the_same_to_the_bit_on_any_number_of_threads()
    {
        (double[][], double[]) data = Draws.Regression(14, 120_000, 9);
        (double, double, int, double)[] Solve(int threads)
        {
            var options = new SolveOptions { MaxThreads = threads };
            (var median, var minimax) = (new MedianFit(data), new MinimaxFit(data));
            (SolveResult first, SolveResult second) = (median.Solve(options), minimax.Solve(options));
            return [(first.Value, first.LowerBound, first.Evaluations, median.Beta[3]), (second.Value, second.LowerBound, second.Evaluations, minimax.Beta[3])];
        }

        Assert.Equal(Solve(1), Solve(2));
        Assert.Equal(Solve(1), Solve(7));
    }
}
