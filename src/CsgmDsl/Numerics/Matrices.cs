using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CsgmDsl.Numerics;

/// <summary>Products with matrices that are stored by columns.</summary>
internal static class Matrices
{
    /// <summary>target = Σ factors[j]·column j, where the columns are <paramref name="stride"/> apart.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> matrix, int stride, ReadOnlySpan<double> factors)
    {
        target.Clear();
        int j = 0;
        for (; j + 4 <= factors.Length; j += 4)
        {
            if (factors[j] != 0 || factors[j + 1] != 0 || factors[j + 2] != 0 || factors[j + 3] != 0)
                AddFour(target, matrix.Slice(j * stride, (3 * stride) + target.Length), (nuint)stride, factors.Slice(j, 4));
        }

        for (; j < factors.Length; j++)
        {
            if (factors[j] != 0)
                Vectors.AddScaled(target, factors[j], matrix[(j * stride)..]);
        }
    }

    /// <summary>Four columns at a time read and write the target a quarter as often.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddFour(Span<double> target, ReadOnlySpan<double> columns, nuint stride, ReadOnlySpan<double> factors)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double first = ref MemoryMarshal.GetReference(columns);
        ref double second = ref Unsafe.Add(ref first, stride);
        ref double third = ref Unsafe.Add(ref second, stride);
        ref double fourth = ref Unsafe.Add(ref third, stride);
        (Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) = (new(factors[0]), new(factors[1]), new(factors[2]), new(factors[3]));
        nuint length = (nuint)target.Length;
        nuint i = 0;
        for (; i + (nuint)Vector<double>.Count <= length; i += (nuint)Vector<double>.Count)
        {
            Vector<double> sum = (a * Vector.LoadUnsafe(ref first, i)) + (b * Vector.LoadUnsafe(ref second, i))
                + ((c * Vector.LoadUnsafe(ref third, i)) + (d * Vector.LoadUnsafe(ref fourth, i)));
            (Vector.LoadUnsafe(ref to, i) + sum).StoreUnsafe(ref to, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref to, i) += (factors[0] * Unsafe.Add(ref first, i)) + (factors[1] * Unsafe.Add(ref second, i))
                + ((factors[2] * Unsafe.Add(ref third, i)) + (factors[3] * Unsafe.Add(ref fourth, i)));
        }
    }
}
