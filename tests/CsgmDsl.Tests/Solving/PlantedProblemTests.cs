using System.Globalization;
using Xunit.Abstractions;

namespace CsgmDsl.Tests.Solving;

/// <summary>Random problems with exactly known optima. CSGMDSL_PLANTED sets how many seeds each test takes.</summary>
public sealed class PlantedProblemTests(ITestOutputHelper output)
{
    private static readonly int Seeds =
        int.Parse(Environment.GetEnvironmentVariable("CSGMDSL_PLANTED") ?? "1000", CultureInfo.InvariantCulture);

    [Fact]
    public void Declared_problems_are_proved_and_never_falsely() => Run(Enumerable.Range(0, Seeds), planted => planted.Objective.Solve());

    [Fact]
    public void Space_dilation_alone_proves_them() => Run(Enumerable.Range(0, Seeds / 4), ByDilation);

    [Fact]
    public void Unconstrained_ones_are_proved_with_their_rows_hidden() => Run(Enumerable.Range(0, Seeds / 2), WithRowsHidden);

    private static SolveResult? ByDilation(PlantedProblem planted) => planted.Objective.Solve(Finishes.Dilation);

    private static SolveResult? WithRowsHidden(PlantedProblem planted) =>
        planted.IsConstrained ? null : Solver.Minimize(HandWritten.Hiding(planted.Objective.CreateOracle()), planted.Objective.Free);

    private static void AssertFeasible(Mixture mixture)
    {
        Assert.All(mixture.Positive, value => Assert.True(value >= 0));
        Assert.All(mixture.Boxed, value => Assert.InRange(value, Mixture.BoxMin, Mixture.BoxMax));
        double[] point = [.. mixture.Free, .. mixture.Positive, .. mixture.Boxed];
        double Scale(MixtureRow row) =>
            Math.Abs(row.Offset) + row.Free.Concat(row.Positive).Concat(row.Boxed).Zip(point, (a, x) => Math.Abs(a * x)).Sum();
        Assert.All(mixture.Inequalities, row => Assert.True(mixture.Affine(row) <= 1e-9 * Scale(row)));
        Assert.All(mixture.Equalities, row => Assert.True(Math.Abs(mixture.Affine(row)) <= 1e-9 * Scale(row)));
        Assert.All(mixture.Parabolas, p =>
            Assert.True(Square(mixture.Affine(p.Base)) - mixture.Affine(p.Limit) <= 1e-9 * (Square(Scale(p.Base)) + Scale(p.Limit))));
    }

    private void Run(IEnumerable<int> seeds, Func<PlantedProblem, SolveResult?> solve)
    {
        (int solved, List<string> unproved) = (0, []);
        foreach (int seed in seeds)
        {
            var planted = new PlantedProblem(seed);
            if (solve(planted) is not { } result)
                continue;
            solved++;
            string context = FormattableString.Invariant($"seed {seed}: {result} against {planted.Optimum:R}");
            Assert.True(result.LowerBound <= planted.Optimum, context);
            Assert.True(result.Status is SolveStatus.Optimal or SolveStatus.Stalled or SolveStatus.EvaluationLimit, context);
            if (result.Status != SolveStatus.Optimal)
            {
                unproved.Add(context);
                continue;
            }

            Assert.True(Math.Abs(result.Value - planted.Optimum) <= 1e-8 * Math.Abs(planted.Optimum), context);
            AssertFeasible(planted.Objective);
        }

        output.WriteLine($"{solved - unproved.Count} of {solved} ended Optimal.");
        Assert.True(100 * unproved.Count <= solved, string.Join('\n', unproved));
    }
}
