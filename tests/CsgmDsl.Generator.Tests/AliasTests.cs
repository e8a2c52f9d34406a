using System.Collections.Concurrent;
using System.Reflection;
using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests;

/// <summary>A variable that is read under another name would be frozen as data, so the solve must refuse it, and say which it is.</summary>
public partial class AliasTests
{
    private const string Ramp = "[Constraint] public bool Ramp => Level[1] <= ALIAS + 1;";

    /// <summary>The members that share the array, and an expression for its first element.</summary>
    private static readonly Dictionary<string, (string Members, string Alias)> s_aliases = new()
    {
        ["parameter"] = ("[Variable] public double[] Level = level;", "level[0]"),
        ["wrapper"] = (Made("Series other;", "other = new Series(Level);"), "other.At(0)"),
        ["list"] = (Made("List<double[]> all = [];", "all.Add(Level);"), "all[0][0]"),
        ["memory"] = (Made("Memory<double> view;", "view = Level.AsMemory();"), "view.Span[0]"),
        ["query"] = (Made("IEnumerable<double> head;", "head = Level.Take(1);"), "head.Sum()"),
        ["initialiser"] = (Made("Holder held;", "held = new Holder { Values = Level };"), "held.Values[0]"),
        ["local"] = (Made("double[] twin;", "double[] both = new double[2]; Level = both; twin = both;"), "twin[0]"),
        ["root"] = ("[Variable] public double[] Level = level;", "Math.Sqrt(-level[0])"),
    };

    private static readonly Lazy<Assembly> s_now = new(() => Build.Of(Source()).Load());
    private static readonly Lazy<Assembly> s_first = new(() => Release.First.Load(Source()));
    private static readonly Lazy<Assembly> s_second = new(() => Release.Second.Load(Source()));

    public static TheoryData<string> Aliases => [.. s_aliases.Keys];

    [Theory]
    [MemberData(nameof(Aliases))]
    public void An_alias_is_refused_by_name(string alias) => AssertAllRefused(s_now.Value, alias);

    [HistoryTheory]
    [MemberData(nameof(Aliases))]
    public void An_alias_is_refused_in_what_the_releases_compiled(string alias)
    {
        AssertAllRefused(s_first.Value, alias);
        AssertAllRefused(s_second.Value, alias);
    }

