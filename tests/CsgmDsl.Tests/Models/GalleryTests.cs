namespace CsgmDsl.Tests.Models;

/// <summary>Well-known models as one would first write them, from a start of zero, against closed forms and published values.</summary>
public sealed class GalleryTests
{
    /// <summary>A gap of 1e-8 fixes the minimiser of a curved model, and its dual values, to about its square root.</summary>
    private const double Near = 3e-4;

    private static readonly SolveOptions WithDuals = new() { ReportDuals = true };

    // Boyd and Vandenberghe, example 5.2: the power fills the channels to one level, and its price is one over that.
    [Fact]
    public void Water_filling()
    {
        var channels = new WaterFilling([0.8, 1.0, 1.2, 2], total: 1);
        SolveResult result = channels.Solve(WithDuals);
        const double Level = 4.0 / 3;

        AssertMaximum(result, (3 * Math.Log(Level)) + Math.Log(2));
        AssertNear([Level - 0.8, Level - 1, Level - 1.2, 0], channels.Power);
        AssertNear([1 / Level], result.Duals["Budget"]);
        AssertNear([0, 0, 0, 0.5 - (1 / Level)], result.Duals["Power"]);
    }

    // Jaynes's Brandeis die (1963). The chances grow by one ratio from face to face.
    [Fact]
    public void Maximum_entropy()
    {
        var die = new LoadedDie(mean: 4.5);
        SolveResult result = die.Solve(WithDuals);
        const double LogRatio = 0.37104893808;

        AssertMaximum(result, Math.Log(Sum(6, k => Math.Exp(LogRatio * (k + 1)))) - (4.5 * LogRatio));
        AssertNear([0.05435, 0.07877, 0.11416, 0.16545, 0.23977, 0.34749], die.P);
        AssertNear([-LogRatio], result.Duals["Mean"]);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.25)]
    [InlineData(0.7)]
    public void Channel_capacity(double p)
    {
        double symmetric = Math.Log(2) + (p * Math.Log(p)) + ((1 - p) * Math.Log(1 - p));
        double zChannel = Math.Log(1 + ((1 - p) * Math.Pow(p, p / (1 - p))));
        double erasure = (1 - p) * Math.Log(2);

        AssertMaximum(new ChannelCapacity([[1 - p, p], [p, 1 - p]]).Solve(), symmetric);
        AssertMaximum(new ChannelCapacity([[1, p], [0, 1 - p]]).Solve(), zChannel);
        AssertMaximum(new ChannelCapacity([[1 - p, 0], [p, p], [0, 1 - p]]).Solve(), erasure);
    }

    // Kelly (1956): at odds that are better than fair, bet the chances. At worse, keep cash and back only the horse with an edge.
    [Fact]
    public void Kelly_betting()
    {
        var generous = new KellyRace([0.5, 0.3, 0.2], [3, 4, 5]);
        AssertMaximum(generous.Solve(), (0.5 * Math.Log(1.5)) + (0.3 * Math.Log(1.2)));
        AssertNear([0.5, 0.3, 0.2], generous.Bets);

        var mean = new KellyRace([0.6, 0.4], [2, 1.5]);
        AssertMaximum(mean.Solve(), (0.6 * Math.Log(1.2)) + (0.4 * Math.Log(0.8)));
        AssertNear([0.2, 0, 0.8], [.. mean.Bets, mean.Cash]);
    }

    // Maillard, Roncalli and Teiletche (2010): under one correlation, the holdings are inverse to the volatilities.
    [Fact]
    public void Risk_parity()
    {
        double[] volatilities = [0.1, 0.2, 0.3, 0.4];
        var portfolio = new RiskParity(Covariance(volatilities, correlation: 0.3));
        double risk = 1 / Math.Sqrt(4 + (12 * 0.3));

        Expect.Optimal(portfolio.Solve(), 0.5 - volatilities.Average(volatility => Math.Log(risk / volatility)));
        AssertNear([risk, risk, risk, risk], portfolio.Holdings.Zip(volatilities, (x, volatility) => x * volatility));
    }

    // With returns C·z the best weights lie along z, and a unit of volatility earns the Sharpe ratio √(zᵀCz).
    [Fact]
    public void A_portfolio_with_a_cap_on_volatility()
    {
        double[,] covariance = Covariance([0.1, 0.2, 0.3], correlation: 0.4);
        double[] z = [3, -1, 2];
        double[] returns = Draws.Table(3, i => Sum(3, j => covariance[i, j] * z[j]));
        var portfolio = new CappedVolatility(returns, covariance, cap: 0.15);
        SolveResult result = portfolio.Solve(WithDuals);
        double sharpe = Math.Sqrt(Dot(returns, z));

        AssertMaximum(result, 0.15 * sharpe);
        AssertNear([.. z.Select(weight => 0.15 * weight / sharpe)], portfolio.Weights);
        AssertNear([sharpe], result.Duals["Volatility"]);
    }

    // By Cauchy and Schwarz, the spending follows the squares of the reach.
    [Fact]
    public void A_budget_with_square_root_returns()
    {
        var campaign = new AdvertisingBudget([2, 3, 6], budget: 4900);
        SolveResult result = campaign.Solve(WithDuals);

        AssertMaximum(result, 7 * 70);
        AssertNear([400, 900, 3600], campaign.Spend);
        AssertNear([7 / (2 * 70.0)], result.Duals["Budget"]);
    }

    // Harris (1913).
    [Theory]
    [InlineData(1000, 2, 5)]
    [InlineData(2.5e6, 400, 0.02)]
    public void The_economic_order_quantity(double demand, double orderCost, double holdingCost)
    {
        var order = new OrderQuantity(demand, orderCost, holdingCost);

        Expect.Optimal(order.Solve(), Math.Sqrt(2 * demand * orderCost * holdingCost));
        AssertNear([Math.Sqrt(2 * demand * orderCost / holdingCost)], [order.Quantity]);
    }

    // Deming and Stephan's (1940) iterative proportional fitting reaches the same table.
    [Fact]
    public void Raking_of_survey_weights()
    {
        double[,] counts = { { 40, 30, 20, 10 }, { 35, 50, 100, 75 }, { 30, 80, 70, 120 } };
        double[] rows = [150, 300, 400], columns = [200, 300, 250, 100];
        double[] rowFactors = [1, 1, 1], columnFactors = [1, 1, 1, 1];
        for (int sweep = 0; sweep < 200; sweep++)
        {
            rowFactors = Draws.Table(3, i => rows[i] / Sum(4, j => counts[i, j] * columnFactors[j]));
            columnFactors = Draws.Table(4, j => columns[j] / Sum(3, i => counts[i, j] * rowFactors[i]));
        }

        var raking = new Raking(counts, rows, columns);

        double optimum = Sum(3, i => rows[i] * Math.Log(rowFactors[i])) + Sum(4, j => columns[j] * Math.Log(columnFactors[j]));
        Expect.Optimal(raking.Solve(), optimum);
        AssertNear(Draws.Table(12, k => counts[k / 4, k % 4] * rowFactors[k / 4] * columnFactors[k % 4]), raking.Weights.Cast<double>());
    }

    // Bread and milk meet the energy and protein exactly, and prices of 0.4 and 0.2 for those make both cost what they hold.
    [Fact]
    public void A_diet_keyed_by_name()
    {
        static Dictionary<string, double> Nutrients(double energy, double protein, double iron) =>
            new() { ["energy"] = energy, ["protein"] = protein, ["iron"] = iron };
        var diet = new NamedDiet(
            new()
            {
                ["bread"] = new(1.8, Nutrients(4, 1, 2)),
                ["steak"] = new(5, Nutrients(3, 8, 4)),
                ["milk"] = new(1.4, Nutrients(2, 3, 0)),
            },
            Nutrients(16, 9, 5));
        SolveResult result = diet.Solve(WithDuals);

        Expect.Optimal(result, 8.2);
        AssertNear([3, 0, 2], [diet.Servings["bread"], diet.Servings["steak"], diet.Servings["milk"]]);
        AssertNear([0.4, 0.2, 0], result.Duals["Need"]);
        AssertNear([0, 2.2, 0], result.Duals["Servings"]);
    }

    // Dantzig (1963), section 3.3, at 90 dollars a case for a thousand miles.
    [Fact]
    public void Transport_with_a_matrix_variable()
    {
        var plan = new MatrixTransport(new[,] { { 0.225, 0.153, 0.162 }, { 0.225, 0.162, 0.126 } }, [350, 600], [325, 300, 275]);
        SolveResult result = plan.Solve(WithDuals);

        Expect.Optimal(result, 153.675);
        AssertNear([300, 275], [plan.Shipped[0, 1], plan.Shipped[1, 2]]);
        AssertNear([0.225, 0.153, 0.126], result.Duals["Demand"]);
    }

    // Dobson's (1990) trial, by outcome and treatment. The fitted counts are each outcome's mean, since the treatments' totals are equal.
    [Fact]
    public void Poisson_regression()
    {
        int[] counts = [18, 17, 15, 20, 10, 20, 25, 13, 12];
        static double Is(bool level) => level ? 1 : 0;
        static double[] Features(int k) => [1, Is(k % 3 == 1), Is(k % 3 == 2), Is(k / 3 == 1), Is(k / 3 == 2)];
        var fit = new PoissonRegression([.. counts.Select((count, k) => (Features(k), count))]);

        Expect.Optimal(fit.Solve(), new[] { 63.0, 40, 47 }.Sum(total => total - (total * Math.Log(total / 3))));
        AssertNear([3.044522, -0.454255, -0.292987, 0, 0], fit.Beta);
    }

    // A bright corner falls by √2 times the weight, where the anisotropic variation would take 2, and the rest share what it loses.
    [Theory]
    [InlineData(2, 2)]
    [InlineData(12, 9)]
    public void Isotropic_total_variation_on_a_matrix(int rows, int columns)
    {
        double[,] image = new double[rows, columns];
        image[0, 0] = 5;
        var denoised = new IsotropicDenoising(image, weight: 0.5);
        double fall = 0.5 * Math.Sqrt(2), rest = fall / (image.Length - 1);

        Expect.Optimal(denoised.Solve(), (fall * (fall + rest) / 2) + (fall * (5 - fall - rest)));
        AssertNear(Draws.Table(image.Length, k => k == 0 ? 5 - fall : rest), denoised.X.Cast<double>());
    }

    private static double[,] Covariance(double[] volatilities, double correlation)
    {
        double[,] covariance = new double[volatilities.Length, volatilities.Length];
        for (int k = 0; k < covariance.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, volatilities.Length);
            covariance[i, j] = (i == j ? 1 : correlation) * volatilities[i] * volatilities[j];
        }

        return covariance;
    }

    private static void AssertMaximum(SolveResult result, double maximum)
    {
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(maximum, result.Value, 1e-8 * Math.Abs(maximum));
        Assert.InRange(
            result.LowerBound, maximum - (2e-8 * Math.Abs(maximum)), Math.Min(result.Value, maximum + (1e-14 * Math.Abs(maximum))));
        Assert.InRange(result.UpperBound, maximum - (1e-14 * Math.Abs(maximum)), maximum + (2e-8 * Math.Abs(maximum)));
    }

    private static void AssertNear(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= Near * Math.Max(1, Math.Abs(a)));
}
