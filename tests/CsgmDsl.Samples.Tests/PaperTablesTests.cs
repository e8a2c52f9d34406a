using PaperTables;
using static PaperTables.ComparisonMethods;

namespace CsgmDsl.Samples.Tests;

public class PaperTablesTests
{
    private static readonly Dictionary<string, Experiment> s_runs =
        Experiments.FirstTable().Concat(Experiments.SecondTable()).ToDictionary(run => run.Method);

    [Fact]
    public async Task Prints_the_papers_counts_and_saves_the_plot()
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("PaperTables");

        output.AssertSuccess();
        Assert.Matches(@"(?m)^CSGI +here +141 +253 +466 +640 +860 +same", output.Text);
        Assert.Matches(@"(?m)^SGM +here +81 +320 +1645 +8243 .* same", output.Text);
        foreach (string method in new[] { "NASGM", "DSGM", "SGMT", "ASG", "DASG" })
            Assert.Matches($@"(?m)^{method} +here .* differs", output.Text);
        Assert.Matches(@"(?m)^CSGM +here +\d+", output.Text);
        Assert.Matches(@"(?m)^Default +here( +\d+){5}", output.Text);
        Assert.Equal(22.60016209577, output.NumberAfter("Optimal: value"), 22.6 * 1e-8);
        sample.AssertPlot("convergence.png");
    }

    // The paper does not determine these rows. The counts are those of a separate implementation of the same formulas.
    [Theory]
    [InlineData("DSGM", new[] { 95, 305, 1110, 2244, 4181 })]
    [InlineData("NASGM", new[] { 81, 341, 561, 1107 })]
    [InlineData("SGMT", new[] { 123, 4241, 32894 })]
    [InlineData("DASG", new[] { 451, 4080 })]
    public void Counts_match_an_independent_implementation(string method, int[] counts) => Assert.Equal(counts, s_runs[method].Counts);

    [Theory]
    [InlineData("SGM", 35_000, 2e-5, 5)]
    [InlineData("NASGM", 10_000, 7e-5, 5)]
    [InlineData("ASG", 10_000, 0.0083, 4)]
    [InlineData("DASG", 35_000, 0.0012, 4)]
    public void Final_errors_match_an_independent_implementation(string method, int evaluations, double error, int decimals)
    {
        Assert.Equal(evaluations, s_runs[method].Errors.Count);
        Assert.Equal(error, s_runs[method].Errors[^1], decimals);
    }

    [Fact]
    public void First_steps_on_the_absolute_value_follow_the_formulas()
    {
        var f = new AbsoluteValue();
        var start = new Vec(10);
        double root2 = Math.Sqrt(2);

        AssertPoints([10, 9.5, 9.5 - 1.0 / 3], Sgm(f, start, 1));
        AssertPoints([10, 9, 9 - 1 / root2], Sgmt(f, start, 1));
        AssertPoints([10, 9, 10 - 2 / root2], Asg(f, start, 1));
        AssertPoints([10, 9.5, (2 * 9.5 + 10 - 2 / root2) / 3], Dasg(f, start, 1));

        // The step to −0.6 does not descend and cancels the direction, so the next is 0.6 long, again from 0.4.
        AssertPoints([1.4, 0.4, -0.6, -0.2], Dsgm(f, new Vec(1.4)));

        // Two steps of 0.02 pass the distance threshold, 0.02/0.7.
        AssertPoints([10, 9.98, 9.96, 9.942], Nasgm(f, start));
    }

    private static void AssertPoints(double[] expected, IEnumerable<Evaluation> run) =>
        Assert.Equal(expected, run.Take(expected.Length).Select(step => step.Point.Elements[0]), (a, b) => Math.Abs(a - b) < 1e-12);

    private sealed class AbsoluteValue : IOracle
    {
        public int Dimension => 1;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            subgradient[0] = Math.Sign(x[0]);
            return Math.Abs(x[0]);
        }
    }
}
