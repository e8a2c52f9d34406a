using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Models;

/// <summary>The sparse, curved and many-variable models, with default options. The benchmark runs the trend filter of a million variables.</summary>
public sealed class ReferenceModelTests
{
    public static TheoryData<string> Names => [.. ReferenceModel.All.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_model_is_proved_at_its_optimum(string name)
    {
        ReferenceModel model = ReferenceModel.Find(name)!;
        SolveResult result = model.Prepare()();
        Assert.True(model.Judge(result) == Verdict.Proved, $"{model.Judge(result)}. {result}");
    }

    [Theory]
    [InlineData(2000, 400, 10)]
    [InlineData(200, 5000, 28)]
    public void The_zeros_of_a_lasso_are_exact(int rows, int columns, int nonZeros)
    {
        (double[][] matrix, double[] targets) = Regression(rows, columns);
        var lasso = new LassoModel(matrix, targets);

        Assert.Equal(SolveStatus.Optimal, lasso.Solve().Status);
        Assert.Equal(nonZeros, lasso.X.Count(x => x != 0));
    }

    [Fact]
    public void A_variable_at_a_bound_equals_it()
    {
        (double[][] factors, double[] variances, double[] returns) = Assets(5000);
        var portfolio = new FactorPortfolio(factors, variances, returns);
        AssertAtBoundsExactly(portfolio.Solve(), portfolio.X, 0, FactorPortfolio.Cap);

        (double[][] dynamics, double[][] inputs, double[] start) = Plant();
        var control = new PlantControl(dynamics, inputs, start);
        AssertAtBoundsExactly(control.Solve(), control.Control, -PlantControl.Limit, PlantControl.Limit);

        var battery = new BatteryDispatch(Prices(1000));
        AssertAtBoundsExactly(battery.Solve(), [.. battery.In, .. battery.Out], 0, BatteryDispatch.Power);

        var transport = new TransportPlan(Freight());
        AssertAtBoundsExactly(transport.Solve(), transport.X, 0, double.PositiveInfinity);
    }

    /// <summary>In these models no variable lies within 1e-7 of a bound unless it is at it.</summary>
    private static void AssertAtBoundsExactly(SolveResult result, double[] values, double lower, double upper)
    {
        double[] distances = [.. values.Select(x => Math.Min(x - lower, upper - x))];
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Contains(0, distances);
        Assert.DoesNotContain(distances, distance => distance != 0 && distance < 1e-7);
    }
}
