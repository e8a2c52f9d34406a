using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Models;

/// <summary>The least committal die that has a given mean.</summary>
[Objective(Maximize = true)]
internal sealed partial class LoadedDie(double mean)
{
    private readonly int[] _faces = [1, 2, 3, 4, 5, 6];

    [Variable] public double[] P { get; } = new double[6];

    [SumOf] private double Uncertainty => P.Sum(p => Entropy(p));
    [Constraint] private bool Total => P.Sum() == 1;
    [Constraint] private bool Mean => Dot(_faces, P) == mean;
}

/// <summary>The mutual information of a channel, in nats. Row y holds the chance of output y for each input.</summary>
[Objective(Maximize = true)]
internal sealed partial class ChannelCapacity(double[][] transitions)
{
    [Variable(Min = 0)] public double[] Input { get; } = new double[transitions[0].Length];

    [SumOf(Over = nameof(transitions))] private double Output(double[] row) => Entropy(Dot(row, Input));
    [SumOf(Over = nameof(Input))] private double Noise(int x) => -transitions.Sum(row => Entropy(row[x])) * Input[x];
    [Constraint] private bool Total => Input.Sum() == 1;
}

/// <summary>The weights nearest to a survey's own that have the population's margins.</summary>
[Objective]
internal sealed partial class Raking(double[,] counts, double[] rowTotals, double[] columnTotals)
{
    [Variable] public double[,] Weights { get; } = new double[rowTotals.Length, columnTotals.Length];

    [SumOf(Over = nameof(counts))] private double Distance(int i, int j) => RelativeEntropy(Weights[i, j], counts[i, j]);
    [Constraint(Over = nameof(rowTotals))] private bool Row(int i) => Enumerable.Range(0, columnTotals.Length).Sum(j => Weights[i, j]) == rowTotals[i];

    [Constraint(Over = nameof(columnTotals))]
    private bool Column(int j)
    {
        double total = 0;
        for (int i = 0; i < rowTotals.Length; i++)
            total += Weights[i, j];
        return total == columnTotals[j];
    }
}

[Objective]
internal sealed partial class PoissonRegression(List<(double[] Features, int Count)> observations)
{
    [Variable] public double[] Beta { get; } = new double[observations[0].Features.Length];

    [SumOf]
    private double Loss()
    {
        double loss = 0;
        foreach (var (features, count) in observations)
        {
            double logRate = Dot(features, Beta);
            loss += Math.Exp(logRate) - count * logRate;
        }

        return loss;
    }
}

/// <summary>The denoising of Rudin, Osher and Fatemi (1992).</summary>
[Objective]
internal sealed partial class IsotropicDenoising(double[,] image, double weight)
{
    [Variable] public double[,] X { get; } = new double[image.GetLength(0), image.GetLength(1)];

    [SumOf(Over = nameof(X))] private double Fit(int i, int j) => 0.5 * Square(X[i, j] - image[i, j]);

    [SumOf(Over = nameof(X))]
    private double Variation(int i, int j)
    {
        double down = i + 1 < X.GetLength(0) ? X[i + 1, j] - X[i, j] : 0;
        double right = j + 1 < X.GetLength(1) ? X[i, j + 1] - X[i, j] : 0;
        return weight * Math.Sqrt(down * down + right * right);
    }
}
