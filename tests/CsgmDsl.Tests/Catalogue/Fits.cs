namespace CsgmDsl.Tests.Catalogue;

/// <summary>The data of a linear model.</summary>
internal abstract class Fit((double[][] Rows, double[] Targets) data)
{
    public double[][] Rows { get; set; } = data.Rows;

    public double[] Targets { get; set; } = data.Targets;

    public int Count => Targets.Length;

    protected double[] NewCoefficients() => new double[Rows.Length == 0 ? 0 : Rows[0].Length];
}

[Objective]
internal sealed partial class MedianFit : Fit
{
    public MedianFit((double[][] Rows, double[] Targets) data) : base(data) => Beta = NewCoefficients();

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; set; }

    [SumOfAbs(Over = nameof(Count))] public double Residual(int i) => Intercept + Dot(Rows[i], Beta) - Targets[i];
}

[Objective]
internal sealed partial class QuantileFit : Fit
{
    public QuantileFit((double[][] Rows, double[] Targets) data, double tau) : base(data) => (Beta, Tau) = (NewCoefficients(), tau);

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; set; }

    public double Tau { get; set; }

    [SumOf(Over = nameof(Count))] public double Loss(int i) => Pinball(Targets[i] - Intercept - Dot(Rows[i], Beta), Tau);
}

[Objective]
internal sealed partial class MinimaxFit : Fit
{
    public MinimaxFit((double[][] Rows, double[] Targets) data) : base(data) => Beta = NewCoefficients();

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; set; }

    [MaxOfAbs(Over = nameof(Count))] public double Residual(int i) => Intercept + Dot(Rows[i], Beta) - Targets[i];
}

[Objective]
internal sealed partial class SquaresFit : Fit
{
    public SquaresFit((double[][] Rows, double[] Targets) data) : base(data) => Beta = NewCoefficients();

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; set; }

    [SumOf(Over = nameof(Count))] public double Loss(int i) => Square(Intercept + Dot(Rows[i], Beta) - Targets[i]);
}

[Objective]
internal sealed partial class SparseSvm : Fit
{
    public SparseSvm((double[][] Rows, double[] Targets) data) : base(data) => Weights = NewCoefficients();

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Weights { get; set; }

    [SumOf] public double Size => Norm1(Weights);

    [SumOf(Over = nameof(Count))] public double Hinge(int i) => Pos(1 - Targets[i] * (Intercept + Dot(Rows[i], Weights)));
}

[Objective]
internal sealed partial class RidgeSvm : Fit
{
    public RidgeSvm((double[][] Rows, double[] Targets) data) : base(data) => Weights = NewCoefficients();

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Weights { get; set; }

    [SumOf] public double Size => 0.5 * SumSquares(Weights);

    [SumOf(Over = nameof(Count))] public double Hinge(int i) => Pos(1 - Targets[i] * (Intercept + Dot(Rows[i], Weights)));
}

[Objective]
internal sealed partial class CvarPortfolio(double[][] returns)
{
    [Variable] public double Threshold { get; set; }
    [Variable(Min = 0)] public double[] Weights { get; set; } = new double[returns[0].Length];

    public double[][] Returns { get; } = returns;

    [SumOf] public double Level => Threshold;

    [Constraint] public bool FullyInvested => Sum(Weights) == 1;

    [SumOf(Over = nameof(Returns))] public double Tail(double[] day) => Pos(-Dot(day, Weights) - Threshold) / (0.05 * Returns.Length);
}
