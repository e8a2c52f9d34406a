namespace CsgmDsl.Generator.Tests.Support;

/// <summary>Source that must raise exactly one diagnostic, which points at <paramref name="Target"/>.</summary>
internal sealed record Mistake(int Rule, string Target, string Code, string Source);

internal static class Mistakes
{
    private const string Common = """
        [Variable] public double X { get; set; }
        [Variable] public double Y;
        [Variable] public double[] V { get; } = new double[3];
        [SumOf] double Uses => X + Y + V[0];
        double W = 2;
        double[] A = [1, 2, 3];
        int N => V.Length;

        """;

    private const string Valid = "[Variable] double X; [SumOf] double T => X * X;";

    public static IReadOnlyList<Mistake> All { get; } = [.. Convexity(), .. Operations(), .. HiddenVariables(), .. Declarations()];

    private static Mistake[] Convexity() =>
    [
        Term(1, "Math.Abs(Y)", "X - Math.Abs(Y)"),
        Term(1, "Square(X)", "1 + -2 * Square(X)"),
        Term(1, "X * X", "Pos(Y) - X * X"),
        Term(1, "Math.Min(X, Y)", "Math.Max(1, Math.Min(X, Y))"),
        Term(1, "Pos(X)", "-Math.Min(Pos(X), Y)"),
        Term(1, "Square(Math.Abs(X) - 1)", "Math.Exp(Square(Square(Math.Abs(X) - 1)))"),
        Term(1, "Math.Abs(Norm2(V) - W)", "Math.Abs(Norm2(V) - W)"),
        Term(1, "(Pos(X) - 1) * (Pos(X) - 1)", "(Pos(X) - 1) * (Pos(X) - 1)"),
        Term(1, "Norm1([Max(V), X])", "Norm1([Max(V), X])"),
        Term(1, "Pos(V[j])", "Sum(N, j => j > 0 ? X : -Pos(V[j]))"),
        Member(1, "Pos(X)", "[SumOf] double T { get { double e = W * Pos(X); return Math.Max(e, -e); } }"),
        Member(1, "Norm2(V)", "[Constraint] bool T => X <= 1 && Norm2(V) >= 1;"),
        Term(1, "Math.Pow(Pos(X) - 1, 3)", "Math.Pow(Pos(X) - 1, 3)"),
        Term(1, "Math.Log(X)", "Math.Log(X)"),
        Term(1, "Math.Pow(Pos(X), 0.5)", "Math.Pow(Pos(X), 0.5)"),
        Term(1, "Math.Sqrt(X * X - 1)", "Math.Sqrt(X * X - 1)"),
        Term(1, "Math.Log(Math.Exp(X) + Y)", "-Math.Log(Math.Exp(X) + Y)"),
        Term(1, "1 / (X * X)", "1 / (X * X)"),
        Term(1, "Entropy(Math.Sqrt(X))", "-Entropy(Math.Sqrt(X))"),
        Term(1, "Pos(Y)", "QuadOverLin(X, Pos(Y))"),
        Term(1, "Math.Sqrt(X)", "Math.Exp(Math.Sqrt(X))"),
        Member(1, "Pos(X)", "[SumOf] double T { get { double e = Pos(X); e = -e; return e; } }"),
        Member(1, "Math.Sqrt(X)", "[Constraint] bool T => Math.Sqrt(X) <= 1;"),
        Whole(1, "X * X", "[Objective(Maximize = true)] partial class Model { [Variable] double X; [SumOf] double T => X * X; }"),
        Member(2, "X * X", "[SumOfAbs] double T => Y + X * X;"),
        Member(2, "Pos(X)", "[MaxOfAffine] double[] T => [X, W * Pos(X)];"),
        Member(2, "Math.Abs(e)", "[MaxOfAbs] double T => H(X); double H(double e) => 1 + Math.Abs(e);"),
        Member(2, "Norm1(V)", "[Constraint] bool T => Norm1(V) == 1;"),
        Term(2, "Pos(X)", "Dot(A, [Pos(X), Y, 1])"),
        Term(2, "Pos(X)", "QuadForm(new double[1, 1], [Pos(X)])"),
        Term(3, "2 * X * Y", "1 + 2 * X * Y"),
        Term(3, "V[0] * V[1]", "V[0] * V[1]"),
        Term(3, "X * X * X", "X * X * X"),
        Term(3, "V[i] * W * V[j]", "Sum(N, i => Sum(N, j => V[i] * W * V[j]))"),
        Term(3, "X * Y", "-Math.Sqrt(X * Y)"),
        Term(3, "W / X / Y", "W / X / Y"),
        Term(3, "X / X", "X / X"),
        Term(3, "Dot(V, [X, Y, 1])", "Dot(V, [X, Y, 1])"),
        Term(21, "1.5", "Pinball(X, 1.5)"),
        Term(21, "0.5", "Norm(V, 0.5)"),
        Term(21, "-2", "Math.Pow(-2, X)"),
        Member(21, "double.NegativeInfinity", "[Constraint] bool T => X <= double.NegativeInfinity;"),
        Member(21, "double.PositiveInfinity", "[Constraint] bool T => X == double.PositiveInfinity;"),
        Term(21, "-1", "Huber(X, -1)"),
        Term(21, "0", "X / 0"),
        Term(21, "double.NaN", "X + double.NaN"),
        Term(21, "-1", "V[-1]"),
        Term(21, "0", "Max(0, j => V[j])"),
        Term(21, "3", "SumLargest([X, Y], 3)"),
        Member(21, "[]", "[MaxOf] double[] T => [];"),
    ];

