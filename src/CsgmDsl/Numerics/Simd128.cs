using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Bits = System.Runtime.Intrinsics.Vector128<double>;

namespace CsgmDsl.Numerics;

/// <summary>128-bit vectors. All bits set is a NaN, which is how <see cref="Max"/> and <see cref="Min"/> pass one on.</summary>
internal readonly struct Simd128 : ISimd<Bits>
{
    public static int Count => 2;

    [MethodImpl(Jit.Inline)]
    public static Bits Of(double value) => Vector128.Create(value);

    [MethodImpl(Jit.Inline)]
    public static Bits Load(ref double source, nuint offset) => Vector128.LoadUnsafe(ref source, offset);

    [MethodImpl(Jit.Inline)]
    public static void Store(Bits value, ref double destination, nuint offset) => value.StoreUnsafe(ref destination, offset);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Bits a) => Vector128.Sum(a);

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
    public static Bits MultiplyAdd(Bits a, Bits b, Bits c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c) : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplyAdd(c, a, b) : (a * b) + c;

    [MethodImpl(Jit.Inline)]
    public static Bits Abs(Bits a) => Vector128.Abs(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Max(Bits a, Bits b) => Select(Vector128.LessThan(a, b), b, a) | ~Vector128.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Min(Bits a, Bits b) => Select(Vector128.LessThan(b, a), b, a) | ~Vector128.Equals(b, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Sqrt(Bits a) => Vector128.Sqrt(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Less(Bits a, Bits b) => Vector128.LessThan(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Equal(Bits a, Bits b) => Vector128.Equals(a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Select(Bits mask, Bits a, Bits b) => Vector128.ConditionalSelect(mask, a, b);

    [MethodImpl(Jit.Inline)]
    public static Bits Keep(Bits mask, Bits a) => mask & a;

    [MethodImpl(Jit.Inline)]
    public static Bits Drop(Bits mask, Bits a) => Vector128.AndNot(a, mask);

#if NET9_0_OR_GREATER
    [MethodImpl(Jit.Inline)]
    public static Bits Exp(Bits a) => Vector128.Exp(a);

    [MethodImpl(Jit.Inline)]
    public static Bits Log(Bits a) => Vector128.Log(a);
#endif
}
