namespace CsgmDsl.Tests.Catalogue;

// The small problems of Lukšan and Vlček (2000), each at its usual start point.

[Objective]
internal sealed partial class Cb2
{
    [Variable] public double X { get; set; } = 1;
    [Variable] public double Y { get; set; } = -0.1;

    [MaxOf] public double[] Pieces => [X * X + Math.Pow(Y, 4), Square(2 - X) + Square(2 - Y), 2 * Math.Exp(Y - X)];
}

[Objective]
internal sealed partial class Cb3
{
    [Variable] public double X { get; set; } = 2;
    [Variable] public double Y { get; set; } = 2;

    [MaxOf] public double[] Pieces => [Math.Pow(X, 4) + Y * Y, Square(2 - X) + Square(2 - Y), 2 * Math.Exp(Y - X)];
}

[Objective]
internal sealed partial class Dem
{
    [Variable] public double X { get; set; } = 1;
    [Variable] public double Y { get; set; } = 1;

    [MaxOf] public double[] Pieces => [5 * X + Y, -5 * X + Y, X * X + Y * Y + 4 * Y];
}

[Objective]
internal sealed partial class Ql
{
    [Variable] public double X { get; set; } = -1;
    [Variable] public double Y { get; set; } = 5;

    [MaxOf] public double[] Pieces => [Q, Q + 10 * (4 - 4 * X - Y), Q + 10 * (6 - X - 2 * Y)];

    private double Q => X * X + Y * Y;
}

[Objective]
internal sealed partial class Lq
{
    [Variable] public double X { get; set; } = -0.5;
    [Variable] public double Y { get; set; } = -0.5;

    [MaxOf] public double[] Pieces => [-X - Y, -X - Y + X * X + Y * Y - 1];
}

[Objective]
internal sealed partial class Mifflin1
{
    [Variable] public double X { get; set; } = 0.8;
    [Variable] public double Y { get; set; } = 0.6;

    [SumOf] public double Cost => -X + 20 * Math.Max(X * X + Y * Y - 1, 0);
}

[Objective]
internal sealed partial class RosenSuzuki
{
    [Variable] public double A { get; set; }
    [Variable] public double B { get; set; }
    [Variable] public double C { get; set; }
    [Variable] public double D { get; set; }

    [SumOf] public double Cost => A * A + B * B + 2 * Square(C) + D * D - 5 * A - 5 * B - 21 * C + 7 * D;

    [SumOf]
    public double Penalty => 10 * Max(
    [
        0,
        A * A + B * B + C * C + D * D + A - B + C - D - 8,
        A * A + 2 * Square(B) + C * C + 2 * Square(D) - A - D - 10,
        A * A + B * B + C * C + 2 * A - B - D - 5,
    ]);
}

internal sealed record Site(double Weight, double[] Centre);

[Objective]
internal sealed partial class Shor
{
    public const double Optimum = 22.60016209577;

    [Variable] public double[] P { get; set; } = [0, 0, 0, 0, 1];

    public Site[] Sites { get; } =
    [
        new(1, [0, 0, 0, 0, 0]), new(5, [2, 1, 1, 1, 3]), new(10, [1, 2, 1, 1, 2]), new(2, [1, 4, 1, 2, 2]), new(4, [3, 2, 1, 0, 1]),
        new(3, [0, 2, 1, 0, 1]), new(1.7, [1, 1, 1, 1, 1]), new(2.5, [1, 0, 1, 2, 1]), new(6, [0, 0, 2, 1, 0]), new(3.5, [1, 1, 2, 0, 0]),
    ];

    [MaxOf(Over = nameof(Sites))] public double Cost(Site s) => s.Weight * Sum(P.Length, j => Square(P[j] - s.Centre[j]));
}

[Objective]
internal sealed partial class Maxquad
{
    [Variable] public double[] X { get; set; } = Draws.Filled(10, 1);

    public int Count { get; } = 5;

    [MaxOf(Over = nameof(Count))] public double Piece(int k) => QuadForm(Matrix(k + 1), X) - Dot(Linear(k + 1), X);

    private static double[] Linear(int k) => Draws.Table(10, i => Math.Exp((i + 1.0) / k) * Math.Sin((i + 1) * k));

    private static double[,] Matrix(int k)
    {
        double[,] a = new double[10, 10];
        for (int i = 1; i <= 10; i++)
        {
            a[i - 1, i - 1] += i / 10.0 * Math.Abs(Math.Sin(k));
            for (int j = i + 1; j <= 10; j++)
            {
                double entry = a[i - 1, j - 1] = a[j - 1, i - 1] = Math.Exp((double)i / j) * Math.Cos(i * j) * Math.Sin(k);
                a[i - 1, i - 1] += Math.Abs(entry);
                a[j - 1, j - 1] += Math.Abs(entry);
            }
        }

        return a;
    }
}

[Objective]
internal sealed partial class Maxq
{
    [Variable] public double[] X { get; set; } = Draws.Table(20, i => i < 10 ? i + 1.0 : -(i + 1.0));

    public int Count => X.Length;

    [MaxOf(Over = nameof(Count))] public double Piece(int i) => X[i] * X[i];
}

[Objective]
internal sealed partial class Maxl
{
    [Variable] public double[] X { get; set; } = new Maxq().X;

    public int Count => X.Length;

    [MaxOfAbs(Over = nameof(Count))] public double Piece(int i) => X[i];
}

[Objective]
internal sealed partial class Tr48(double[][] a, double[][] ds)
{
    [Variable] public double[] X { get; set; } = new double[48];

    public int Count => X.Length;

    [SumOf(Over = nameof(Count))] public double Piece(int j) => ds[j][0] * Max(X.Length, i => X[i] - a[i][j]) - ds[j][1] * X[j];
}

[Objective]
internal sealed partial class Goffin
{
    [Variable] public double[] X { get; set; } = Draws.Table(50, i => i + 1 - 25.5);

    [SumOf] public double Cost => 50 * Max(X) - Sum(X);
}

[Objective]
internal sealed partial class MxHilb
{
    [Variable] public double[] X { get; set; } = Draws.Filled(50, 1);

    public double[][] Rows { get; } = Draws.Table(50, i => Draws.Table(50, j => 1.0 / (i + j + 1)));

    [MaxOfAbs(Over = nameof(Rows))] public double Piece(double[] row) => Dot(row, X);
}

[Objective]
internal sealed partial class L1Hilb
{
    [Variable] public double[] X { get; set; } = Draws.Filled(50, 1);

    public double[][] Rows { get; } = new MxHilb().Rows;

    [SumOfAbs(Over = nameof(Rows))] public double Piece(double[] row) => Dot(row, X);
}
