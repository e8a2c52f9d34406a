using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Programs;

namespace CsgmDsl.Generator.Tests;

/// <summary>Each row of a constraint knows the comparison that it stands for.</summary>
public partial class ConditionTests
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>
    /// Each condition is row.position, then + if its right side is the greater, − if it is the lesser, or nothing if it is switched off.
    /// </summary>
    [Theory]
    [InlineData(nameof(Subject.Lone), "0.0+ 0.1- 0.2+")]
    [InlineData(nameof(Subject.Listed), "0.0+ 1.0- 1.1+")]
    [InlineData(nameof(Subject.Switched), "0.0 0.1- 1.0+ 1.1- 2.0+ 2.1-")]
    [InlineData(nameof(Subject.Chosen), "0.0+ 0.1 1.0- 1.1+ 2.0- 2.1+")]
    [InlineData(nameof(Subject.Capped), "0.0+ 0.1 1.0 1.1 2.0+ 2.1")]
    [InlineData(nameof(Subject.Queried), "0.0- 0.1+ 1.0- 1.1+ 2.0- 2.1+")]
    [InlineData(nameof(Subject.Between), "0.0+ 0.1- 0.2+ 0.3- 0.4+ 0.5-")]
    [InlineData(nameof(Subject.Triangle), "0.0- 1.0+ 1.1- 2.0+ 2.1+ 2.2-")]
    [InlineData(nameof(Subject.Nested), "0.0- 1.0- 1.1+ 2.0- 2.1+ 2.2+")]
    public void Conditions_count_by_row_and_then_as_written(string member, string expected)
    {
        DeclaredOracle oracle = new PartCheck(new Subject()).Oracle;
        IEnumerable<string> conditions =
            from part in oracle.Parts
            where part.Term.Name == member
            from row in Enumerable.Range(0, part.Rows.Count)
            let condition = part.ConditionOf(row)
            where condition.Position >= 0
            orderby condition
            let sign = !oracle.Runner.Describe(part, row).Piece.HasUnknowns ? "" : part.RightSideSign(row) > 0 ? "+" : "-"
            select $"{condition.Row}.{condition.Position}{sign}";
        Assert.Equal(expected, string.Join(" ", conditions));
    }

    [Fact]
    public void The_conditions_of_a_long_list_keep_their_places_and_signs()
    {
        static string Condition(int k) => k == 7 ? "X * X <= 9" : k % 3 == 0 ? $"X >= {-k}" : $"X <= {k}";
        string list = string.Join(", ", Enumerable.Range(0, 20).Select(Condition));
        Part[] parts = new PartCheck(Build.Of(Build.Objective($"[Variable] double X; [Constraint] bool[] C => [{list}];")).Create()).Parts;
        Assert.Equal(
            Enumerable.Range(0, 20).Select(k => (k, 0, k % 3 == 0 ? -1 : 1)),
            parts.SelectMany(part => Enumerable.Range(0, part.Rows.Count)
                .Select(row => (part.ConditionOf(row).Row, part.ConditionOf(row).Position, part.RightSideSign(row))))
                .Order());
    }

    [Fact]
    public void An_infinite_side_switches_its_row_off_and_leaves_the_table_in_blocks()
    {
        var split = new Split([4, .. Enumerable.Repeat(Infinity, 31)], -Infinity);
        Part[] parts = new PartCheck(split, width: 8).Parts;
        Assert.All(parts.Where(part => part.Term.Name == nameof(Split.Capped)), part => Assert.Equal(8, part.Rows.Width));
        SolveResult result = split.Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(16, result.Value, 1e-7);
    }

    [Theory]
    [InlineData(-Infinity, 0, "no point can meet")]
    [InlineData(1, Infinity, "no point can meet")]
    [InlineData(double.NaN, 0, "must be finite")]
    public void An_infinity_on_the_wrong_side_is_refused(double cap, double floor, string words) =>
        Assert.Contains(
            words, Assert.Throws<ObjectiveDataException>(() => new Split([cap], floor).Solve()).Message, StringComparison.Ordinal);

    [Fact]
    public void An_infinity_in_an_equality_is_refused() =>
        Assert.Equal(
            nameof(Split.Total), Assert.Throws<ObjectiveDataException>(() => new Split([1], 0) { Demand = Infinity }.Solve()).Member);

    [Objective]
    private sealed partial class Subject
    {
        private readonly double[] _caps = [1, Infinity, 2];

        [Variable] public double X { get; set; }
        [Variable] public double[] V { get; } = new double[3];

        [Constraint] public bool Lone => X <= 1 && X >= 0 && V[0] == 2;
        [Constraint] public bool[] Listed => [X <= 1, X is >= 0 and <= 3];
        [Constraint] public bool Queried => V.All(v => v >= 0 && v <= 1);
        [Constraint] public bool Between => X <= 1 && V[1..].All(v => v >= 0 && v <= 1) && X >= 0;
        [Constraint] public bool Nested => Enumerable.Range(0, 3).All(i => V[i] >= 0 && V.Take(i).All(v => v <= V[i] + X));

        [Constraint(Over = nameof(V))] public bool Switched(int i) => (i == 0 || V[i - 1] <= V[i]) && V[i] >= 0;
        [Constraint(Over = nameof(V))] public bool Chosen(int i) => i == 0 ? V[0] == 1 : V[i] >= 0 && V[i] == X;
        [Constraint(Over = nameof(V))] public bool Capped(int i) => V[i] <= _caps[i] && V[i] <= Infinity;
        [Constraint(Over = nameof(V))] public bool Triangle(int i) => V[..i].All(v => v <= X) && V[i] >= 0;
    }

    [Objective]
    private sealed partial class Split(double[] caps, double floor)
    {
        [Variable(Min = 0)] public double[] Amount { get; } = new double[caps.Length];

        public double Demand { get; init; } = 10;

        [Constraint] public bool Total => Amount.Sum() == Demand;

        [SumOf(Over = nameof(Amount))] public double Cost(int i) => (i + 1) * Amount[i];
        [Constraint(Over = nameof(caps))] public bool Capped(int i) => Amount[i] <= caps[i] && Amount[i] >= floor;
    }
}