    private static Mistake[] Operations() =>
    [
        Term(4, "X > 0", "X > 0 ? X : -X"),
        Term(4, "X", "X switch { > 0 => Y, _ => 0 }"),
        Term(4, "Y > 0", "N switch { 1 when Y > 0 => X, _ => 0 }"),
        Member(4, "Positive", "[SumOf] double T { get { if (Positive) return X; return 0; } } bool Positive => X > 0;"),
        Member(4, "X > 0", "[SumOf] double T { get { double w = 1; if (X > 0) w = 2; return w * Y; } }"),
        Term(4, "v > 0", "V.Where(v => v > 0).Sum()"),
        Term(5, "(int)X", "(int)X + 1"),
        Term(5, "(float)Y", "X + (float)Y"),
        Term(5, "(decimal)X", "(double)((decimal)X * 2)"),
        Term(6, "(int)X", "V[(int)X]"),
        Term(6, "(int)X", "A[(int)X]"),
        Term(6, "(int)Y", "Sum((int)Y, j => X)"),
        Term(6, "Y", "Pinball(X, Y)"),
        Term(7, "Math.Sin(X)", "Y + Math.Sin(X)"),
        Term(6, "Y", "Math.Pow(X, Y)"),
        Term(7, "Math.Round(X)", "Math.Round(X)"),
        Term(7, "V.OrderBy(v => v)", "V.OrderBy(v => v).Sum()"),
        Member(7, "Inner()", "[SumOf] double T { get { return Outer(2); double Inner() => W * X; double Outer(double W) => W * Inner(); } }"),
        Term(7, "X % 2", "X % 2"),
        Term(7, "X = 1", "Y + (X = 1)"),
        Member(7, "H(X, Y)", "[SumOf] double T => H(X, Y); double H(params double[] e) => e[0];"),
        Member(8, "s", "[SumOf] double T { get { double s = 0, t = 0; foreach (double v in V) { s += v; t += s * s; } return t; } }"),
        Member(8, "s", "[SumOf] double T { get { double s = X; foreach (double a in A) s *= a; return s; } }"),
        Member(8, "break;", "[SumOf] double T { get { double s = 0; foreach (double a in A) { if (a > 2) break; s += a * X; } return s; } }"),
        Member(8, "i < N", "[SumOf] double T { get { double s = 0; for (int i = 0; i < N; i++) { s += V[i]; i++; } return s; } }"),
        Member(8, "while (k < N) { s += V[k]; k++; }", "[SumOf] double T { get { double s = 0; int k = 0; while (k < N) { s += V[k]; k++; } return s; } }"),
        Member(8, "foreach (double v in V) { s += v; t += k * v; k++; }", "[SumOf] double T { get { double s = 0, t = 0; int k = 0; foreach (double v in V) { s += v; t += k * v; k++; } return s + t; } }"),
        Member(8, "if (a > 1) s = Math.Max(s, a * X);", "[SumOf] double T { get { double s = double.MinValue; foreach (double a in A) if (a > 1) s = Math.Max(s, a * X); return s; } }"),
        Member(8, "A.Select(a => k * X).ToArray()", "[SumOf] double T { get { int k = 1; double[] e = A.Select(a => k * X).ToArray(); k++; return Norm1(e); } }"),
        Member(8, "s += a * X;", "[SumOf] double T { get { double s = 0; return A.Sum(a => { s += a * X; return 1.0; }) + s; } }"),
        Member(8, "for (int i = 0; i < 2; i++) r[i] = X - i;", "[SumOf] double T { get { var r = new double[2]; for (int i = 0; i < 2; i++) r[i] = X - i; return Norm2(r); } }"),
        Member(8, "break;", "[SumOf] double T { get { double s = 0; switch (N) { case 1: if (W > 0) break; s += X; break; } return s; } }"),
        Member(8, "foreach (double v in V) { s = v; k++; }", "[SumOf] double T { get { double s; int k = 0; foreach (double v in V) { s = v; k++; } return k * X; } }"),
        Member(8, "foreach (double v in V) { s += v; t += F(); double F() => v; }", "[SumOf] double T { get { double s = 0, t = 0; foreach (double v in V) { s += v; t += F(); double F() => v; } return s + t; } }"),
        Member(8, "V[0] = 1;", "[SumOf] double T { get { V[0] = 1; return X; } }"),
        Member(8, "k++", "[SumOf] double T { get { int k = 0; return V[k++] + V[k]; } }"),
        Member(8, "if (N > 1) return X;", "[SumOf] double T { get { if (W > 0) { if (N > 1) return X; } return Y; } }"),
        Member(8, "while (W > 0) return X;", "[SumOf] double T { get { while (W > 0) return X; return Y; } }"),
        Member(8, "again: W--;", "[SumOf] double T { get { again: W--; if (W > 0) goto again; return X; } }"),
        Member(10, "H(k - 1)", "[SumOf] double T => H(2); double H(int k) => k == 0 ? X : H(k - 1) + Y;"),
        Member(10, "T", "[SumOf] double T => H; double H => X + T;"),
        Member(20, "X < 1", "[Constraint] bool T => X < 1;"),
        Member(20, "X <= 1 || Y <= 1", "[Constraint] bool T => X <= 1 || Y <= 1;"),
        Member(20, "N > 1", "[Constraint] bool T => N > 1 && X <= 1;"),
    ];

