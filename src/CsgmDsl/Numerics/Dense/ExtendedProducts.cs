using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>
/// Vectorised double-double sums of products, after Ogita, Rump and Oishi (2005). Ranges of rows are widened to whole vectors.
/// </summary>
internal static unsafe class ExtendedProducts<T, TSimd>
    where T : unmanaged
    where TSimd : ISimd<T>
{
    /// <summary>2²⁷ + 1, which splits a double into halves whose products are exact.</summary>
    private const double Splitter = 134217729;

    /// <summary>y −= matrix·factors, for a matrix of <paramref name="depth"/> columns.</summary>
    [MethodImpl(Jit.Wide)]
    public static void Subtract(ExtendedVector y, int from, int to, ExtendedVector matrix, int stride, ExtendedVector factors, int depth)
    {
        for (nint i = from & -TSimd.Count; i < to; i += TSimd.Count)
        {
            T high = *(T*)(y.High + i), low = *(T*)(y.Low + i);
            for (nint k = 0, at = i; k < depth; k++, at += stride)
                SubtractProduct(ref high, ref low, *(T*)(matrix.High + at), *(T*)(matrix.Low + at), TSimd.Of(factors.High[k]), TSimd.Of(factors.Low[k]));
            T sum = TSimd.Add(high, low);
            *(T*)(y.High + i) = sum;
            *(T*)(y.Low + i) = TSimd.Subtract(low, TSimd.Subtract(sum, high));
        }
    }

    /// <summary>start − a·b.</summary>
    [MethodImpl(Jit.Wide)]
    public static DoubleDouble SubtractDot(DoubleDouble start, ExtendedVector a, ExtendedVector b, int from, int to)
    {
        T high = default, low = default;
        for (nint i = from & -TSimd.Count; i < to; i += TSimd.Count)
            SubtractProduct(ref high, ref low, *(T*)(a.High + i), *(T*)(a.Low + i), *(T*)(b.High + i), *(T*)(b.Low + i));
        T highs = high, lows = low;
        for (int lane = 0; lane < TSimd.Count; lane++)
            start -= new DoubleDouble(-((double*)&highs)[lane], -((double*)&lows)[lane]);
        return start;
    }

    [MethodImpl(Jit.Inline)]
    private static void SubtractProduct(ref T high, ref T low, T aHigh, T aLow, T bHigh, T bLow)
    {
        T product = TSimd.Multiply(aHigh, bHigh);
        T error = Simd64.IsFused ? TSimd.MultiplyAdd(aHigh, bHigh, TSimd.Negate(product)) : ProductError(aHigh, bHigh, product);
        error = TSimd.MultiplyAdd(aHigh, bLow, TSimd.MultiplyAdd(aLow, bHigh, error));
        T difference = TSimd.Subtract(high, product), taken = TSimd.Subtract(high, difference);
        T lost = TSimd.Add(TSimd.Subtract(high, TSimd.Add(difference, taken)), TSimd.Subtract(taken, product));
        low = TSimd.Add(low, TSimd.Subtract(lost, error));
        high = difference;
    }

    /// <summary>a·b − product exactly, without a fused multiply-add (Dekker, 1971).</summary>
    [MethodImpl(Jit.Inline)]
    public static T ProductError(T a, T b, T product)
    {
        T aUpper = UpperHalf(a), aLower = TSimd.Subtract(a, aUpper), bUpper = UpperHalf(b), bLower = TSimd.Subtract(b, bUpper);
        T error = TSimd.Subtract(TSimd.Multiply(aUpper, bUpper), product);
        return TSimd.MultiplyAdd(aLower, bLower, TSimd.MultiplyAdd(aLower, bUpper, TSimd.MultiplyAdd(aUpper, bLower, error)));
    }

    [MethodImpl(Jit.Inline)]
    private static T UpperHalf(T a)
    {
        T scaled = TSimd.Multiply(a, TSimd.Of(Splitter));
        return TSimd.Subtract(scaled, TSimd.Subtract(scaled, a));
    }
}
