namespace CsgmDsl.Tests.Solving;

/// <summary>Published problems and real data, at default options, against optima from the literature and from LP and QP solvers.</summary>
public sealed class ReferenceProblemTests
{
    private static readonly Dictionary<string, (Func<SolveOptions?, SolveResult> Solve, double AtStart, double Optimum)> Classics = new()
    {
        ["CB2"] = (o => new Cb2().Solve(o), 5.41, 1.952224493871),
        ["CB3"] = (o => new Cb3().Solve(o), 20, 2),
        ["DEM"] = (o => new Dem().Solve(o), 6, -3),
        ["QL"] = (o => new Ql().Solve(o), 56, 7.2),
        ["LQ"] = (o => new Lq().Solve(o), 1, -Math.Sqrt(2)),
        ["Mifflin1"] = (o => new Mifflin1().Solve(o), -0.8, -1),
        ["Wolfe"] = (o => Solver.Minimize(new HandWritten(2, Wolfe), [3, 2], o), 60.20797289, -8),
        ["Rosen-Suzuki"] = (o => new RosenSuzuki().Solve(o), 0, -44),
        ["Shor"] = (o => new Shor().Solve(o), 80, Shor.Optimum),
        ["Maxquad"] = (o => new Maxquad().Solve(o), 5337.066429, -0.8414083345964),
        ["Maxq"] = (o => new Maxq().Solve(o), 400, 0),
        ["Maxl"] = (o => new Maxl().Solve(o), 20, 0),
        ["Goffin"] = (o => new Goffin().Solve(o), 1225, 0),
        ["MXHILB"] = (o => new MxHilb().Solve(o), 4.499205338, 0),
        ["L1HILB"] = (o => new L1Hilb().Solve(o), 68.81721793, 0),
        ["chained LQ"] = (o => new ChainedLq(100).Solve(o), 99, -99 * Math.Sqrt(2)),
        ["chained CB3 I"] = (o => new ChainedCb3I(100).Solve(o), 1980, 198),
        ["chained CB3 II"] = (o => new ChainedCb3II(100).Solve(o), 1980, 198),
    };

    public static TheoryData<string> ClassicNames => [.. Classics.Keys];

    [Theory]
    [MemberData(nameof(ClassicNames))]
    public void A_classic_problem_is_proved_optimal(string name)
    {
        (Func<SolveOptions?, SolveResult> solve, double atStart, double optimum) = Classics[name];

        Assert.Equal(atStart, solve(new SolveOptions { MaxEvaluations = 1 }).Value, 1e-6);
        Expect.Optimal(solve(null), optimum, given: 5e-13);
    }

