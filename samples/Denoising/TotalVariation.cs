using CsgmDsl;
using static CsgmDsl.Atoms;

namespace Denoising;

/// <summary>The image near a noisy one that varies least, after Rudin, Osher and Fatemi (1992). It loses noise and keeps edges.</summary>
[Objective]
public sealed partial class TotalVariation(double[,] noisy, double smoothing)
{
    [Variable] public double[,] Image { get; } = new double[noisy.GetLength(0), noisy.GetLength(1)];

    [SumOf(Over = nameof(Image))]
    private double Error(int row, int column) => 0.5 * Square(Image[row, column] - noisy[row, column]);

    [SumOf(Over = nameof(Image))]
    private double Variation(int row, int column) =>
        smoothing * Norm2([Image[Next(row, 0), column] - Image[row, column], Image[row, Next(column, 1)] - Image[row, column]]);

    // Nothing varies beyond the last row or column.
    private int Next(int index, int dimension) => Math.Min(index + 1, noisy.GetLength(dimension) - 1);
}
