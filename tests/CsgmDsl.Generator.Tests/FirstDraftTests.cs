using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Tests;

/// <summary>Members as someone new to the library writes them. Each must compile, and mean what it means in plain C#.</summary>
public class FirstDraftTests
{
    private const string Members = """
        record Food(string Name, double Cost, Dictionary<string, double> Contents);
        [Variable] double X, Y;
        [Variable] double[] W = new double[3];
        [Variable] double[,] Ship = new double[2, 3];
        [Variable] Dictionary<string, double> Buy = new() { ["a"] = 0, ["b"] = 0 };
        double[] mu = [1, -2, 0.5], b = [1, 0];
        double[][] A = [[1, 2, 3], [0, -1, 1]];
        double[,] cost = { { 1, 2, 3 }, { 2, 0, 1 } }, cov = { { 2, 1, 0 }, { 1, 2, 0 }, { 0, 0, 1 } };
        int[] counts = [2, 0, 1];
        IReadOnlyList<double> prices = [3, 1, 2];
        List<(int From, int To, double Length)> edges = [(0, 1, 2), (1, 2, 0.5)];
        Food[] foods = [new("a", 2, new() { ["fat"] = 1 }), new("b", 1, new() { ["fat"] = 3 })];
        Dictionary<string, double> needs = new() { ["fat"] = 2 };
        double gamma = 2;
        int n => W.Length;

        """;

    private static readonly string[] s_terms =
    [
        "=> gamma * QuadForm(cov, W) - W.Zip(mu, (w, m) => w * m).Sum();",
        "=> W.Select((w, i) => w * mu[i]).Sum() + Dot(counts, W);",
        "=> A.Select((row, i) => Math.Pow(Dot(row, W) - b[i], 2)).Sum() / (2 * A.Length);",
        "=> A.Zip(b).Sum(p => Math.Abs(Dot(p.First, W) - p.Second));",
        "=> A.Zip(b, (row, y) => Dot(row, W) - y).Max(Math.Abs);",
        "=> Norm2(A.Select((row, i) => Dot(row, W) - b[i]).ToArray());",
        "=> Norm1([.. A.Select(row => Dot(row, W))]) + SumSquares([X, .. W]);",
        "=> Math.Sqrt(W.Sum(w => w * w)) + Math.Sqrt(Dot(W, W));",
        "=> Enumerable.Range(0, 2).Sum(i => Enumerable.Range(0, 3).Sum(j => cost[i, j] * Ship[i, j]));",
        "=> Enumerable.Range(0, Ship.GetLength(0)).SelectMany(i => Enumerable.Range(0, 3), (i, j) => cost[i, j] * Ship[i, j]).Sum();",
        "=> Ship.Cast<double>().Zip(cost.Cast<double>(), (x, c) => x * c).Sum();",
        "=> foods.Sum(f => f.Cost * Buy[f.Name]) + Buy.Values.Sum() + Buy.Sum(kv => kv.Value) + Buy.Select(kv => kv.Value * kv.Value).Sum();",
        "=> edges.Sum(e => e.Length * Math.Abs(W[e.From] - W[e.To]));",
        "=> prices.Zip(W, (p, w) => p * w).Sum() + W.Zip(prices).Select(t => t.First * t.Second).Sum();",
        "=> counts.Select((c, i) => Math.Exp(W[i]) - c * W[i]).Sum();",
        "=> W.Max() - W.Min() + W.First() - W.Last() + W.ElementAt(1);",
        "=> W.Skip(1).Zip(W, (next, last) => Square(next - last)).Sum() + W.SkipLast(1).Sum() + W.TakeLast(2).Max();",
        "=> W.Append(X).Max() + W.Concat(mu).Sum(Square);",
        "=> W.ToList().Sum(w => Math.Max(0, 1 - w)) + Enumerable.Reverse(W).Select((w, i) => i * w).Sum();",
        "=> W.Sum(w => { double d = w - 1; return d * d; }) + W.Index().Sum(p => p.Index * p.Item);",
        "=> new List<double> { X, Y }.Max() + new double[] { X, 1 }.Average();",
        "=> foods.GroupBy(f => f.Cost > 1).Sum(g => Square(g.Sum(f => Buy[f.Name]) - 1));",
        "=> (X - 1) * (X - 1) / 2 + Math.Cosh(Y) + Math.Abs(X) * Math.Abs(X);",
        "{ var r = A.Select((row, i) => Dot(row, W) - b[i]).ToArray(); return r.Sum(e => e * e) / r.Length + r[0]; }",
        "{ var total = 0.0; for (var i = 0; i < 2; ++i) for (var j = 0; j < n; j += 1) total += cost[i, j] * Ship[i, j]; return total; }",
        "{ double total = 0; foreach (var (i, j, length) in edges) total += length * Square(W[i] - W[j]); return total; }",
        "{ double total = 0; foreach (var kv in Buy) total += kv.Key.Length * kv.Value; foreach (var k in Buy.Keys) total -= Buy[k]; return total; }",
        "{ double total = 0; foreach (var (w, i) in W.Select((w, i) => (w, i))) total += mu[i] * w; return total; }",
        "{ double total = 0; foreach (int c in counts) { switch (c) { case 0: total += X; break; default: total += Pos(Y); break; } } return total; }",
        "{ switch (n) { case 1: return X; case 2: case 3: return Pos(Y); default: return 0; } }",
        "{ double worst = double.MinValue; for (int i = 0; i < n; i++) worst = Math.Max(worst, W[i] - mu[i]); return worst; }",
        "{ double risk = 0, gain = 0; for (int i = 0; i < n; i++) { risk += W[i] * W[i]; gain += mu[i] * W[i]; } return gamma * Math.Sqrt(risk) - gain; }",
        "{ double s = 0; for (int i = 0; i < n; i++) s += Math.Exp(W[i]); return Math.Log(s) - W[0]; }",
        "{ var p = (x: X - 1, y: Y, scale: gamma); return p.scale * Math.Sqrt(p.x * p.x + p.y * p.y); }",
        "{ double total = 0; bool known = needs.TryGetValue(\"fat\", out total); total += X; return total; }",
        "{ var seen = new HashSet<int>(); double total = Pos(X); foreach (var e in edges) { seen.Add(e.To); total += seen.Count * Square(W[e.From]); } return total + seen.Count * Y; }",
        "=> (needs.TryGetValue(\"fat\", out double fat) ? Pos(X) : 0) + W.Sum(w => Square(w - fat));",
        "{ double total = 0, r; foreach (int c in counts) { if (c > 0) r = X - c; else r = Y; total += r * r; } return total; }",
        "{ double e = X; e++; e = 2 * e; e /= gamma; return e * e; }",
        "{ double total = 0; foreach (double c in counts) total += c / 2 * X; return total; }",
        "{ double total = 0; for (double t = 0; t < 1; t += 0.25) total += Square(X + t * Y - 1); return total; }",
        "=> Residuals(2).Sum(r => r * r) + Penalty(W) + Total(W); IEnumerable<double> Residuals(double k) => A.Select(row => k * Dot(row, W)); "
            + "static double Penalty(IReadOnlyList<double> v) => v.Sum(Math.Abs) + v[v.Count - 1]; static double Total(IEnumerable<double> v) => v.Sum();",
        "{ double[] e = [X - 1, Y, 2]; double total = 0; for (int i = 0; i < 3; i++) total += mu[i] * e[i]; return total + e[^2] + e.Skip(1).Last(); }",
        "=> Shifted(X, 1).Zip(Shifted(Y, 2), (p, q) => Square(p - q)).Sum(); IEnumerable<double> Shifted(double by, double k) => mu.Select(m => k / 4 * m + by);",
        "=> Sum(2, i => Square(Row(Ship, i))); static double Row(double[,] m, int i) => Sum(m.GetLength(1), j => m[i, j]);",
    ];

