namespace CsgmDsl;

// Each atom of a vector, for the vector whose element j is term(j), for j below a count that must be data.
public static partial class Atoms
{
    /// <summary>The sum of <paramref name="term"/>(j) for j below <paramref name="count"/>, which must be data.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public static double Sum(int count, Func<int, double> term)
    {
        Require(count, 0, term);
        double total = 0;
        for (int j = 0; j < count; j++)
            total += term(j);
        return total;
    }

    /// <summary>The largest <paramref name="term"/>(j) for j below <paramref name="count"/>, which must be data. Convex and increasing.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is less than 1.</exception>
    public static double Max(int count, Func<int, double> term) => Extreme(count, term, Math.Max);

    /// <summary>The smallest <paramref name="term"/>(j) for j below <paramref name="count"/>, which must be data. Concave and increasing.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is less than 1.</exception>
    public static double Min(int count, Func<int, double> term) => Extreme(count, term, Math.Min);

    /// <summary>Σ aⱼ·<paramref name="term"/>(j), where a is data of length <paramref name="count"/>.</summary>
    public static double Dot(ReadOnlySpan<double> a, int count, Func<int, double> term) => Dot(a, Tabulate(count, term));

    /// <summary><see cref="Norm1(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double Norm1(int count, Func<int, double> term) => Norm1(Tabulate(count, term));

    /// <summary><see cref="Norm2(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double Norm2(int count, Func<int, double> term) => Norm2(Tabulate(count, term));

    /// <summary><see cref="NormInf(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double NormInf(int count, Func<int, double> term) => NormInf(Tabulate(count, term));

    /// <summary><see cref="Norm(ReadOnlySpan{double}, double)"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double Norm(int count, Func<int, double> term, double p) => Norm(Tabulate(count, term), p);

    /// <summary><see cref="SumSquares(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double SumSquares(int count, Func<int, double> term) => SumSquares(Tabulate(count, term));

    /// <summary><see cref="LogSumExp(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double LogSumExp(int count, Func<int, double> term) => LogSumExp(Tabulate(count, term));

    /// <summary><see cref="GeoMean(ReadOnlySpan{double})"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double GeoMean(int count, Func<int, double> term) => GeoMean(Tabulate(count, term));

    /// <summary><see cref="SumLargest(ReadOnlySpan{double}, int)"/> of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double SumLargest(int count, Func<int, double> term, int k) => SumLargest(Tabulate(count, term), k);

    /// <summary>The quadratic form of <paramref name="term"/>(j) for j below <paramref name="count"/>.</summary>
    public static double QuadForm(double[,] matrix, int count, Func<int, double> term) => QuadForm(matrix, Tabulate(count, term));

    /// <inheritdoc cref="QuadForm(double[,], int, Func{int, double})"/>
    public static double QuadForm(double[][] matrix, int count, Func<int, double> term) => QuadForm(matrix, Tabulate(count, term));

    /// <inheritdoc cref="QuadForm(double[,], int, Func{int, double})"/>
    public static double QuadForm(int[] rows, int[] columns, double[] values, int count, Func<int, double> term) =>
        QuadForm(rows, columns, values, Tabulate(count, term));

    private static double Extreme(int count, Func<int, double> term, Func<double, double, double> pick)
    {
        Require(count, 1, term);
        double extreme = term(0);
        for (int j = 1; j < count; j++)
            extreme = pick(extreme, term(j));
        return extreme;
    }

    private static double[] Tabulate(int count, Func<int, double> term)
    {
        Require(count, 0, term);
        double[] values = new double[count];
        for (int j = 0; j < count; j++)
            values[j] = term(j);
        return values;
    }

    private static void Require(int count, int least, Func<int, double> term)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, least);
        ArgumentNullException.ThrowIfNull(term);
    }
}
