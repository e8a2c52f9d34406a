using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

[Objective]
internal sealed partial class LassoModel(double[][] rows, double[] targets)
{
    public const double PenaltyPerRow = 0.02;

    [Variable] public double[] X { get; } = new double[rows[0].Length];

    private int Count => rows.Length;

    [SumOf(Over = nameof(Count))] private double Fit(int i) => 0.5 * Square(Dot(rows[i], X) - targets[i]);
    [SumOf] private double Penalty => PenaltyPerRow * rows.Length * Norm1(X);
}

[Objective]
internal sealed partial class GroupLassoModel(double[][] rows, double[] targets)
{
    public const int GroupSize = 5;
    public const double Penalty = 4;

    [Variable] public double[] X { get; } = new double[rows[0].Length];

    private int Count => rows.Length;
    private int Groups => X.Length / GroupSize;

    [SumOf(Over = nameof(Count))] private double Fit(int i) => 0.5 * Square(Dot(rows[i], X) - targets[i]);
    [SumOf(Over = nameof(Groups))] private double Group(int g) => Penalty * Norm2([X[5 * g], X[5 * g + 1], X[5 * g + 2], X[5 * g + 3], X[5 * g + 4]]);
}

[Objective]
internal sealed partial class SvmModel(double[][] rows, double[] labels)
{
    [Variable] public double[] X { get; } = new double[rows[0].Length];

    private int Count => rows.Length;

    [SumOf(Over = nameof(Count))] private double Hinge(int i) => Pos(1 - labels[i] * Dot(rows[i], X));
    [SumOf] private double Ridge => 0.5 * SumSquares(X);
}

[Objective]
internal sealed partial class LogisticModel(double[][] rows, double[] labels)
{
    [Variable] public double[] X { get; } = new double[rows[0].Length];

    private int Count => rows.Length;

    [SumOf(Over = nameof(Count))] private double Loss(int i) => Softplus(-labels[i] * Dot(rows[i], X));
    [SumOf] private double Ridge => 0.5 * SumSquares(X);
}
