using CsgmDsl;
using static CsgmDsl.Atoms;

namespace QuantileFit;

/// <summary>The plane that has a share <paramref name="tau"/> of the responses below it.</summary>
/// <param name="predictors">One array for each column.</param>
[Objective]
public sealed partial class QuantileRegression(double[][] predictors, double[] responses, double tau)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Slopes { get; } = new double[predictors.Length];

    public double Tau { get; } = tau;

    public double Predict(double[] row) => Intercept + Dot(row, Slopes);

    [SumOf(Over = nameof(responses))]
    private double Loss(int i) => Pinball(responses[i] - Intercept - Sum(Slopes.Length, j => Slopes[j] * predictors[j][i]), Tau);
}
