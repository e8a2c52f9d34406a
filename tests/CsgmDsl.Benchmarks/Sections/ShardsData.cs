using static CsgmDsl.Atoms;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>A median fit whose rows are made again from their numbers at every load, so that no disk is measured.</summary>
[Objective]
internal sealed partial class ShardedMedianFit(double[] table)
{
    public const int Columns = 10;
    public const int RowBytes = sizeof(double) * Width;

    private const int Width = Columns + 1;

    [Variable] public double Intercept { get; set; }
    [Variable] public double[] Beta { get; } = new double[Columns];

    private int RowCount => table.Length / Width;

    /// <summary>Correlated columns, and Student-t noise of two degrees of freedom that is skewed, and whose spread depends on the first column.</summary>
    public static ShardedMedianFit Generate(long firstRow, int rows)
    {
        double[] table = GC.AllocateUninitializedArray<double>(rows * Width);
        for (int i = 0; i < rows; i++)
        {
            Span<double> row = table.AsSpan(i * Width, Width);
            long index = (firstRow + i) * Width;
            double target = 1;
            for (int j = 0; j < Columns; j++)
            {
                row[j] = (2 * Uniform(index + j)) - 1 + (j == 0 ? 0 : 0.5 * row[j - 1]);
                target += (j - 4.5) * row[j];
            }

            double u = Uniform(index + Columns);
            double noise = ((2 * u) - 1) / Math.Sqrt(2 * u * (1 - u));
            row[Columns] = target + ((noise + (0.25 * Math.Abs(noise))) * (1.5 + row[0]));
        }

        return new ShardedMedianFit(table);
    }

    [SumOfAbs(Over = nameof(RowCount))]
    private double Residual(int i) => Intercept + Dot(table.AsSpan(i * Width, Columns), Beta) - table[(i * Width) + Columns];

    // SplitMix64, strictly between 0 and 1.
    private static double Uniform(long index)
    {
        ulong bits = (ulong)(index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((long)((bits ^ (bits >> 31)) >> 12) + 0.5) * (1.0 / (1L << 52));
    }
}