    private static Mistake[] HiddenVariables() =>
    [
        Member(3, "Y * Scale", "[SumOf] double T => Y * Scale; double Scale => Inner(); double Inner() => 2 * X;"),
        Member(3, "X * _z", "double _z; [Variable] double Z { get => _z; set => _z = value; } [SumOf] double T => X * _z;"),
        Member(9, "this", "[SumOf] double T => X + Outside(this); static double Outside(Model model) => model.Y;"),
        Member(9, "this", "[SumOf] double T => X * Weight; double Weight => ((Model)this).Y;"),
        Member(3, "Y * Scale", "[SumOf] double T => Y * Scale; double Scale => A.Max(a => a * X);"),
        Member(3, "Y * F()", "[SumOf] double T { get { return Y * F(); double F() => X; } }"),
        Term(9, "V", "new List<double>(V).Capacity"),
        Member(9, "_row", "[Variable] double[][] J = []; double[] _row = []; void Keep() => _row = J[0]; [SumOf] double T => J[0][1] - _row[0];"),
        Member(9, "H()", "[SumOf] double T => H(); protected virtual double H() => X;"),
        Member(9, "Weight", "[SumOf] double T => Weight * X; protected virtual double Weight => 1;"),
        Member(9, "T", "[SumOf] protected virtual double T => X;"),
        Member(9, "_f", "readonly Func<double> _f; Model() => _f = () => Y; [SumOf] double T => X * _f();"),
        Member(9, "_old", "double[] _old = []; void Keep() => _old = V; [SumOf] double T => X - _old[0];"),
        Member(9, "_self", "Model? _self; void Keep() => _self = this; [SumOf] double T => X - _self!.Y;"),
        Member(9, "_lazy", "IEnumerable<double> _lazy = []; void Keep() => _lazy = A.Select(a => a * Y); [SumOf] double T => X - _lazy.Sum();"),
        Whole(7, "Twice", """
            abstract class Base { protected abstract double Inner { get; } protected double Twice => 2 * Inner; }
            [Objective] sealed partial class Model : Base { [Variable] double X; protected override double Inner => X; [SumOf] double T => X + Twice; }
            """),
        Whole(9, "ReadByte()", """
            [Objective] sealed partial class Model : System.IO.MemoryStream { [Variable] double X; public override long Length => (long)X; [SumOf] double T => X * ReadByte(); }
            """),
    ];

