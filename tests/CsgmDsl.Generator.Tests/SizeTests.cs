using CsgmDsl.CompilerServices;
using CsgmDsl.Generator.Tests.Corpus;

namespace CsgmDsl.Generator.Tests;

public class SizeTests
{
    private const string Members = "[Variable] double A, B, C, D, E, F; [Variable] double[] V = new double[8]; double W = 0.5; double[] Rows = [1, -2, 3];\n";

    [Fact]
    public void Two_thousand_listed_pieces_share_a_few_kernels()
    {
        var random = new Random(1);
        string Addend() => (random.Next(2) == 0 ? " + " : " - ") + (random.Next(4) == 0 ? "" : $"{random.Next(2, 90)}e-1 * ")
            + (random.Next(3) == 0 ? $"V[{random.Next(8)}]" : "ABCDEF"[random.Next(6)]);
        IEnumerable<string> pieces = Enumerable.Range(0, 2000).Select(k => k % 7 + string.Concat(Enumerable.Range(0, random.Next(1, 6)).Select(_ => Addend())));
        object model = Build.Of(Build.Objective($"{Members}[MaxOfAffine] double[] T => [{string.Join(",\n", pieces)}];")).Create();
        OracleCheck.At(8, model);
        Part[] parts = new PartCheck(model).Parts;
        Assert.InRange(parts.Length, 1, 12);
    }

    [Theory]
    [InlineData("[SumOf] double[] T()", "{0}")]
    [InlineData("[MaxOf] double[] T()", "{0}")]
    [InlineData("[MaxOf(Over = nameof(Rows))] double[] T(double r)", "{0} + r * A")]
    [InlineData("[SumOf] double Cost => A; [Constraint] bool[] T()", "{0} <= 9 && B >= -1")]
    public void A_long_list_of_mixed_shapes_keeps_every_piece(string header, string format)
    {
        string[] shapes = ["Pos(shared - #)", "W * Square(V[# % 8] - A)", "Helper(#, B)", "Sum(# % 3, j => Math.Abs(V[j] - #))", "Math.Pow(C - #, 6) / 1e9"];
        IEnumerable<string> pieces = Enumerable.Range(0, 26)
            .Select(k => k < 21 ? shapes[k % 5] : string.Concat(Enumerable.Repeat("Pos(", k - 20)) + "D - 1" + new string(')', k - 20))
            .Select((piece, k) => format.Replace("{0}", piece.Replace("#", $"{k}", StringComparison.Ordinal), StringComparison.Ordinal));
        object model = Build.Of(Build.Objective($$"""
            {{Members}}{{header}} { double shared = E + W * F; return [{{string.Join(", ", pieces)}}]; }
            double Helper(int k, double e) { double miss = e - k; return k % 2 == 0 ? miss : Huber(miss, W); }
            """)).Create();
        OracleCheck.At(4, model);
        var check = new PartCheck(model);
        check.Run();
        Assert.True(check.Parts.Length > 1);
    }

    [Fact]
    public void A_flat_sum_of_a_thousand_terms_is_one_level()
    {
        string sum = string.Join(" - ", Enumerable.Range(0, 1000).Select(k => $"{k % 5} * {"ABCDEF"[k % 6]}"));
        OracleCheck.At(1, Build.Of(Build.Objective($"{Members}[SumOfAbs] double T => {sum};")).Create());
    }

    [Fact]
    public void A_chain_of_locals_that_each_use_the_last_twice_is_not_expanded()
    {
        string locals = string.Concat(Enumerable.Range(1, 300).Select(k => $"double e{k} = (e{k - 1} + e{k - 1}) / 2;"));
        object model = Build.Of(Build.Objective($"{Members}[SumOf] double T() {{ double e0 = W * Math.Abs(A - 1); {locals} return e300; }}")).Create();
        OracleCheck.At(1, model);
        new PartCheck(model).Run();
    }

    [Fact]
    public void Nesting_up_to_the_limit_works() =>
        OracleCheck.At(1, Build.Of(Build.Objective($"{Members}[SumOf] double T => {Nest("Pos(", 99, ")")};")).Create());

    [Theory]
    [InlineData("Pos(", 150, ")")]
    [InlineData("Pos(", 1000, ")")]
    [InlineData("B + (", 1000, ")")]
    [InlineData("- ", 1000, "")]
    [InlineData("W > 1 ? B : ", 1000, "")]
    [InlineData("", 3000, " * W")]
    public void Nesting_past_the_limit_gets_a_diagnostic(string before, int depth, string after) =>
        Assert.Equal("CSGM0018", Build.Of(Build.Objective($"{Members}[SumOf] double T => {Nest(before, depth, after)};")).Findings.Single().Id);

    [Theory]
    [InlineData(3000, "H{0}")]
    [InlineData(40, "H{0} + H{0}")]
    public void Helpers_that_inline_without_end_get_a_diagnostic(int count, string body)
    {
        string helpers = string.Concat(Enumerable.Range(1, count).Select(k => $"double H{k} => {body.Replace("{0}", $"{k - 1}", StringComparison.Ordinal)};"));
        Assert.Equal("CSGM0018", Build.Of(Build.Objective($"{Members}double H0 => A; {helpers} [SumOf] double T => H{count};")).Findings.Single().Id);
    }

    [Theory]
    [InlineData(typeof(Stencils), nameof(Stencils.Fit), 1, 8)]
    [InlineData(typeof(Stencils), nameof(Stencils.Bend), 0, 8)]
    [InlineData(typeof(Stencils), nameof(Stencils.Chained), 0, 8)]
    [InlineData(typeof(Stencils), nameof(Stencils.Filtered), 3, 8)]
    [InlineData(typeof(EachKindOverRows), nameof(EachKindOverRows.Residual), 4, 8)]
    [InlineData(typeof(EachKindOverRows), nameof(EachKindOverRows.Loss), 4, 8)]
    [InlineData(typeof(EachKindOverRows), nameof(EachKindOverRows.Cost), 4, 8)]
    [InlineData(typeof(ScalarAtoms), nameof(ScalarAtoms.Curves), 7, 8)]
    [InlineData(typeof(SparseAndRagged), nameof(SparseAndRagged.Even), 6, 8)]
    [InlineData(typeof(VectorAtoms), nameof(VectorAtoms.Largest), 2, 1)]
    public void A_row_stores_only_its_own_data_and_runs_across_lanes(Type type, string term, int numbers, int width)
    {
        Part part = new PartCheck(Activator.CreateInstance(type, 64)!, width: 8).Parts.Single(part => part.Term.Name == term);
        Assert.Equal((64L * numbers, width), (part.Rows.Size, part.Rows.Width));
    }

    [Fact]
    public void Sparse_rows_store_their_non_zeros_alone()
    {
        object model = Build.Of(Build.Objective("""
            [Variable] double[] V = new double[100_000];
            int[][] Rows = [[5], [], [99_999, 7, 7]];
            [SumOfAbs(Over = nameof(Rows))] double T(int[] row) => Dot(row, row.Select(index => 0.5 * index).ToArray(), V);
            """)).Create();

        // A count for each row, and an index and a value for each non-zero.
        Assert.Equal(3 + (2 * 4), new PartCheck(model).Parts.Single().Rows.Size);
    }

    private static string Nest(string before, int depth, string after) => string.Concat([.. Enumerable.Repeat(before, depth), "A", .. Enumerable.Repeat(after, depth)]);
}
