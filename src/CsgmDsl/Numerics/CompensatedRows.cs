using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CsgmDsl.Numerics;

/// <summary>
/// The two products with a sparse row, summed as <see cref="CompensatedSum"/> does. Where its columns are consecutive, as in a
/// dense table, they go four at a time.
/// </summary>
internal static class CompensatedRows
{
    private const int Width = 4;

    /// <summary>Adds Σ valueₑ·x[columnₑ] to <paramref name="sum"/>, and returns the sum of the sizes of the products.</summary>
    [MethodImpl(Jit.Hot)]
    public static double AddDot(ref CompensatedSum sum, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, ReadOnlySpan<double> x)
    {
        CompensatedSum total = sum;
        double size = 0;
        int dense = DenseLength(columns);
        if (dense > 0)
        {
            ReadOnlySpan<Vector256<double>> factors = Blocks(values[..dense]);
            ReadOnlySpan<Vector256<double>> point = Blocks(x.Slice(columns[0], dense));
            Vector256<double> heads = default, tails = default, sizes = default;
            for (int k = 0; k < factors.Length; k++)
                AddProduct(ref heads, ref tails, ref sizes, factors[k], point[k]);
            total.Add(heads[0]);
            total.Add(heads[1]);
            total.Add(heads[2]);
            total.Add(heads[3]);
            size = Vector256.Sum(sizes);

            // After an overflow the tails are NaN.
            total.Add(double.IsFinite(size) ? Vector256.Sum(tails) : 0);
        }

        for (int e = dense; e < columns.Length; e++)
        {
            total.AddProduct(values[e], x[columns[e]]);
            size += Math.Abs(values[e] * x[columns[e]]);
        }

        sum = total;
        return size;
    }

    /// <summary>
    /// Adds factor·valueₑ to the sum for each columnₑ, which is a head and a tail, and its size to <paramref name="sizes"/>.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void AddScaled(
        Span<double> heads, Span<double> tails, Span<double> sizes, double factor, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        int dense = DenseLength(columns);
        if (dense > 0)
        {
            ReadOnlySpan<Vector256<double>> row = Blocks(values[..dense]);
            Span<Vector256<double>> head = MemoryMarshal.Cast<double, Vector256<double>>(heads.Slice(columns[0], dense));
            Span<Vector256<double>> tail = MemoryMarshal.Cast<double, Vector256<double>>(tails.Slice(columns[0], dense));
            Span<Vector256<double>> size = MemoryMarshal.Cast<double, Vector256<double>>(sizes.Slice(columns[0], dense));
            for (int k = 0; k < row.Length; k++)
                AddProduct(ref head[k], ref tail[k], ref size[k], row[k], Vector256.Create(factor));
        }

        for (int e = dense; e < columns.Length; e++)
        {
            int j = columns[e];
            double product = factor * values[e];
            tails[j] += Rounding.SumError(heads[j], product) + Rounding.ProductError(factor, values[e]);
            heads[j] += product;
            sizes[j] += Math.Abs(product);
        }
    }

    /// <summary>How many of the first columns are consecutive, in whole vectors.</summary>
    [MethodImpl(Jit.Inline)]
    private static int DenseLength(ReadOnlySpan<int> columns)
    {
        if (!Fma.IsSupported || columns.Length < 2 * Width)
            return 0;
        ReadOnlySpan<Vector128<int>> blocks = MemoryMarshal.Cast<int, Vector128<int>>(columns);
        Vector128<int> expected = Vector128.Create(columns[0]) + Vector128.Create(0, 1, 2, 3);
        int count = 0;
        for (; count < blocks.Length && blocks[count] == expected; count++)
            expected += Vector128.Create(Width);
        return Width * count;
    }

    [MethodImpl(Jit.Inline)]
    private static ReadOnlySpan<Vector256<double>> Blocks(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(Jit.Inline)]
    private static void AddProduct(
        ref Vector256<double> head, ref Vector256<double> tail, ref Vector256<double> size, Vector256<double> a, Vector256<double> b)
    {
        Vector256<double> product = a * b;
        Vector256<double> sum = head + product;
        Vector256<double> taken = sum - head;
        tail += head - (sum - taken) + (product - taken) + Fma.MultiplySubtract(a, b, product);
        head = sum;
        size += Vector256.Abs(product);
    }
}
