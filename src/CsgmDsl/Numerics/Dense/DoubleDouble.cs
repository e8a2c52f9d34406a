using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>The unevaluated sum of two doubles, which carries about 31 digits (Dekker, 1971).</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct DoubleDouble(double high, double low)
{
    public readonly double High = high;
    public readonly double Low = low;

    [MethodImpl(Jit.Inline)]
    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    [MethodImpl(Jit.Inline)]
    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High;
        return Normalised(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + ((a.High * b.Low) + (a.Low * b.High)));
    }

    /// <summary>The error is about 2⁻¹⁰⁴ times the larger operand, which is all that a backward error analysis needs.</summary>
    [MethodImpl(Jit.Inline)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b)
    {
        double difference = a.High - b.High;
        double taken = a.High - difference;
        return Normalised(difference, (a.High - (difference + taken)) + (taken - b.High) + (a.Low - b.Low));
    }

    [MethodImpl(Jit.Inline)]
    public DoubleDouble Reciprocal()
    {
        double guess = 1 / High;
        return Normalised(guess, guess * (Math.FusedMultiplyAdd(-High, guess, 1) - (Low * guess)));
    }

    [MethodImpl(Jit.Inline)]
    private static DoubleDouble Normalised(double large, double small)
    {
        double sum = large + small;
        return new(sum, small - (sum - large));
    }
}