    private static readonly string[] s_constraints =
    [
        "=> W.Sum() == 1 && W.All(w => w >= 0) && W.Min() >= -1;",
        "=> 0 <= X & X <= 1 && Math.Abs(X - Y) is <= 2 && X is not < 0;",
        "=> A.Zip(b).All(p => Dot(p.First, W) <= p.Second);",
        "=> A.Select((row, i) => Dot(row, W) <= b[i]).All(ok => ok);",
        "=> needs.All(need => foods.Sum(f => f.Contents[need.Key] * Buy[f.Name]) >= need.Value);",
        "=> Enumerable.Range(0, 3).All(j => Enumerable.Range(0, 2).Sum(i => Ship[i, j]) == mu[j]) && Ship.Cast<double>().All(x => x >= 0);",
        "=> Math.Sqrt(QuadForm(cov, W)) <= gamma && Buy.Values.All(x => x <= 1) && Buy.All(kv => kv.Value >= 0);",
        "=> W.Zip(W.Skip(1), (a, b) => b - a).All(step => step >= 0) && W.All(Small); bool Small(double w) => w <= 1;",
        "=> (from i in Enumerable.Range(0, 2) from j in Enumerable.Range(0, 3) select Ship[i, j] <= cost[i, j]).All(ok => ok);",
        "=> X <= 1 || gamma < 0;",
        "{ foreach (var (i, j, length) in edges) { if (Math.Abs(W[i] - W[j]) > length) return false; } return true; }",
        "{ for (int i = 0; i < 2; i++) { double sent = 0; for (int j = 0; j < n; j++) sent += Ship[i, j]; if (!(sent <= b[i])) return false; } return true; }",
    ];

    private static readonly string[] s_drafts = [.. s_terms.Select(body => $"[SumOf] double T() {body}"), .. s_constraints.Select(body => $"[Constraint] bool T() {body}")];

    private static readonly Lazy<(Build Build, Assembly Assembly)> s_compiled = new(() =>
    {
        Build build = Build.Of([.. s_drafts.Select((draft, k) => $"using static CsgmDsl.Atoms; [Objective] partial class Draft{k} {{ {Members}{draft} }}")]);
        return (build, build.LoadAccepted());
    });

    public static TheoryData<string> Drafts => [.. s_drafts];

    [Theory]
    [MemberData(nameof(Drafts))]
    public void A_first_draft_is_accepted_and_right(string draft)
    {
        int number = Array.IndexOf(s_drafts, draft);
        Assert.Null(s_compiled.Value.Build.Findings
            .Where(finding => finding.Severity == DiagnosticSeverity.Error && finding.Location.SourceTree!.FilePath == $"File{number}.cs")
            .Select(finding => finding.GetMessage(CultureInfo.InvariantCulture)).FirstOrDefault());
        object objective = Activator.CreateInstance(s_compiled.Value.Assembly.GetType($"Draft{number}")!)!;
        OracleCheck.At(4, objective);
        new PartCheck(objective).Run();
    }
}
