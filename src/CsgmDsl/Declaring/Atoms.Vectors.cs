using CsgmDsl.Numerics;

namespace CsgmDsl;

public static partial class Atoms
{
    /// <summary>Σ aⱼ·bⱼ. Affine if either vector is data.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        RequireLength(b.Length, a.Length, nameof(b));
        double total = 0;
        for (int j = 0; j < a.Length; j++)
            total += a[j] * b[j];
        return total;
    }

    /// <summary>Σ aⱼ·vⱼ, where a is data in a list of doubles or in an array or list of other numbers. Affine.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    public static double Dot(DataVector a, ReadOnlySpan<double> v)
    {
        RequireLength(v.Length, a.Length, nameof(v));
        double total = 0;
        for (int j = 0; j < v.Length; j++)
            total += a[j] * v[j];
        return total;
    }

    /// <inheritdoc cref="Dot(DataVector, ReadOnlySpan{double})"/>
    public static double Dot(ReadOnlySpan<double> v, DataVector a) => Dot(a, v);

    /// <summary>Σ values[k]·v[indices[k]], the product with a sparse row of data. Affine. An index may repeat.</summary>
    /// <exception cref="ArgumentException">There are not as many values as indices.</exception>
    public static double Dot(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, ReadOnlySpan<double> v)
    {
        RequireLength(values.Length, indices.Length, nameof(values));
        double total = 0;
        for (int k = 0; k < indices.Length; k++)
            total += values[k] * v[indices[k]];
        return total;
    }

    /// <summary>Σ vⱼ. Affine.</summary>
    public static double Sum(ReadOnlySpan<double> v) => Fold(v, 0, static (total, e) => total + e);

    /// <summary>Σ |vⱼ|. Convex.</summary>
    public static double Norm1(ReadOnlySpan<double> v) => Fold(v, 0, static (total, e) => total + Math.Abs(e));

    /// <summary>√(Σ vⱼ²), the Euclidean length. Convex.</summary>
    public static double Norm2(ReadOnlySpan<double> v) => Math.Sqrt(SumSquares(v));

    /// <summary>The largest |vⱼ|. Convex.</summary>
    /// <exception cref="ArgumentException">The vector is empty.</exception>
    public static double NormInf(ReadOnlySpan<double> v) => Fold(NotEmpty(v), 0, static (largest, e) => Math.Max(largest, Math.Abs(e)));

    /// <summary>(Σ |vⱼ|ᵖ)^(1/p), where p is data from 1 to +∞. Convex.</summary>
    /// <exception cref="ArgumentOutOfRangeException">p is less than 1.</exception>
    public static double Norm(ReadOnlySpan<double> v, double p)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(p, 1);
        double top = v.IsEmpty ? 0 : NormInf(v);
        if (top == 0 || !double.IsFinite(top))
            return top;
        double powers = 0;
        foreach (double e in v)
            powers += Math.Pow(Math.Abs(e) / top, p);
        return top * Math.Pow(powers, 1 / p);
    }

    /// <summary>Σ vⱼ². Convex.</summary>
    public static double SumSquares(ReadOnlySpan<double> v) => Dot(v, v);

    /// <summary>The largest element. Convex and increasing.</summary>
    /// <exception cref="ArgumentException">The vector is empty.</exception>
    public static double Max(ReadOnlySpan<double> v) => Fold(NotEmpty(v), double.NegativeInfinity, Math.Max);

    /// <summary>The smallest element. Concave and increasing.</summary>
    /// <exception cref="ArgumentException">The vector is empty.</exception>
    public static double Min(ReadOnlySpan<double> v) => Fold(NotEmpty(v), double.PositiveInfinity, Math.Min);

    /// <summary>The nth root of the product of the n elements, or −∞ if one is negative. Concave and increasing.</summary>
    /// <exception cref="ArgumentException">The vector is empty.</exception>
    public static double GeoMean(ReadOnlySpan<double> v) =>
        Min(v) < 0 ? double.NegativeInfinity : Math.Exp(Fold(v, 0, static (logs, e) => logs + Math.Log(e)) / v.Length);

    /// <summary>ln Σ exp(vⱼ), a smooth maximum, computed without overflow. Convex and increasing.</summary>
    /// <exception cref="ArgumentException">The vector is empty.</exception>
    public static double LogSumExp(ReadOnlySpan<double> v)
    {
        double top = Max(v);
        if (!double.IsFinite(top))
            return top;

        // The largest element's own 1 is left out of the sum, so that a tiny rest keeps its digits.
        int leader = v.IndexOf(top);
        double rest = 0;
        for (int j = 0; j < v.Length; j++)
            rest += j == leader ? 0 : Math.Exp(v[j] - top);
        return top + Rounding.LogOnePlus(rest);
    }

    /// <summary>The sum of the <paramref name="k"/> largest elements, where k is data. Convex and increasing.</summary>
    /// <exception cref="ArgumentOutOfRangeException">k is negative, or more than the length of the vector.</exception>
    public static double SumLargest(ReadOnlySpan<double> v, int k)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(k);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(k, v.Length);
        double[] sorted = v.ToArray();
        Array.Sort(sorted);

        // NaN sorts first, where the sum would miss it.
        return sorted is [double.NaN, ..] ? double.NaN : Sum(sorted.AsSpan(sorted.Length - k));
    }

    /// <summary>vᵀ·matrix·v. Convex if the symmetric part of the matrix, which is data, is positive semidefinite.</summary>
    /// <remarks>A sum that is below zero by no more than its own rounding is returned as zero, so that it has a square root.</remarks>
    /// <exception cref="ArgumentException">The matrix is not square, with a row for each element of the vector.</exception>
    public static double QuadForm(double[,] matrix, ReadOnlySpan<double> v)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        RequireLength(matrix.GetLength(0), v.Length, nameof(matrix));
        RequireLength(matrix.GetLength(1), v.Length, nameof(matrix));
        FormSum sum = default;
        for (int i = 0; i < v.Length; i++)
        {
            for (int j = 0; j < v.Length; j++)
                sum.Add(v[i] * matrix[i, j] * v[j]);
        }

        return sum.Total(v.Length);
    }

    /// <inheritdoc cref="QuadForm(double[,], ReadOnlySpan{double})"/>
    public static double QuadForm(double[][] matrix, ReadOnlySpan<double> v)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        RequireLength(matrix.Length, v.Length, nameof(matrix));
        FormSum sum = default;
        for (int i = 0; i < v.Length; i++)
        {
            ReadOnlySpan<double> row = matrix[i];
            RequireLength(row.Length, v.Length, nameof(matrix));
            for (int j = 0; j < v.Length; j++)
                sum.Add(v[i] * row[j] * v[j]);
        }

        return sum.Total(v.Length);
    }

    /// <summary>
    /// Σ values[k]·v[rows[k]]·v[columns[k]], the form of a sparse matrix of data. Convex if its symmetric part is positive semidefinite.
    /// </summary>
    /// <remarks>Entries may repeat. One above the diagonal does not stand for its mirror image: give both, or double it.</remarks>
    /// <exception cref="ArgumentException">There are not as many rows and columns as values.</exception>
    public static double QuadForm(int[] rows, int[] columns, double[] values, ReadOnlySpan<double> v)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentNullException.ThrowIfNull(values);
        RequireLength(rows.Length, values.Length, nameof(rows));
        RequireLength(columns.Length, values.Length, nameof(columns));
        FormSum sum = default;
        for (int k = 0; k < values.Length; k++)
            sum.Add(values[k] * v[rows[k]] * v[columns[k]]);
        return sum.Total(v.Length);
    }

    private static double Fold(ReadOnlySpan<double> v, double result, Func<double, double, double> take)
    {
        foreach (double e in v)
            result = take(result, e);
        return result;
    }

    private static ReadOnlySpan<double> NotEmpty(ReadOnlySpan<double> v) =>
        v.IsEmpty ? throw new ArgumentException("A mean, a minimum or a maximum of no elements is not defined.", nameof(v)) : v;

    private static void RequireLength(int length, int expected, string name)
    {
        if (length != expected)
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The length is {length}, but it must be {expected} to match the other operand."), name);
        }
    }
}
