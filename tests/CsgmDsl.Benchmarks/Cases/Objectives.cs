using static CsgmDsl.Atoms;

namespace CsgmDsl.Benchmarks.Cases;

[Objective]
internal sealed partial class MedianFit(double[][] rows, double[] targets)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; } = new double[rows[0].Length];

    public double[][] Rows { get; set; } = rows;
    public double[] Targets { get; set; } = targets;

    private int RowCount => Rows.Length;

    [SumOfAbs(Over = nameof(RowCount))]
    private double Residual(int i) => Intercept + Dot(Rows[i], Beta) - Targets[i];
}

[Objective]
internal sealed partial class MinimaxFit(double[][] rows, double[] targets)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; } = new double[rows[0].Length];

    private double[][] Rows { get; } = rows;
    private int RowCount => Rows.Length;

    [MaxOfAbs(Over = nameof(RowCount))]
    private double Residual(int i) => Intercept + Dot(Rows[i], Beta) - targets[i];
}

/// <summary>The long-only portfolio with the least mean loss on its worst days, in Rockafellar and Uryasev's form.</summary>
[Objective]
internal sealed partial class CvarPortfolio(double[][] returns)
{
    public const double Tail = 0.05;

    [Variable] public double ValueAtRisk { get; set; }
    [Variable(Min = 0)] public double[] Weights { get; } = new double[returns[0].Length];

    private double[][] Returns { get; } = returns;

    [SumOf]
    private double Threshold => ValueAtRisk;

    [SumOf(Over = nameof(Returns))]
    private double Excess(double[] day) => Pos(-Dot(day, Weights) - ValueAtRisk) / (Tail * Returns.Length);

    [Constraint]
    private bool FullyInvested => Sum(Weights) == 1;
}

/// <summary>Denoising by total variation: sparse, with a variable for every sample.</summary>
[Objective]
internal sealed partial class TotalVariation(double[] signal)
{
    public const double JumpWeight = 3;

    [Variable] public double[] Level { get; } = new double[signal.Length];

    private int Count => Level.Length;
    private int Jumps => Level.Length - 1;

    /// <summary>Steps 500 samples long, with a sawtooth for noise.</summary>
    public static double[] Staircase(int length) =>
        [.. Enumerable.Range(0, length).Select(i => (i / 500 * 37 % 11) - 5 + (4 * ((i * 7919 % 1009 / 1009.0) - 0.5)))];

    [SumOfAbs(Over = nameof(Count))]
    private double Error(int i) => Level[i] - signal[i];

    [SumOfAbs(Over = nameof(Jumps))]
    private double Jump(int i) => JumpWeight * (Level[i + 1] - Level[i]);
}
