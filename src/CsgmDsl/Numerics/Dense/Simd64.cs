using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CsgmDsl.Numerics.Dense;

/// <summary>One number at a time, for hardware without vectors. A mask is 1 or 0.</summary>
internal readonly struct Simd64 : ISimd<double>
{
    public static int Count => 1;

    /// <summary>Whether the multiply-add of every width rounds only once.</summary>
    public static bool IsFused => Fma.IsSupported || AdvSimd.Arm64.IsSupported;

    public static double Of(double value) => value;

    public static double Load(ref double source, nuint offset) => Unsafe.Add(ref source, offset);

    public static void Store(double value, ref double destination, nuint offset) => Unsafe.Add(ref destination, offset) = value;

    public static double Sum(double a) => a;

    public static double Add(double a, double b) => a + b;

    public static double Subtract(double a, double b) => a - b;

    public static double Negate(double a) => -a;

    public static double Multiply(double a, double b) => a * b;

    public static double Divide(double a, double b) => a / b;

    [MethodImpl(Jit.Inline)]
    public static double MultiplyAdd(double a, double b, double c) => IsFused ? Math.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    public static double Abs(double a) => Math.Abs(a);

    public static double Max(double a, double b) => Math.Max(a, b);

    public static double Min(double a, double b) => Math.Min(a, b);

    public static double Sqrt(double a) => Math.Sqrt(a);

    public static double Less(double a, double b) => a < b ? 1 : 0;

    public static double Equal(double a, double b) => a == b ? 1 : 0;

    public static double Select(double mask, double a, double b) => mask != 0 ? a : b;

    public static double Keep(double mask, double a) => Select(mask, a, 0);

    public static double Drop(double mask, double a) => Select(mask, 0, a);

#if NET9_0_OR_GREATER
    public static double Exp(double a) => Math.Exp(a);

    public static double Log(double a) => Math.Log(a);
#endif
}
