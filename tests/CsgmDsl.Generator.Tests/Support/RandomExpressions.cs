namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Builds expressions with no regard for convexity, so that the generator's rules alone decide which are kept.</summary>
internal sealed class RandomExpressions(int seed)
{
    /// <summary>What the expressions refer to. Data is whole or halves, so that points of whole numbers lie on kinks.</summary>
    public const string Members = """
        [Variable] double X, Y;
        [Variable] double[] V = new double[7];
        [Variable] double[,] G = new double[2, 2];
        [Variable] Dictionary<string, double> D = new() { ["a"] = 0 };
        double Up = 1.5, Down = -2;
        double[] Any = [1, -1, 0, 2, -2], Plus = [1, 0, 2, 0.5, 1], Row = [1, -1, 0, 2, 0, 1, -2];
        double[,] M = { { 1, -1 }, { -1, 1 } };
        int[] Picks = [6, 0, 3, 3, 1];
        int N => 5;
        double Spread(double a, double b) { double gap = a - b; return Math.Abs(gap) + gap / 2 + b; }
        double Mix(double a, int k) => k % 2 == 0 ? a + Plus[k % 5] * a : Pos(a);
        double Surprise(double p) => p * Math.Log(p);
        double Looped(double a, int k) { double total = a; for (int j = 0; j < k; j++) { if (Any[j] < 0) continue; total += Plus[j] * Math.Abs(V[j] - 1); } return total; }
        double Steps(double a, double b, int k) { (a, b) = (b, a); if (k > 1) a += b; else a = Larger(a); return a; double Larger(double e) => Math.Max(e, b); }

        """;

    private static readonly string[] s_data = ["0", "1", "2", "-1", "0.5", "Up", "Down", "Any[i]", "Plus[i]", "Plus[i]"];

    private static readonly string[] s_leaves =
        ["X", "Y", "X", "V[i]", "V[i + 1]", "V[2]", "V[Picks[i]]", "(X - Y)", "(V[i] - Any[i])", "Dot(Row, V)", "Sum(V)", "G[i % 2, 1]", "D[\"a\"]", "Dot(Any, V[2..])"];

    private static readonly string[] s_convexLeaves = ["Norm1(V)", "Max(V)", "SumLargest(V, i)", "Math.Abs(X)", "Pos(Y)", "Math.Min(X, 0)"];

    /// <summary>e stands for an expression, d for data, and J for a new loop counter.</summary>
    private static readonly string[] s_forms =
    [
        "(@e + @e)", "(@e + @e)", "(@e - @e)", "(@e + @d)", "(-(@e))", "(@d * @e)", "(@e * @d)", "(@e / Up)", "(@e / Down)",
        "Math.Abs(@e)", "Pos(@e)", "Square(@e)", "Math.Max(@e, @e)", "Math.Max(@e, @d)", "Math.Min(@e, @e)", "Math.Min(@e, 0)", "(-Math.Min(@e, @d))",
        "Pinball(@e, 0.25)", "Pinball(@e, Plus[i] / 2)", "Huber(@e, Plus[i])", "Softplus(@e)", "Math.Exp(@e / 16)",
        "Math.Pow(@e / 4, 4)", "Math.Pow(@e, 1.5)", "Math.Pow(Pos(@e), Up)",
        "Norm1([@e, @e])", "Norm2([@e, @e])", "NormInf([@e, @d])", "SumSquares([@e])", "Max([@e, @e, @d])", "LogSumExp([@e, @e])",
        "SumLargest([@e, @e, @e], 2)", "QuadForm(M, [@e, @e])", "Dot([1, Any[i]], [@e, @e])",
        "(Any[i] > 0 ? @e : @e)", "(Up > 0 ? @e : @d)", "Sum(i % 3, @J => @e - V[@J])", "Max(2, @J => V[i + @J] + @e)", "Spread(@e, @e)", "Mix(@e, i)",
        "(-Math.Log(@e + 9))", "(-Math.Sqrt(9 - @e))", "Math.Sqrt(@e + 2)", "(-Entropy(@e + 2))", "(@d / (9 - @e))", "Math.Pow(@e + 9, -0.5)", "(-Math.Pow(9 - @e, 0.75))",
        "Math.Pow(@e + 2, @d)", "(-Plus[i] * Math.Pow(9 - @e, Plus[i] / 2))", "Math.Pow(Up, @e / 16)",
        "RelativeEntropy(@e + 2, 9 - @e)", "QuadOverLin(@e, 9 - @e)", "(Square(@e) / (9 - @e))", "Surprise(@e + 2)", "(-GeoMean([9 - @e, @e + 2]))",
        "Norm([@e, @e], 1 + Plus[i])", "Min([@e, @e])", "(-Min(2, @J => V[@J] - @e))", "Norm2(2, @J => V[@J] + @e)", "QuadForm([0, 1, 0], [0, 1, 1], [1, 2, -1], [@e, @e])",
        "Math.Sqrt(Square(@e) + @d * Square(@e) + Plus[i])", "Math.Sqrt(QuadForm(M, [@e, @e]) + 1)", "double.Hypot(@e, @e)",
        "Math.Log(1 + Math.Exp(@e / 16))", "Math.Log(Math.Exp(@e / 16) + Up * Math.Exp(@e / 16))",
        "Any.Sum(@J => @J * X + @e)", "V[i..].Max(@J => @J + @e)", "V.Zip(Plus, (@J, w@J) => w@J * (@J + @e)).Average()", "Picks.Where(@J => @J > i).Select(@J => @e - V[@J]).Sum()",
        "Looped(@e, i)", "Steps(@e, @e, i)",
    ];

    private readonly Random _random = new(seed);
    private int _counters;

    public string Next(int depth)
    {
        if (depth == 0 || _random.Next(8) == 0)
            return Pick(_random.Next(5) == 0 ? s_convexLeaves : s_leaves);
        string counter = $"j{_counters++}";
        string[] pieces = Pick(s_forms).Split('@');
        return pieces[0] + string.Concat(pieces.Skip(1).Select(piece => piece[0] switch { 'e' => Next(depth - 1), 'd' => Pick(s_data), _ => counter } + piece[1..]));
    }

    private string Pick(string[] choices) => choices[_random.Next(choices.Length)];
}
