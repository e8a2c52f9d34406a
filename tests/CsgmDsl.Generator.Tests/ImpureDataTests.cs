using System.Reflection;

namespace CsgmDsl.Generator.Tests;

/// <summary>Data that changes as it is read gives the member's own answer or an error, though readers reorder it.</summary>
public class ImpureDataTests
{
    private const string Shared = """
        [Variable] public double[] X = new double[3];
        int next;
        double[] caps = [2, 2, 1];
        Queue<double> kept = new([2, 2, 1]);
        Func<double, double> same = value => value;
        double Next() => caps[next++ % 3];
        static Queue<double> Caps() => new([2, 2, 1]);
        """;

    private const string Cost = "[SumOf] double Cost => X.Sum(x => Square(x - 3));";

    /// <summary>Members that the readers would get wrong. Each is too loose, too tight, or another function altogether.</summary>
    private static readonly Dictionary<string, string> s_misread = new()
    {
        ["lines"] = Rule("""
            var lines = new System.IO.StringReader("2\n1");
            return X[0] <= double.Parse(lines.ReadLine()!) && X[1] <= double.Parse(lines.ReadLine()!);
            """),
        ["tight"] = Rule("var q = new Queue<double>([1, 2]); return X[0] <= q.Dequeue() && X[1] <= q.Dequeue();"),
        ["third"] = Rule("var q = Caps(); return X[0] <= q.Dequeue() && X[1] <= q.Dequeue() && X[2] <= q.Dequeue();"),
        ["equal"] = Rule("var q = new Queue<double>([1, 2]); return X[0] == q.Dequeue() && X[1] == q.Dequeue();"),
        ["random"] = Rule("var random = new Random(1); return X[0] <= random.NextDouble() && X[1] <= random.NextDouble();"),
        ["hoisted"] = Rule("return X.All(x => x <= Next());"),
        ["field"] = Rule("return X.All(x => x <= kept.Dequeue());"),
        ["limit"] = Rule("var q = Caps(); for (int i = 0; i < q.Count; i++) { if (X[i] > q.Dequeue()) return false; } return true;"),
        ["deferred"] = Rule("var q = new Queue<double>([1, 2]); bool a = X[0] <= q.Dequeue(), b = X[1] <= q.Dequeue(); return b && a;"),
        ["pattern"] = Rule("var q = new Queue<double>([1, 2]); return X[0] - q.Dequeue() is <= 0 && X[1] - q.Dequeue() is <= 0;"),
        ["helper"] = Rule("var q = new Queue<double>([1, 2]); return Under(X[0], q) && Under(X[1], q);")
            + "static bool Under(double x, Queue<double> q) => x <= q.Dequeue();",
        ["rows"] = Cost + """
            [Constraint(Over = nameof(caps))]
            bool Subject(int i) { var q = new Queue<double>([-9, 1]); return X[i] >= q.Dequeue() && X[i] <= 10 + q.Dequeue(); }
            """,
        ["list"] = Cost + "[Constraint] bool[] Subject() { var random = new Random(1); return ["
            + string.Join(", ", Enumerable.Range(0, 20).Select(k => $"X[{k % 3}] <= random.NextDouble()")) + "]; }",
        ["turns"] = Term("var q = Caps(); double t = 0; for (int i = 0; i < q.Count; i++) t += Square(X[i] - q.Dequeue()); return t;"),
        ["square"] = Term("var q = new Queue<int>([0, 1]); return X[q.Dequeue()] * X[q.Dequeue()];"),
        ["cycle"] = Term("return X.Sum(x => Square(x - Next()));"),
    };

