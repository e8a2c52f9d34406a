using System.Globalization;
using CsgmDsl.Tests.Models;
using Xunit.Abstractions;

namespace CsgmDsl.Tests.Planted;

/// <summary>Random problems over every cone. CSGMDSL_PLANTED sets how many seeds are taken, such as 100000.</summary>
public sealed class PlantedConeTests(ITestOutputHelper output)
{
    private const double LeastProvedShare = 0.995;

    private static readonly int Seeds = int.Parse(Environment.GetEnvironmentVariable("CSGMDSL_PLANTED") ?? "2000", CultureInfo.InvariantCulture);

    [Fact]
    public void No_claim_is_false_and_nearly_all_are_proved()
    {
        ILookup<Outcome, PlantedTrial> trials = Enumerable.Range(0, Seeds).Select(seed => PlantedTrial.Run(seed)).ToLookup(trial => trial.Verdict.Outcome);

        output.WriteLine($"{trials[Outcome.Proved].Count()} of {Seeds} are proved.");
        Assert.False(trials.Contains(Outcome.False), string.Join('\n', trials[Outcome.False]));
        Assert.True(trials[Outcome.Proved].Count() >= LeastProvedShare * Seeds, string.Join('\n', trials[Outcome.Unproved]));
    }

    [Fact]
    public void The_seeds_hold_every_function_as_a_term_and_as_a_constraint()
    {
        PlantedData[] problems = Draws.Table(1000, seed => new Planter(seed).Data);

        Assert.Empty(Enum.GetValues<Function>().Except(problems.SelectMany(data => data.Terms).Select(piece => piece.Function)));
        Assert.Empty(Enum.GetValues<Function>().Except(problems.SelectMany(data => data.Inequalities).Select(piece => piece.Function)));
    }

    // The planted optimum rests on this inequality, so it is checked without the solver.
    [Fact]
    public void Every_tangent_lies_below_its_function()
    {
        var random = new Random(1);
        var plain = new PlantedSum(new PlantedData([], []));
        foreach (Function function in Enum.GetValues<Function>().Where(function => !Tangents.TakesVariable(function)))
        {
            for (int draw = 0; draw < 300; draw++)
            {
                Tangent tangent = new Tangents(random, degenerate: draw % 2 == 0).Draw(function);
                double At(IEnumerable<double> v) =>
                    plain.ValueOf(new Piece(function, [.. v.Select(a => AffineRow.Zero with { Offset = a })], tangent.Weight, tangent.Parameter) { Matrix = tangent.Matrix });

                // These are convex only above 0, though plain C# gives them values below.
                double reach = function is Function.Power or Function.NegativePower or Function.Reciprocal ? tangent.Arguments[0] / 8 : 1;
                double[] step = [.. random.Normals(tangent.Arguments.Length).Select(d => d * reach * Math.Pow(10, -(draw % 5)))];
                double rise = At(tangent.Arguments.Zip(step, (a, d) => a + d)) - At(tangent.Arguments);

                // A long step may leave the domain, where plain C# gives NaN.
                Assert.True(double.IsFinite(At(tangent.Arguments)) && !(rise < Dot(tangent.Slopes, step) - 1e-11), $"{function} at {string.Join(", ", tangent.Arguments)}");
            }
        }
    }
}
