namespace CsgmDsl.Tests.Sweep;

/// <summary>
/// A constant, a far limit, a negligible term, another origin or other units leave the status, the point and the dual values as they
/// were. Each problem has one solution and one set of multipliers.
/// </summary>
public sealed class InvarianceTests
{
    private const int Seeds = 8;

    /// <summary>A relative gap of 1e-8 fixes the point and the multipliers of a curved problem to about its root.</summary>
    private const double Accuracy = 1e-3;

    private static readonly Affine X = new([1, 0], 0);
    private static readonly Affine Y = new([0, 1], 0);

    private static readonly Dictionary<string, Problem> Problems = new()
    {
        // −3x − 5y with x + y ≤ 4 and x + 3y ≤ 6, where (3, 5) = 2·(1, 1) + (1, 3).
        ["linear"] = new(
            [Term.Linear(new([-3, -5], 0))],
            [new(new([1, 1], -4), 2), new(new([1, 3], -6), 1), new(new([-1, 0], 0))],
            Truth.Optimal(-14, 0, [3, 1])),

        // (x − 7)² + (y − 2)² with x + y ≤ 7 and x − 2y ≤ 4.25.
        ["quadratic"] = new(
            [new(Atom.Square, 1, [new([1, 0], -7)]), new(Atom.Square, 1, [new([0, 1], -2)])],
            [new(new([1, 1], -7), 2), new(new([1, -2], -4.25))],
            Truth.Optimal(2, 0, [6, 1])),

        // −3x − 4y on the disc of radius 5.
        ["disc"] = new(
            [Term.Linear(new([-3, -4], 0))],
            [new(new([0, 0], -5), 5) { Curved = [new(Atom.Norm2, 1, [X, Y])] }],
            Truth.Optimal(-25, 0, [3, 4])),

        // x^1.5 + y^1.5 with x + y = 8.
        ["powers"] = new(
            [new(Atom.Power, 1, [X], 1.5), new(Atom.Power, 1, [Y], 1.5)],
            [new(new([1, 1], -8), -3, IsEquation: true)],
            Truth.Optimal(16, 0, [4, 4])),

        // −ln x − 2·ln y with x + 2y ≤ 3.
        ["logarithms"] = new(
            [new(Atom.NegatedLog, 1, [X]), new(Atom.NegatedLog, 2, [Y])],
            [new(new([1, 2], -3), 1)],
            Truth.Optimal(0, 0, [1, 1])),
    };

    public static TheoryData<string, string> Cases()
    {
        var cases = new TheoryData<string, string>();
        foreach (string problem in Problems.Keys)
        {
            foreach (string variation in new[] { "constant", "loose-bounds", "loose-rows", "negligible", "origin", "unix-time", "units" })
                cases.Add(problem, variation);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_status_the_point_and_the_dual_values_stay(string name, string change)
    {
        Variation variation = Variation.All.Single(one => one.Name == change);
        for (int seed = 0; seed < Seeds; seed++)
        {
            Problem problem = new SweepCase(new(name, _ => Problems[name]), variation, seed).Draw();

            (SolveResult result, double[] point) = Solution.Of(problem, Solution.Options with { ReportDuals = true });

            string context = $"\n{problem}\n{result}\nat ({string.Join(", ", point)})";
            Finding finding = Audit.Of(problem, result, point);
            Assert.True(finding.Kind == Kind.Proved, $"{finding}{context}");
            double distance = point.Select((value, j) => Math.Abs(value - problem.Truth.Point[j]) / problem.Truth.Units[j]).Max();
            Assert.True(distance <= Accuracy, $"The point moved by {distance}.{context}");
            foreach (IGrouping<Member, Condition> member in problem.Conditions.GroupBy(condition => condition.Member))
                Assert.All(member, (condition, k) => HasMultiplier(problem, condition, -result.Duals[$"{member.Key}"][k], context));
        }
    }

    /// <summary>A slack condition's multiplier is measured against the one that would pull as hard as the strongest binding row.</summary>
    private static void HasMultiplier(Problem problem, Condition condition, double multiplier, string context)
    {
        double Slope(Condition one) =>
            one.Terms.Sum(term => term.Weight * term.Operands.Sum(form => (form with { Constant = 0 }).Size(problem.Truth.Units)));
        double strongest = problem.Conditions.Max(one => Math.Abs(one.Multiplier) * Slope(one));
        double scale = condition.Multiplier == 0 ? strongest / Slope(condition) : Math.Abs(condition.Multiplier);
        Assert.True(Math.Abs(multiplier - condition.Multiplier) <= Accuracy * scale, $"{condition} has {multiplier}.{context}");
    }
}
