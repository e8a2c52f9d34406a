using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Bits = System.Runtime.Intrinsics.Vector256<double>;

namespace CsgmDsl.Numerics;

/// <summary>256-bit vectors. All bits set is a NaN, which is how <see cref="Max"/> and <see cref="Min"/> pass one on.</summary>
internal readonly struct Simd256 : ISimd<Bits>
{
    public static int Count => 4;

    [MethodImpl(Jit.Inline)]
    public static Bits Of(double value) => Vector256.Create(value);

    [MethodImpl(Jit.Inline)]
    public static Bits Load(ref double source, nuint offset) => Vector256.LoadUnsafe(ref source, offset);

    [MethodImpl(Jit.Inline)]
    public static void Store(Bits value, ref double destination, nuint offset) => value.StoreUnsafe(ref destination, offset);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Bits a) => Vector256.Sum(a);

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
    public static Bits MultiplyAdd(Bits a, Bits b, Bits c) => Fma.IsSupported
        ? Fma.MultiplyAdd(a, b, c)
        : Vector256.Create(
            Simd128.MultiplyAdd(a.GetLower(), b.GetLower(), c.GetLower()),
            Simd128.MultiplyAdd(a.GetUpper(), b.GetUpper(), c.GetUpper()));

    [MethodImpl(Jit.Inline)]
    public static Bits Abs(Bits a) => Vector256.Abs(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Max(Bits a, Bits b) => Select(Vector256.LessThan(a, b), b, a) | ~Vector256.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Min(Bits a, Bits b) => Select(Vector256.LessThan(b, a), b, a) | ~Vector256.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Sqrt(Bits a) => Vector256.Sqrt(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Less(Bits a, Bits b) => Vector256.LessThan(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Equal(Bits a, Bits b) => Vector256.Equals(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Select(Bits mask, Bits a, Bits b) => Vector256.ConditionalSelect(mask, a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Keep(Bits mask, Bits a) => mask & a;

    [MethodImpl(Jit.Inline)]
    public static Bits Drop(Bits mask, Bits a) => Vector256.AndNot(a, mask);

#if NET9_0_OR_GREATER
    [MethodImpl(Jit.Inline)]
    public static Bits Exp(Bits a) => Vector256.Exp(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Log(Bits a) => Vector256.Log(a);
#endif
}