    private static Mistake[] Declarations() =>
    [
        Member(11, "Over = \"Missing\"", "[SumOf(Over = \"Missing\")] double T(int i) => X;"),
        Member(11, "Over = nameof(W)", "[SumOf(Over = nameof(W))] double T(int i) => X;"),
        Member(11, "Over = nameof(N)", "[SumOf(Over = nameof(N))] double T => X;"),
        Member(11, "Over = nameof(A)", "[SumOf(Over = nameof(A))] double T(string name) => X;"),
        Member(11, "Over = nameof(V)", "[SumOf(Over = nameof(V))] double T(int i, int j) => V[i];"),
        Member(11, "Over = nameof(M)", "double[,] M = new double[1, 1]; [SumOf(Over = nameof(M))] double T(int i) => V[i];"),
        Member(11, "T", "[SumOf] double T(int i) => V[i];"),
        Member(12, "Z", "[Variable] float Z;"),
        Member(12, "Z", "[Variable] static double Z;"),
        Member(12, "Z", "[Variable] readonly double Z;"),
        Member(12, "Z", "[Variable] double Z { get; init; }"),
        Member(12, "Z", "[Variable] public virtual double Z { get; set; }"),
        Member(12, "Z", "[Variable] double[] Z => [1, 2];"),
        Member(12, "Z", "[Variable] double Z { get => Y; set => Y = value; }"),
        Whole(13, "Model", $"[Objective] class Model {{ {Valid} }}"),
        Whole(13, "Outer", $"struct Outer {{ [Objective] partial class Model {{ {Valid} }} }}"),
        Whole(13, "Model", $"[Objective] file partial class Model {{ {Valid} }}"),
        Whole(13, "Model", "[Objective] static partial class Model { }"),
        Whole(14, "Model", "[Objective] partial class Model { [SumOf] double T => 1; }"),
        Whole(15, "Model", "[Objective] partial class Model { [Variable] double X; }"),
        Member(16, "Z", "[Variable] double[] Z = [0]; [SumOf] double T => Z.Length * X;"),
        Whole(17, "Model", $"[Objective] partial class Model {{ {Valid} }}"),
        Term(18, "X", string.Concat(Enumerable.Repeat("Pos(", 100)) + "X" + new string(')', 100)),
        Member(19, "T", "[SumOf] float T => 1;"),
        Member(19, "T", "[SumOf] HashSet<double> T => [X, X];"),
        Member(19, "T", "[Constraint] double T => X;"),
        Member(19, "T", "[SumOf] static double T => 1;"),
        Member(19, "T", "[SumOf] double T<U>() => X;"),
        Member(19, "T", "[SumOf] double T { get; } = 1;"),
        Member(19, "T", "[MinOf] double[] T => [X, Y];"),
        Whole(19, "T", "[Objective(Maximize = true)] partial class Model { [Variable] double X; [SumOfAbs] double T => X; }"),
        Member(19, "T", "[SumOf, MaxOf] double T => X;"),
        Whole(22, "Model", $"class Base {{ [Variable] protected double Z; }} [Objective] partial class Model : Base {{ {Valid} }}"),
        Whole(22, "Model", $"class Base {{ [SumOf] double Cost => 1; }} [Objective] partial class Model : Base {{ {Valid} }}"),
        Member(23, "Solve", "public void Solve() { }"),
        Member(23, "CreateOracle", "int CreateOracle => 1;"),
        Member(24, "T", "[Obsolete] double _weight; [SumOf] double T => Weight * X;"),
        Member(24, "Now", "[Variable, Obsolete] double z; double Now => Z; [SumOf] double T => Square(z) + Square(Now + 3);"),
        Whole(24, "Local.W", "file static class Local { public static double W = 1; } [Objective] partial class Model { [Variable] double X; [SumOf] double T => Local.W * X; }"),
    ];

    private static Mistake Term(int rule, string target, string body) => Member(rule, target, $"[SumOf] double T => {body};");

    private static Mistake Member(int rule, string target, string members) => new(rule, target, members, Build.Objective(Common + members));

    private static Mistake Whole(int rule, string target, string source) => new(rule, target, source, source);
}
