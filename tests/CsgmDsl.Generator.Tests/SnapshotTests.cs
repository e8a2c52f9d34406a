using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Tests;

public class SnapshotTests
{
    private const string Members = """
        [Variable] public double X { get; set; }
        [Variable] public double[] V { get; } = new double[3];
        public double[][] Rows { get; } = [[1, 2, 3], [0, -1, 1], [2, 0, 1]];
        public double[,] M { get; } = { { 2, 1, 0 }, { 1, 2, 0 }, { 0, 0, 1 } };
        public int[] Picks { get; } = [2, 0, 2];
        public double Tau { get; } = 0.25;
        public int Count => 2;

        """;

    public static TheoryData<string, string> Terms => new()
    {
        { "SumOfAbs", "[SumOfAbs(Over = nameof(Count))] double T(int i) => Tau * (V[i + 1] - V[i]);" },
        { "MaxOfAffine", "[MaxOfAffine] double[] T => [2 * X - 1, 4 - V[1]];" },
        { "MaxOfAbs", "[MaxOfAbs(Over = nameof(Picks))] double T(int k) => V[k] - k;" },
        { "SumOf", "[SumOf] double T => Tau * X * X;" },
        { "MaxOf", "[MaxOf(Over = nameof(Rows))] double[] T(double[] r) => [Square(X - r[0]), -X];" },
        { "Constraint", "[Constraint] bool T => X >= Tau && V[0] == 1;" },
        { "Table", $"[MaxOfAffine] double[] T => [{string.Join(", ", Enumerable.Range(0, 17).Select(k => $"{k - 8} * X"))}];" },
        { "Looped", "[SumOf] double T => Tau * Enumerable.Range(0, Count).Sum(i => Math.Abs(V[i + 1] - V[i]));" },
        { "Helper", "[SumOf(Over = nameof(Count))] double T(int i) { double e = H(i); return i == 0 ? e : Pos(e); } double H(int k) => X - Rows[k][0];" },
    };

    /// <summary>One use of each atom, on the row r.</summary>
    public static TheoryData<string, string> Uses => new()
    {
        { "Abs", "Math.Abs(X - r[0])" },
        { "Exp", "Math.Exp(X - r[0])" },
        { "Max", "Math.Max(X, r[0]) + Max(V) + Max(Count, j => r[j] * V[j])" },
        { "Min", "-Math.Min(X, r[0]) - Min(V)" },
        { "Pow", "Math.Pow(X, 4) + Math.Pow(X, 6) + Math.Pow(Pos(X), 1.5)" },
        { "Dot", "Dot(r, V) + Dot(Picks, r, V)" },
        { "Sum", "Sum(V) + Sum(Count, j => r[j] * V[j])" },
        { "Square", "Square(X - r[0])" },
        { "Pos", "Pos(X - r[0])" },
        { "Pinball", "Pinball(X - r[0], Tau)" },
        { "Huber", "Huber(X - r[0], Tau)" },
        { "Softplus", "Softplus(X - r[0])" },
        { "Norm1", "Norm1(V)" },
        { "Norm2", "Norm2([X - r[0], V[1]])" },
        { "NormInf", "NormInf([X - r[0], V[1]])" },
        { "SumSquares", "SumSquares(V)" },
        { "LogSumExp", "LogSumExp(V)" },
        { "SumLargest", "SumLargest(V, Count)" },
        { "QuadForm", "QuadForm(M, V) + Math.Sqrt(QuadForm(M, V))" },
        { "Log", "-Math.Log(X + 3)" },
        { "Sqrt", "-Math.Sqrt(X + 3) + Tau / (V[0] + 3)" },
        { "Entropy", "-Entropy(X + 3)" },
        { "RelativeEntropy", "RelativeEntropy(X + 3, V[0] + 3)" },
        { "QuadOverLin", "QuadOverLin(X - r[0], V[0] + 3)" },
        { "GeoMean", "-GeoMean([X + 3, V[0] + 3])" },
        { "Norm", "Norm(V, 1.5)" },
    };

    [Fact]
    public Task A_whole_objective()
    {
        Build build = Build.Of("""
            using static CsgmDsl.Atoms;

            namespace Shop;

            [Objective]
            partial class Fit(double[][] rows, double[] targets)
            {
                [Variable] public double Intercept { get; set; }
                [Variable(Min = 0)] public double[] Beta { get; } = new double[rows[0].Length];
                int RowCount => rows.Length;
                [SumOfAbs(Over = nameof(RowCount))] double Residual(int i) => Intercept + Dot(rows[i], Beta) - targets[i];
            }
            """);
        return Verify(build.Driver, Snapshot.Named("Objectives", "Fit"));
    }

    [Theory]
    [MemberData(nameof(Terms))]
    public Task Each_kind_of_term_and_way_of_giving_pieces(string name, string term)
    {
        Build build = Build.Of(Build.Objective(Members + term + "\n[SumOf] double Other => X;"));
        return Verify(Excerpt(build, "Accumulate", "Largest", "Scan", "Describe"), Snapshot.Named("Terms", name));
    }

    [Theory]
    [MemberData(nameof(Uses))]
    public Task Each_atom(string name, string use)
    {
        Build build = Build.Of(Build.Objective($"{Members}[SumOf(Over = nameof(Rows))] double T(double[] r) => {use};"));
        object objective = build.Create();
        OracleCheck.At(4, objective);
        new PartCheck(objective).Run();
        return Verify(Excerpt(build, "Accumulate"), Snapshot.Named("Atoms", name));
    }

    [Fact]
    public void Every_atom_has_a_snapshot_and_a_line_in_the_docs()
    {
        string[] covered = [.. Uses.Select(row => (string)row[0])];
        Assert.Empty(typeof(Atoms).GetMethods().Where(method => method.IsStatic).Select(method => method.Name).Except(covered));
        Assert.All(covered, name => Assert.Matches($@"\n\|[^\n]*`(Math\.)?{name}\(", Build.Resource("docs/language")));
    }

    /// <summary>The readers of the term T, and the named methods of its kernels, without their indentation.</summary>
    private static string Excerpt(Build build, params string[] kernelMethods)
    {
        IEnumerable<MethodDeclarationSyntax> methods =
            from tree in build.Driver.GetRunResult().GeneratedTrees.Reverse()
            from method in tree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>()
            let name = method.Identifier.Text
            where name.StartsWith("__CsgmRow_T_", StringComparison.Ordinal) || name.StartsWith("__CsgmHelper", StringComparison.Ordinal)
                || (kernelMethods.Contains(name) && method.Parent is StructDeclarationSyntax kernel && kernel.Identifier.Text.StartsWith("Kernel_T_", StringComparison.Ordinal))
            select method;
        return string.Join("\n", methods.Select(method => $"{method.Identifier}:\n{Unindented(method.Body!)}"));
    }

    private static string Unindented(BlockSyntax body)
    {
        string[] lines = (body.Statements is [CheckedStatementSyntax inner] ? inner.Block : body).Statements.ToFullString().Split('\n');
        int margin = Math.Max(0, lines[0].Length - lines[0].TrimStart().Length - 4);
        return string.Join("\n", lines.Select(line => line.Length > margin ? line[margin..] : ""));
    }
}