    [Fact]
    public void A_copy_of_the_array_is_data()
    {
        // Level[1] ≤ 0 + 1 leaves (−2, 1).
        var copied = new Capped(new double[2], [0, 0]);
        Assert.Equal(1, copied.Solve().Value, 1e-7);
        Assert.Equal([-2, 1], copied.Level, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_snapshot_that_is_taken_at_the_first_read_is_data()
    {
        double[] start = [0, 0];
        Assert.Equal(1, new Through(start, new Lazy<double[]>(() => [.. start])).Solve().Value, 1e-7);
    }

    [Fact]
    public void One_row_among_many_of_a_constraint_is_enough()
    {
        double[] level = new double[2];
        List<double[]> limits = [.. Enumerable.Range(0, 5000).Select(_ => new[] { 9.0 })];
        limits[3210] = level;
        Assert.Equal(3210, AssertRefused(new Listed(level, limits), "Ramp", "Level").Row);
    }

    [Theory]
    [InlineData(100, 37)]
    [InlineData(20_000, 0)]
    [InlineData(20_000, 19_999)]
    public void One_row_of_a_term_is_enough_if_the_term_is_short_or_the_row_is_at_its_end(int count, int shared)
    {
        double[] level = new double[2];
        List<double[]> targets = [.. Enumerable.Range(0, count).Select(_ => new double[2])];
        targets[shared] = level;
        Assert.Equal(shared, AssertRefused(new Tracking(level, targets), "Miss", "Level").Row);
    }

    [Fact]
    public void Rows_that_are_a_view_of_the_variable_are_refused()
    {
        double[] level = new double[2];
        AssertRefused(new OverRows(level, level), "Ramp", "Level");
        AssertRefused(new OverRows(level, level.Take(1)), "Ramp", "Level");
        AssertRefused(new OverRows(level, level.Select(value => 2 * value)), "Ramp", "Level");
    }

    [Fact]
    public void Rows_that_are_drawn_afresh_each_time_are_data()
    {
        // The first draw alone is the limit: Level[1] ≤ 0 + 1.
        int draws = 0;
        Assert.Equal(1, new OverRows(new double[2], Enumerable.Range(0, 1).Select(_ => (double)draws++)).Solve().Value, 1e-7);
    }

    [Fact]
    public void A_member_that_hands_out_rows_once_is_asked_once()
    {
        var batches = new Batches(new([[1, 2, 6], [7]]));
        Assert.Equal(5, batches.Solve().Value, 1e-7);
        Assert.Equal(0, batches.Solve().Value, 1e-7);
    }

    [Fact]
    public void Each_shape_of_variable_is_named()
    {
        (string Name, Func<Shapes, double> Read)[] aliases =
        [
            (nameof(Shapes.Field), shapes => shapes.Field),
            (nameof(Shapes.Auto), shapes => shapes.Auto),
            (nameof(Shapes.Observed), shapes => shapes.Observed),
            (nameof(Shapes.Grid), shapes => shapes.Grid[0, 0]),
            (nameof(Shapes.Rows), shapes => shapes.Rows[0][0]),
            (nameof(Shapes.Keyed), shapes => shapes.Keyed["a"]),
        ];
        foreach ((string name, Func<Shapes, double> read) in aliases)
        {
            var shapes = new Shapes();
            shapes.Capacity = () => read(shapes);
            AssertRefused(shapes, "Limit", name);
            Assert.Equal(0, read(shapes), 1e-29);
        }
    }

    [Fact]
    public void A_setter_sees_only_the_solution_and_keeps_what_it_stored()
    {
        var shapes = new Shapes();
        Assert.Equal(4, shapes.Solve().Value, 1e-7);
        Assert.Equal(0, Assert.Single(shapes.Seen), 1e-7);
        Assert.Equal(1e-30, shapes.Observed);
    }

    [Fact]
    public void A_matrix_that_is_a_variable_too_is_refused()
    {
        double[,] shared = { { 1, 0 }, { 0, 1 } };
        AssertRefused(new Form(shared, shared), "Risk", "Cells");
        Assert.Equal(0, new Form((double[,])shared.Clone(), shared).Solve().Value, 1e-7);
    }

    [Fact]
    public void Data_that_changes_during_the_solve_is_not_blamed_on_a_variable()
    {
        double[] limits = [0, 0];
        var options = new SolveOptions { Progress = new Callback(() => limits[0] = 1) };
        var error = Assert.Throws<ObjectiveDataException>(() => new Capped(new double[2], limits).Solve(options));
        Assert.StartsWith("Ramp, row 0: limits[0] + 1 has changed since the solve read it.", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_sum_that_is_added_in_another_order_each_time_is_data()
    {
        int reads = 0;
        var shapes = new Shapes { Capacity = () => reads++ == 0 ? 0.1 + 0.2 + 0.3 : 0.3 + 0.2 + 0.1 };
        Assert.Equal(1.4 * 1.4, shapes.Solve().Value, 1e-7);
    }

    private static string Made(string field, string statements) =>
        $"[Variable] public double[] Level = new double[2]; {field} public void Share() {{ {statements} }}";

    /// <summary>
    /// Each alias as it moves, as it stays at its start, in an equality, where freezing it leaves no point, and in a term.
    /// </summary>
    private static string Source()
    {
        const string Moving = "[SumOf] double Cost => Square(Level[0] + 2) + Square(Level[1] - 2);";
        const string Resting = "[SumOf] double Cost => Square(Level[0]) + Square(Level[1] - 2);";
        (string Name, string Members)[] uses =
        [
            ("Moving", Moving + Ramp),
            ("Resting", Resting + Ramp),
            ("Equal", Resting + Ramp.Replace("<=", "==", StringComparison.Ordinal)),
            ("Infeasible", Resting + Ramp + "[Constraint] bool Floor => Level[1] >= 2;"),
            ("Term", Resting + "[SumOf] public double Ramp => Square(Level[1] - ALIAS);"),
        ];
        IEnumerable<string> classes =
            from alias in s_aliases
            from use in uses
            let members = use.Members.Replace("ALIAS", alias.Value.Alias, StringComparison.Ordinal)
            select $"[Objective] partial class {use.Name}_{alias.Key}(double[] level) {{ {alias.Value.Members} {members} }}";
        return """
            using static CsgmDsl.Atoms;
            class Series(double[] values) { public double At(int t) => values[t]; }
            class Holder { public double[] Values = []; }
            """ + string.Join('\n', classes);
    }

    private static void AssertAllRefused(Assembly assembly, string alias)
    {
        foreach (string use in new[] { "Moving", "Resting", "Equal", "Infeasible", "Term" })
        {
            Type type = assembly.GetType($"{use}_{alias}", throwOnError: true)!;
            object objective = Activator.CreateInstance(type, new double[2])!;
            type.GetMethod("Share")?.Invoke(objective, null);
            AssertRefused(objective, "Ramp", "Level");
            Assert.Equal([0, 0], (double[])type.GetField("Level")!.GetValue(objective)!);
        }
    }

    private static ObjectiveDataException AssertRefused(object objective, string member, string variable)
    {
        var error = Assert.Throws<ObjectiveDataException>(() => new PlainObjective(objective).Solve());
        Assert.Equal(member, error.Member);
        Assert.Contains($"the variable {variable}, which it reads under another name", error.Message, StringComparison.Ordinal);
        return error;
    }

    private sealed class Callback(Action action) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => action();
    }

    [Objective]
    private sealed partial class Capped(double[] start, double[] limits)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOf] public double Cost => Square(Level[0] + 2) + Square(Level[1] - 2);

        [Constraint] public bool Ramp => Level[1] <= limits[0] + 1;
    }

    [Objective]
    private sealed partial class Through(double[] start, Lazy<double[]> limits)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOf] public double Cost => Square(Level[0] + 2) + Square(Level[1] - 2);

