global using Lanes128 = CsgmDsl.Numerics.VectorPair<System.Runtime.Intrinsics.Vector128<double>, CsgmDsl.Numerics.Simd128>;
global using Lanes256 = CsgmDsl.Numerics.VectorPair<System.Runtime.Intrinsics.Vector256<double>, CsgmDsl.Numerics.Simd256>;
global using Lanes512 = CsgmDsl.Numerics.VectorPair<System.Runtime.Intrinsics.Vector512<double>, CsgmDsl.Numerics.Simd512>;
using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>
/// A block of two hardware vectors of rows. Both halves share each broadcast of a variable and each update of a
/// running sum, which is most of the memory traffic of a kernel that runs in cache.
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct VectorPair<T, TSimd>(T low, T high) : ILanes<VectorPair<T, TSimd>>
    where T : struct
    where TSimd : struct, ISimd<T>
{
    private readonly T _low = low;
    private readonly T _high = high;

    public static int Count
    {
        [MethodImpl(Jit.Inline)]
        get => 2 * TSimd.Count;
    }

    public static VectorPair<T, TSimd> Zero
    {
        [MethodImpl(Jit.Inline)]
        get => new(default, default);
    }

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Of(double value)
    {
        T all = TSimd.Of(value);
        return new(all, all);
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(VectorPair<T, TSimd> value, ref double destination)
    {
        TSimd.Store(value._low, ref destination, 0);
        TSimd.Store(value._high, ref destination, (nuint)TSimd.Count);
    }

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Load(ref double source) => new(TSimd.Load(ref source, 0), TSimd.Load(ref source, (nuint)TSimd.Count));

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b, ref double sums) =>
        TSimd.Store(TSimd.MultiplyAdd(a._high, b._high, TSimd.MultiplyAdd(a._low, b._low, TSimd.Load(ref sums, 0))), ref sums, 0);

    [MethodImpl(Jit.Inline)]
    public static double Sum(VectorPair<T, TSimd> value) => TSimd.Sum(TSimd.Add(value._low, value._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> operator +(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Add(a._low, b._low), TSimd.Add(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> operator -(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Subtract(a._low, b._low), TSimd.Subtract(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> operator -(VectorPair<T, TSimd> a) => new(TSimd.Negate(a._low), TSimd.Negate(a._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> operator *(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Multiply(a._low, b._low), TSimd.Multiply(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> operator /(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Divide(a._low, b._low), TSimd.Divide(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> MultiplyAdd(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b, VectorPair<T, TSimd> c) =>
        new(TSimd.MultiplyAdd(a._low, b._low, c._low), TSimd.MultiplyAdd(a._high, b._high, c._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Abs(VectorPair<T, TSimd> a) => new(TSimd.Abs(a._low), TSimd.Abs(a._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Max(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Max(a._low, b._low), TSimd.Max(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Min(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Min(a._low, b._low), TSimd.Min(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Sqrt(VectorPair<T, TSimd> a) => new(TSimd.Sqrt(a._low), TSimd.Sqrt(a._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Less(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Less(a._low, b._low), TSimd.Less(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Equal(VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Equal(a._low, b._low), TSimd.Equal(a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Select(VectorPair<T, TSimd> mask, VectorPair<T, TSimd> a, VectorPair<T, TSimd> b) =>
        new(TSimd.Select(mask._low, a._low, b._low), TSimd.Select(mask._high, a._high, b._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Keep(VectorPair<T, TSimd> mask, VectorPair<T, TSimd> a) =>
        new(TSimd.Keep(mask._low, a._low), TSimd.Keep(mask._high, a._high));

    [MethodImpl(Jit.Inline)]
    public static VectorPair<T, TSimd> Drop(VectorPair<T, TSimd> mask, VectorPair<T, TSimd> a) =>
        new(TSimd.Drop(mask._low, a._low), TSimd.Drop(mask._high, a._high));

#if NET9_0_OR_GREATER
    public static VectorPair<T, TSimd> Exp(VectorPair<T, TSimd> a) => new(TSimd.Exp(a._low), TSimd.Exp(a._high));

    public static VectorPair<T, TSimd> Log(VectorPair<T, TSimd> a) => new(TSimd.Log(a._low), TSimd.Log(a._high));
#else
    public static VectorPair<T, TSimd> Exp(VectorPair<T, TSimd> a) => EachLane(a, 0, static (lane, _) => Math.Exp(lane));
#endif

    public static VectorPair<T, TSimd> LogOnePlus(VectorPair<T, TSimd> a) => EachLane(a, 0, static (lane, _) => Rounding.LogOnePlus(lane));

    public static VectorPair<T, TSimd> Pow(VectorPair<T, TSimd> a, double exponent) => EachLane(a, exponent, Math.Pow);

    private static VectorPair<T, TSimd> EachLane(VectorPair<T, TSimd> a, double argument, Func<double, double, double> function)
    {
        LaneBuffer lanes = default;
        Store(a, ref lanes[0]);
        for (int lane = 0; lane < Count; lane++)
            lanes[lane] = function(lanes[lane], argument);
        return Load(ref lanes[0]);
    }
}
