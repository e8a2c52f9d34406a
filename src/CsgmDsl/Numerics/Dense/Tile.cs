using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>The register-blocked product: three vectors of rows by four columns, which takes sixteen registers.</summary>
internal static unsafe class Tile<T, TSimd>
    where T : unmanaged
    where TSimd : ISimd<T>
{
    public const int Columns = 4;

    public static int Rows
    {
        [MethodImpl(Jit.Inline)]
        get => 3 * TSimd.Count;
    }

    /// <summary>
    /// product = a·bᵀ. Each of the <paramref name="depth"/> steps reads three vectors of a and four adjacent numbers of b.
    /// The third vector is skipped if it lies past <paramref name="rows"/>.
    /// </summary>
    [MethodImpl(Jit.Wide | MethodImplOptions.NoInlining)]
    public static void Multiply(T* product, int rows, int depth, T* a, double* b, nint stride)
    {
        T c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        T c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        T* end = a + (3 * depth);
        if (rows > 2 * TSimd.Count)
        {
            for (; a < end; a += 3, b += stride)
            {
                T a0 = a[0], a1 = a[1], a2 = a[2], factor = TSimd.Of(b[0]);
                c00 = TSimd.MultiplyAdd(a0, factor, c00);
                c01 = TSimd.MultiplyAdd(a1, factor, c01);
                c02 = TSimd.MultiplyAdd(a2, factor, c02);
                factor = TSimd.Of(b[1]);
                c10 = TSimd.MultiplyAdd(a0, factor, c10);
                c11 = TSimd.MultiplyAdd(a1, factor, c11);
                c12 = TSimd.MultiplyAdd(a2, factor, c12);
                factor = TSimd.Of(b[2]);
                c20 = TSimd.MultiplyAdd(a0, factor, c20);
                c21 = TSimd.MultiplyAdd(a1, factor, c21);
                c22 = TSimd.MultiplyAdd(a2, factor, c22);
                factor = TSimd.Of(b[3]);
                c30 = TSimd.MultiplyAdd(a0, factor, c30);
                c31 = TSimd.MultiplyAdd(a1, factor, c31);
                c32 = TSimd.MultiplyAdd(a2, factor, c32);
            }
        }
        else
        {
            for (; a < end; a += 3, b += stride)
            {
                T a0 = a[0], a1 = a[1], factor = TSimd.Of(b[0]);
                c00 = TSimd.MultiplyAdd(a0, factor, c00);
                c01 = TSimd.MultiplyAdd(a1, factor, c01);
                factor = TSimd.Of(b[1]);
                c10 = TSimd.MultiplyAdd(a0, factor, c10);
                c11 = TSimd.MultiplyAdd(a1, factor, c11);
                factor = TSimd.Of(b[2]);
                c20 = TSimd.MultiplyAdd(a0, factor, c20);
                c21 = TSimd.MultiplyAdd(a1, factor, c21);
                factor = TSimd.Of(b[3]);
                c30 = TSimd.MultiplyAdd(a0, factor, c30);
                c31 = TSimd.MultiplyAdd(a1, factor, c31);
            }
        }

        (product[0], product[1], product[2]) = (c00, c01, c02);
        (product[3], product[4], product[5]) = (c10, c11, c12);
        (product[6], product[7], product[8]) = (c20, c21, c22);
        (product[9], product[10], product[11]) = (c30, c31, c32);
    }
}