    /// <summary>Members that the readers get right, with their optima: the sum of (3 − cap)² over the caps that bind.</summary>
    private static readonly Dictionary<string, (string Members, double Optimum)> s_read = new()
    {
        ["loop"] = (Rule("var q = Caps(); return X.All(x => x <= q.Dequeue());"), 1 + 1 + 4),
        ["locals"] = (Rule("var q = Caps(); double a = q.Dequeue(), b = q.Dequeue() - 1; return X[0] <= a && X[1] <= b;"), 1 + 4),
        ["sum"] = (Term("var q = Caps(); return X.Sum(x => Square(x - q.Dequeue()) + Square(x - 3));"), (1 + 1 + 4) / 2.0),
        ["negated"] = (Rule("if (X[0] > same(2)) return false; return !(X[1] < same(4)) && !(X[2] != same(1));"), 1 + 1 + 4),
        ["patterns"] = (Rule("return X[0] - same(1) is >= 0 and <= 1 && X[1] is not (< 4 or > 9) && X[2] is 1;"), 1 + 1 + 4),
        ["off"] = (Rule("return (X[0] <= -1 || next == 0) && X[1] <= same(double.PositiveInfinity) && X[2] <= 1;"), 4),
        ["choice"] = (Rule("return next == 0 ? X[0] <= same(2) : X[0] == 5 && X[1] <= 0;"), 1),
        ["both"] = (Rule("bool Fits(double v) => v <= same(2); return !Fits(1) || Fits(X[0]);"), 1),
        ["helpers"] = (Rule("return this.Low && X.All(Fits) && Under(limit: 1, x: X[2]) && Under(X[0]);") + """
            bool Low { get { return X[0] <= same(1); } }
            bool Fits(double x) => x <= 2;
            static bool Under(in double x, double limit = 5) => x <= limit;
            """, 4 + 1 + 4),
        ["query"] = (Rule("return Limits.All(holds => holds);") + "IEnumerable<bool> Limits => X.Select((x, i) => x <= same(caps[i]));", 6),
        ["edge"] = (Rule("return Math.Sqrt(1 - X[0]) >= same(0) && Math.Pow(X[1], 3) <= same(8);"), 4 + 1),
        ["overloads"] = (Rule("return X[0] <= same(1);") + "[Constraint(Over = nameof(caps))] bool Subject(int i) => X[i] <= same(2);", 6),
        ["loops"] = (Cost + "[Constraint(Over = nameof(X))] bool Subject(double x) => caps.All(cap => x <= same(cap)) && x >= 0;", 12),
        ["long"] = (Cost + "[Constraint] bool[] Subject => ["
            + string.Join(", ", Enumerable.Range(1, 20).Select(k => $"X[{k % 3}] <= same({k})")) + ", X.Sum() <= 99];", 4 + 1),
    };

    private static readonly Lazy<Assembly> s_assembly = new(() => Build.Of(
    [
        .. s_misread.Select(member => Objective($"Misread_{member.Key}", member.Value)),
        .. s_read.Select(member => Objective($"Read_{member.Key}", member.Value.Members)),
    ]).Load());

    public static TheoryData<string> Misread => [.. s_misread.Keys];

    public static TheoryData<string> Read => [.. s_read.Keys];

    [Theory]
    [MemberData(nameof(Misread))]
    public void Data_that_is_misread_is_refused(string name)
    {
        var error = Assert.Throws<ObjectiveDataException>(() => Create($"Misread_{name}").Solve());
        Assert.Equal("Subject", error.Member);
        Assert.Contains("differ from one read to the next, as Dequeue, ReadLine and Random do", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Read))]
    public void Data_that_is_read_as_the_member_reads_it_is_solved(string name)
    {
        SolveResult result = Create($"Read_{name}").Solve();
        Assert.Equal(s_read[name].Optimum, result.Value, 1e-6);
    }

    [Fact]
    public void Only_a_member_that_may_be_impure_is_checked_further()
    {
        const string Pure = """
            Dictionary<int, double> table = [];
            record Item(double Size) { public double Twice() => 2 * Size; }
            [Constraint] bool Subject => X[0] <= Math.Sqrt(caps.Sum()) + table.GetValueOrDefault(1) + new Item(1).Twice();
            """;
        Assert.DoesNotContain("Traced", Build.Of(Objective("Model", Pure)).Generated, StringComparison.Ordinal);
        Assert.Contains("Traced", Build.Of(Objective("Model", s_read["loop"].Members)).Generated, StringComparison.Ordinal);
    }

    private static string Rule(string body) => $"{Cost} [Constraint] bool Subject() {{ {body} }}";

    private static string Term(string body) => $"[SumOf] double Subject() {{ {body} }}";

    private static string Objective(string name, string members) =>
        $"using static CsgmDsl.Atoms; [Objective] partial class {name} {{ {Shared} {members} }}";

    private static PlainObjective Create(string type) =>
        new(Activator.CreateInstance(s_assembly.Value.GetType(type, throwOnError: true)!)!);
}