    [Fact]
    public void Classic_problems_are_proved_with_their_rows_hidden()
    {
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new Maxl().CreateOracle()), new Maxl().X), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new Maxq().CreateOracle()), new Maxq().X), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new Goffin().CreateOracle()), new Goffin().X), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new L1Hilb().CreateOracle()), new L1Hilb().X), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new MxHilb().CreateOracle()), new MxHilb().X), 0);
        Expect.Optimal(Solver.Minimize(HandWritten.Hiding(new Maxquad().CreateOracle()), new Maxquad().X), -0.8414083345964);
    }

    [SharedDataFact]
    public void Tr48_is_proved_optimal() => Expect.Optimal(new Tr48(SharedData.Table("tr48_a"), SharedData.Table("tr48_ds")).Solve(), -638565, given: 0);

    [SharedDataFact]
    public void Stackloss_gives_the_known_coefficients()
    {
        var fit = new MedianFit(SharedData.Regression("stackloss", "STACKLOSS"));

        Expect.Optimal(fit.Solve(), 42.0811594203);
        Assert.Equal([-39.68985507, 0.83188406, 0.57391304, -0.06086957], [fit.Intercept, .. fit.Beta], (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [SharedDataTheory]
    [InlineData("engel", "foodexp", 0.1, 3869.93216099)]
    [InlineData("engel", "foodexp", 0.5, 8779.96632381)]
    [InlineData("engel", "foodexp", 0.9, 3391.98371103)]
    [InlineData("longley", "TOTEMP", 0.5, 1219.38964077)]
    [InlineData("diabetes", "Y", 0.5, 9512.17165158)]
    [InlineData("randhie", "mdvis", 0.75, 25370.0091954)]
    [InlineData("wine_quality_white", "quality", 0.5, 1423.16832828)]
    [InlineData("california_housing", "median_house_value", 0.1, 186085847.103)]
    [InlineData("concrete", "compressive_strength", 0.99, 234.961061772)]
    public void A_quantile_fit_is_proved_optimal(string table, string response, double tau, double optimum)
    {
        var fit = new QuantileFit(SharedData.Regression(table, response), tau);
        HandWritten hidden = HandWritten.Hiding(fit.CreateOracle());

        Expect.Optimal(fit.Solve(), optimum);
        Expect.Optimal(Solver.Minimize(hidden, new double[hidden.Dimension]), optimum);
        if (tau == 0.5)
            Expect.Optimal(new MedianFit(SharedData.Regression(table, response)).Solve(), 2 * optimum);
    }

    [SharedDataTheory]
    [InlineData("stackloss", "STACKLOSS", 4.74362060664)]
    [InlineData("concrete", "compressive_strength", 29.1124195191)]
    [InlineData("california_housing", "median_house_value", 242501)]
    public void A_minimax_fit_is_proved_optimal(string table, string response, double optimum) =>
        Expect.Optimal(new MinimaxFit(SharedData.Regression(table, response)).Solve(), optimum);

    [SharedDataFact]
    public void The_support_vector_machines_are_proved_optimal()
    {
        Expect.Optimal(new SparseSvm(SharedData.Regression("breast_cancer", "diagnosis")).Solve(), 51.7218811149);
        Expect.Optimal(new RidgeSvm(SharedData.Regression("breast_cancer", "diagnosis")).Solve(), 48.8757257145);
    }

    [SharedDataFact]
    public void The_nile_is_proved_optimal() => Expect.Optimal(new TotalVariation(SharedData.Regression("nile", "volume").Targets).Solve(), 10415, given: 0);

    [SharedDataTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_cvar_portfolio_is_proved_optimal(bool byDefault)
    {
        double[][] prices = SharedData.Table("stock_prices");
        var portfolio = new CvarPortfolio(Draws.Table(prices.Length - 1, day => Draws.Table(20, j => (prices[day + 1][j + 1] / prices[day][j + 1]) - 1)));

        Expect.Optimal(portfolio.Solve(Finishes.DefaultOrDilation(byDefault)), 0.01704950212182);
        Assert.All(portfolio.Weights, weight => Assert.True(weight >= 0));
        Assert.Equal(1, portfolio.Weights.Sum(), 1e-9);
    }

    /// <summary>Each row comes twice, with its target moved up and down alike, so no fit can cost less than the unmoved one.</summary>
    [Fact]
    public void A_median_fit_with_300_variables_is_proved_optimal()
    {
        (double[][] rows, double[] targets) = Draws.Regression(seed: 1, rows: 900, columns: 299);
        double[] truth = new Random(2).Normals(299);
        double[] spread = Draws.Table(900, i => Math.Abs(targets[i]));
        var fit = new MedianFit(([.. rows, .. rows], Draws.Table(1800, i => Dot(rows[i % 900], truth) + (i < 900 ? spread[i] : -spread[i - 900]))));

        Expect.Optimal(fit.Solve(), 2 * spread.Sum());
    }

    private static double Wolfe(ReadOnlySpan<double> x, Span<double> g)
    {
        if (x[0] > Math.Abs(x[1]))
        {
            double root = Math.Sqrt((9 * x[0] * x[0]) + (16 * x[1] * x[1]));
            (g[0], g[1]) = (45 * x[0] / root, 80 * x[1] / root);
            return 5 * root;
        }

        double left = Math.Min(x[0], 0);
        (g[0], g[1]) = (9 - (9 * Math.Pow(left, 8)), 16 * Math.Sign(x[1]));
        return (9 * x[0]) + (16 * Math.Abs(x[1])) - Math.Pow(left, 9);
    }
}
