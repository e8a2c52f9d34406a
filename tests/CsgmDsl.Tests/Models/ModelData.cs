namespace CsgmDsl.Tests.Models;

/// <summary>The arrays of the reference models. They come from one integer formula, so any language can make the same numbers.</summary>
internal static class ModelData
{
    public const int ImageSide = 256;

    /// <summary>A number from −0.5 to 0.5 that looks random.</summary>
    public static double U(long k) => (((7919 * k * k) + (104729 * k)) % 1000003 / 1000003.0) - 0.5;

    public static T[] Table<T>(int count, Func<int, T> element) => [.. Enumerable.Range(0, count).Select(element)];

    public static double[][] Matrix(int rows, int columns, int offset = 0, double divisor = 1) =>
        Table(rows, i => Table(columns, j => U(offset + ((long)i * columns) + j) / divisor));

    public static double[] Zigzag(int count) => Table(count, i => (Math.Abs((i % 500) - 250) / 100.0) + U(i));

    public static double[] Ramp(int count) => Table(count, i => ((double)i / count) + U(i));

    /// <summary>A noisy disc, row by row.</summary>
    public static double[] Disc() =>
        Table(ImageSide * ImageSide, k => U(k) + (Math.Pow((k / ImageSide) - 128, 2) + Math.Pow((k % ImageSide) - 128, 2) < 6400 ? 1 : 0));

    public static double[] Prices(int hours) => Table(hours, t => 40 + (4 * Math.Abs((t % 24) - 12)) + (30 * U(t)));

    public static (double[][] Rows, double[] Targets) Regression(int rows, int columns) => Responses(rows, columns, (signal, noise) => signal + noise);

    public static (double[][] Rows, double[] Labels) Classification(int rows, int columns) => Responses(rows, columns, (signal, noise) => signal + (4 * noise) > 0 ? 1 : -1);

    public static (double[][] Factors, double[] Variances, double[] Returns) Assets(int count) =>
        (Matrix(30, count, divisor: 3), Table(count, j => 0.15 + (0.2 * U(1_000_000 + j))), Table(count, j => 0.05 + (0.1 * U(2_000_000 + j))));

    public static (double[][] Dynamics, double[][] Inputs, double[] Start) Plant() =>
        (Table(8, i => Table(8, j => (i == j ? 0.95 : 0) + (U((8 * i) + j) / 4))), Matrix(8, 4, 100), Table(8, j => 10 * U(200 + j)));

    public static double[][] Freight() => Table(100, i => Table(120, j => 6 + (10 * U((120 * i) + j))));

    private static (double[][] Rows, double[] Responses) Responses(int rows, int columns, Func<double, double, double> respond)
    {
        double[][] matrix = Matrix(rows, columns);
        return (matrix, Table(rows, i => respond(matrix[i].Take(10).Sum(), U(5_000_000 + i))));
    }
}
