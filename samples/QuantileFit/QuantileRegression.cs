using CsgmDsl;
using static CsgmDsl.Atoms;

namespace QuantileFit;

/// <summary>The plane that has a share <paramref name="tau"/> of the responses below it.</summary>
[Objective]
public sealed partial class QuantileRegression(double[][] predictors, double[] responses, double tau)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Slopes { get; } = new double[predictors[0].Length];

    public double Tau { get; } = tau;

    private double[][] Predictors { get; } = predictors;
    private int RowCount => Predictors.Length;

    public double Predict(double[] row) => Intercept + Dot(row, Slopes);

    [SumOf(Over = nameof(RowCount))]
    private double Loss(int i) => Pinball(responses[i] - Predict(Predictors[i]), Tau);
}
