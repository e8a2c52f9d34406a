using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

/// <summary>The l1 trend filter of Kim, Koh, Boyd and Gorinevsky (2009).</summary>
[Objective]
internal sealed partial class TrendFilter(double[] signal)
{
    public const double BendWeight = 50;

    [Variable] public double[] X { get; } = new double[signal.Length];

    private int Count => X.Length;
    private int Bends => X.Length - 2;

    [SumOf(Over = nameof(Count))] private double Fit(int i) => 0.5 * Square(X[i] - signal[i]);
    [SumOfAbs(Over = nameof(Bends))] private double Bend(int i) => BendWeight * (X[i] - 2 * X[i + 1] + X[i + 2]);
}

/// <summary>Denoising of a square image, stored row by row, by anisotropic total variation.</summary>
[Objective]
internal sealed partial class ImageDenoising(double[] pixels, int side)
{
    public const double EdgeWeight = 0.4;

    [Variable] public double[] X { get; } = new double[pixels.Length];

    private int Count => X.Length;
    private int Edges => X.Length - side;

    [SumOf(Over = nameof(Count))] private double Fit(int k) => 0.5 * Square(X[k] - pixels[k]);
    [SumOfAbs(Over = nameof(Edges))] private double Vertical(int k) => EdgeWeight * (X[k + side] - X[k]);
    [SumOfAbs(Over = nameof(Edges))] private double Horizontal(int k) => EdgeWeight * (X[k + k / (side - 1) + 1] - X[k + k / (side - 1)]);
}

[Objective]
internal sealed partial class IsotonicFit(double[] signal)
{
    [Variable] public double[] X { get; } = new double[signal.Length];

    private int Count => X.Length;
    private int Steps => X.Length - 1;

    [SumOf(Over = nameof(Count))] private double Fit(int i) => 0.5 * Square(X[i] - signal[i]);
    [Constraint(Over = nameof(Steps))] private bool Rising(int i) => X[i] <= X[i + 1];
}