        [Constraint] public bool Ramp => Level[1] <= limits.Value[0] + 1;
    }

    [Objective]
    private sealed partial class Listed(double[] start, List<double[]> limits)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOf] public double Cost => Square(Level[0]) + Square(Level[1] - 2);

        [Constraint] public bool Ramp => limits.All(limit => Level[1] <= limit[0] + 1);
    }

    [Objective]
    private sealed partial class Tracking(double[] start, List<double[]> targets)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOf(Over = nameof(targets))] public double Miss(double[] target) => Square(Level[1] - target[0] - 1) + Square(Level[0]);
    }

    [Objective]
    private sealed partial class OverRows(double[] start, IEnumerable<double> limits)
    {
        [Variable] public double[] Level { get; } = start;

        [SumOf] public double Cost => Square(Level[0]) + Square(Level[1] - 2);

        // Only the second comparison reads the row.
        [Constraint(Over = nameof(limits))] public bool Ramp(double limit) => Level[1] >= -9 && Level[1] <= limit + 1;
    }

    [Objective]
    private sealed partial class Batches(ConcurrentQueue<double[]> queue)
    {
        [Variable] public double X { get; set; }

        private double[] Next => queue.TryDequeue(out double[]? batch) ? batch : [];

        [SumOfAbs(Over = nameof(Next))] public double Error(double value) => X - value;
    }

    /// <summary>Every variable but the output costs and gains nothing, so it stays at its start.</summary>
    [Objective]
    private sealed partial class Shapes
    {
        [Variable(Min = 0)] internal double Field;
        private double _observed;

        [Variable(Min = 0)] public double Auto { get; set; }

        [Variable(Min = 0)]
        public double Observed
        {
            get => _observed;
            set
            {
                Seen.Add(value);
                _observed = value < 1e-7 ? 1e-30 : value;
            }
        }

        [Variable(Min = 0)] public double[,] Grid { get; } = new double[1, 1];

        [Variable(Min = 0)] public double[][] Rows { get; } = [[0]];

        [Variable(Min = 0)] public Dictionary<string, double> Keyed { get; } = new() { ["a"] = 0 };

        [Variable] public double Output { get; set; }

        public List<double> Seen { get; } = [];

        public Func<double> Capacity { get; set; } = () => 0;

        [SumOf] public double Cost => Square(Output - 2) + Field + Auto + Observed + Grid[0, 0] + Rows[0][0] + Keyed["a"];

        [Constraint] public bool Limit => Output <= Capacity();
    }

    [Objective]
    private sealed partial class Form(double[,] start, double[,] matrix)
    {
        [Variable] public double[,] Cells { get; } = start;

        [SumOf] public double Risk => QuadForm(matrix, [Cells[0, 1], Cells[1, 0]]);
    }
}
