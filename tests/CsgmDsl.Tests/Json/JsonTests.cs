using System.Text.Json;
using System.Text.Json.Serialization;

namespace CsgmDsl.Tests.Json;

public partial class JsonTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_result_with_no_bound_names_the_infinity(bool generated)
    {
        JsonElement json = Serialize(new Slope().Solve(), generated);

        Assert.Equal("-Infinity", json.GetProperty("LowerBound").GetString());
        Assert.Equal((int)SolveStatus.Unbounded, json.GetProperty("Status").GetInt32());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_value_may_be_infinite_or_NaN(bool generated)
    {
        var result = new SolveResult { Value = double.NaN, UpperBound = double.PositiveInfinity, MaxViolation = double.PositiveInfinity, Terms = new TermValues(["Cost"], [double.PositiveInfinity]) };
        JsonElement json = Serialize(result, generated);

        Assert.Equal("Infinity", json.GetProperty("UpperBound").GetString());
        Assert.Equal("NaN", json.GetProperty("Value").GetString());
        Assert.Equal("Infinity", json.GetProperty("MaxViolation").GetString());
        Assert.Equal("""[{"Name":"Cost","Value":"Infinity"}]""", json.GetProperty("Terms").GetRawText());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_finite_result_is_written_in_numbers(bool generated)
    {
        JsonElement json = Serialize(new Fit().Solve(), generated);

        Assert.Equal((int)SolveStatus.Optimal, json.GetProperty("Status").GetInt32());
        Assert.Equal(2, json.GetProperty("Value").GetDouble(), 1e-7);
        Assert.Equal(2, json.GetProperty("LowerBound").GetDouble(), 1e-7);
        Assert.Equal(2, json.GetProperty("Terms")[0].GetProperty("Value").GetDouble(), 1e-7);
        Assert.Equal("[]", json.GetProperty("Conflicts").GetRawText());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dual_values_are_written_by_name(bool generated)
    {
        JsonElement json = Serialize(new Floor().Solve(new SolveOptions { ReportDuals = true }), generated);

        Assert.Equal(3, json.GetProperty("Duals").GetProperty("Above")[0].GetDouble(), 1e-7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Progress_is_read_back_as_it_was(bool generated)
    {
        var progress = new SolveProgress(SolveStage.Csgi, 3, double.NaN, double.NegativeInfinity, 0.5, TimeSpan.FromSeconds(1));

        Assert.Equal(progress, Serialize(progress, generated).Deserialize<SolveProgress>(Options(generated)));
    }

    private static JsonSerializerOptions Options(bool generated) => generated ? Context.Default.Options : JsonSerializerOptions.Default;

    private static JsonElement Serialize<T>(T value, bool generated) => JsonSerializer.SerializeToElement(value, Options(generated));

    [JsonSerializable(typeof(SolveResult))]
    [JsonSerializable(typeof(SolveProgress))]
    private sealed partial class Context : JsonSerializerContext;

    [Objective]
    private sealed partial class Fit
    {
        [Variable] public double X { get; set; }

        [SumOfAbs] private double[] Errors => [X - 3, X - 5];
    }

    [Objective]
    private sealed partial class Slope
    {
        [Variable] public double X { get; set; }

        [SumOf] private double Height => X;
    }

    [Objective]
    private sealed partial class Floor
    {
        [Variable] public double X { get; set; }

        [SumOf] private double Cost => 3 * X;
        [Constraint] private bool Above => X >= 1;
    }
}
