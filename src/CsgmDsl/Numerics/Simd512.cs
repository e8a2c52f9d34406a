using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Bits = System.Runtime.Intrinsics.Vector512<double>;

namespace CsgmDsl.Numerics;

/// <summary>512-bit vectors. All bits set is a NaN, which is how <see cref="Max"/> and <see cref="Min"/> pass one on.</summary>
internal readonly struct Simd512 : ISimd<Bits>
{
    public static int Count => 8;

    [MethodImpl(Jit.Inline)]
    public static Bits Of(double value) => Vector512.Create(value);

    [MethodImpl(Jit.Inline)]
    public static Bits Load(ref double source, nuint offset) => Vector512.LoadUnsafe(ref source, offset);

    [MethodImpl(Jit.Inline)]
    public static void Store(Bits value, ref double destination, nuint offset) => value.StoreUnsafe(ref destination, offset);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Bits a) => Vector512.Sum(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Add(Bits a, Bits b) => a + b;

    [MethodImpl(Jit.Inline)]
    public static Bits Subtract(Bits a, Bits b) => a - b;

    [MethodImpl(Jit.Inline)]
    public static Bits Negate(Bits a) => -a;

    [MethodImpl(Jit.Inline)]
    public static Bits Multiply(Bits a, Bits b) => a * b;

    [MethodImpl(Jit.Inline)]
    public static Bits Divide(Bits a, Bits b) => a / b;

    [MethodImpl(Jit.Inline)]
    public static Bits MultiplyAdd(Bits a, Bits b, Bits c) => Avx512F.IsSupported
        ? Avx512F.FusedMultiplyAdd(a, b, c)
        : Vector512.Create(
            Simd256.MultiplyAdd(a.GetLower(), b.GetLower(), c.GetLower()),
            Simd256.MultiplyAdd(a.GetUpper(), b.GetUpper(), c.GetUpper()));

    [MethodImpl(Jit.Inline)]
    public static Bits Abs(Bits a) => Vector512.Abs(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Max(Bits a, Bits b) => Select(Vector512.LessThan(a, b), b, a) | ~Vector512.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Min(Bits a, Bits b) => Select(Vector512.LessThan(b, a), b, a) | ~Vector512.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Sqrt(Bits a) => Vector512.Sqrt(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Less(Bits a, Bits b) => Vector512.LessThan(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Equal(Bits a, Bits b) => Vector512.Equals(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Select(Bits mask, Bits a, Bits b) => Vector512.ConditionalSelect(mask, a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Keep(Bits mask, Bits a) => mask & a;

    [MethodImpl(Jit.Inline)]
    public static Bits Drop(Bits mask, Bits a) => Vector512.AndNot(a, mask);

#if NET9_0_OR_GREATER
    [MethodImpl(Jit.Inline)]
    public static Bits Exp(Bits a) => Vector512.Exp(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Log(Bits a) => Vector512.Log(a);
#endif
}
