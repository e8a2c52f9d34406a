using System.Reflection;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Programs;
using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

/// <summary>Atoms on and beyond the edges of their domains, and powers whose curvature is decided by data.</summary>
public partial class DomainTests
{
    private const double Outside = double.PositiveInfinity;

    /// <summary>Each is minimised, so a concave atom is negated. Zero and Two are data.</summary>
    private static readonly (string Term, double X, double Y, double Value)[] s_cases =
    [
        ("-Math.Log(X)", -1, 0, Outside), ("-Math.Log(X)", 0, 0, Outside),
        ("-Math.Sqrt(X)", -1e-300, 0, Outside), ("-Math.Sqrt(X)", 0, 0, 0),
        ("-Entropy(X)", -1, 0, Outside), ("-Entropy(X)", 0, 0, 0), ("X * Math.Log(X)", 0, 0, 0),
        ("1 / X", -2, 0, Outside), ("1 / X", 0, 0, Outside), ("1 / -X", 0, 0, Outside), ("Math.Pow(X, -2)", -1, 0, Outside),
        ("Math.Pow(X, 3)", -1, 0, Outside), ("Math.Pow(X, 3)", 0, 0, 0),
        ("-Math.Pow(X, 0.25)", -1, 0, Outside), ("-Math.Pow(X, 0.25)", 0, 0, 0),
        ("Math.Pow(X, Two)", -3, 0, 9), ("Math.Pow(X, Two - 1)", -3, 0, -3),
        ("Math.Pow(X, Zero)", -3, 0, 1), ("Math.Pow(X, Two + 1)", -3, 0, Outside),
        ("RelativeEntropy(X, Y)", 0, 0, 0), ("RelativeEntropy(X, Y)", 0, 2, 0), ("RelativeEntropy(X, Y)", 1, 0, Outside),
        ("RelativeEntropy(X, Y)", -1, -1, Outside), ("RelativeEntropy(X, Y)", 0, -1, Outside),
        ("QuadOverLin(X, Y)", 0, 0, 0), ("QuadOverLin(X, Y)", 1, 0, Outside),
        ("QuadOverLin(X, -Y)", -1, 0, Outside), ("QuadOverLin(X, Y)", 0, -1, Outside),
        ("-GeoMean([X, Y])", 0, 3, 0), ("-GeoMean([X, Y])", -1, -1, Outside), ("-GeoMean([X, Y])", 0, -1, Outside),
        ("1 / Math.Sqrt(X)", -1, 0, Outside), ("Math.Exp(-Math.Log(X))", -1, 0, Outside), ("Math.Max(-Math.Log(X), Y)", -1, 0, Outside),
        ("Rows.Max(r => r / X)", -1, 0, Outside), ("Norm([X, Y], 3)", 1e200, 0, 1e200),
        ("Y - Zero * Math.Log(X)", -1, 2, 2), ("Y + Math.Exp(X) * Zero", 1e4, 2, 2),
        ("Y + 0 * Square(X)", 1e200, 2, 2), ("Y + Zero / X", 0, 2, 2),
    ];

    private const string Members = "[Variable] double X, Y; double Zero = 0, Two = 2; double[] Rows = [1, 2, 3]; int N => 16;";

    private static readonly Lazy<Assembly> s_compiled = new(() => Build.Of([.. s_cases.Select((row, k) => $$"""
        using static CsgmDsl.Atoms;
        [Objective] partial class Case{{k}} { {{Members}} [SumOf(Over = nameof(N))] double T(int i) => {{row.Term}}; }
        """)]).Load());

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, s_cases.Length)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_value_is_the_limit_on_the_edge_and_infinite_beyond(int number)
    {
        (string term, double x, double y, double expected) = s_cases[number];
        foreach (int width in new[] { 1, 8 })
        {
            DeclaredOracle oracle = new PartCheck(Activator.CreateInstance(s_compiled.Value.GetType($"Case{number}")!)!, width).Oracle;
            double[] slope = new double[2];
            Assert.Equal((term, 16 * expected), (term, oracle.Evaluate([x, y], slope)));
            Assert.True(expected == Outside || !slope.Any(double.IsNaN), term);
            Numerics.RoundingLane tracked = oracle.Runner.Track(oracle.Parts[0], 0);
            Assert.Equal((term, expected, true), (term, tracked.Value, double.IsFinite(tracked.Magnitude)));
        }
    }

    [Theory]
    [InlineData(2, 0.5, 4, -4)]
    [InlineData(2, 1, -1, 2)]
    [InlineData(-2, 3, 2, 16)]
    [InlineData(-2, 3, -1, 0)]
    public void A_subtracted_power_is_concave_under_a_positive_weight_and_convex_under_a_negative_one(
        double weight, double exponent, double x, double value) =>
        Assert.Equal(value, new Returns(weight, exponent).CreateOracle().Evaluate([x], new double[1]));

    [Theory]
    [InlineData(2, 3, "exponent is 3, but it must be from 0 to 1")]
    [InlineData(-2, 0.5, "weight is -2")]
    public void Any_other_pair_is_refused(double weight, double exponent, string words) =>
        Assert.Contains(
            words, Assert.Throws<ObjectiveDataException>(new Returns(weight, exponent).CreateOracle).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(-1, 1, 1, "offset is -1")]
    [InlineData(1, 0, 1, "share is 0")]
    [InlineData(1, 1, 0.5, "order is 0.5")]
    public void Data_under_a_root_or_a_logarithm_and_the_order_of_a_norm_are_checked(
        double offset, double share, double order, string words) =>
        Assert.Contains(
            words, Assert.Throws<ObjectiveDataException>(new Spelt(offset, share, order).CreateOracle).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(800)]
    [InlineData(-740)]
    [InlineData(-1100)]
    public void Exponentials_that_leave_the_range_of_plain_CSharp_are_not_taken_for_bad_data(double x)
    {
        var objective = new Exponentials { X = x };
        ObjectiveModel model = ((IObjective)objective).CreateModel();
        model.TakeVariables(objective);
        model.TakeData(objective, withConstraints: true);
        Assert.Null(Record.Exception(() => model.CheckMembers(objective, [x], [x])));
    }

    [Objective]
    private sealed partial class Exponentials
    {
        [Variable] public double X { get; set; }

        [SumOf] public double Cost => Math.Log(Math.Exp(X) + Math.Exp(X - 1));
        [Constraint] public bool Below => Math.Log(1 + Math.Exp(X)) <= 900;
        [Constraint] public bool FarBelow => Cost <= -2000;
    }

    [Objective]
    private sealed partial class Returns(double weight, double exponent)
    {
        [Variable(Min = 0)] public double X { get; set; }

        [SumOf] public double Cost => -(weight * Math.Pow(X, exponent));
    }

    [Objective]
    private sealed partial class Spelt(double offset, double share, double order)
    {
        [Variable] public double X { get; set; }

        [SumOf] public double Cost => Math.Sqrt((X * X) + offset) + Math.Log(1 + (share * Math.Exp(X))) + Norm([X, 1], order);
    }
}
