using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Facts about double precision.</summary>
internal static class Rounding
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The relative error of factoring or evaluating a quadratic form. In long sums, errors cancel and stop adding up.</summary>
    public static double OfQuadraticForm(int unknowns) => 8 * Epsilon * Math.Min(unknowns, 1000);

    /// <summary>The power of two of a normal number, read straight from its bits.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Exponent(double value) => (int)((BitConverter.DoubleToInt64Bits(value) >> 52) & 0x7FF) - 1023;

    /// <summary>The exact sum less the rounded one (Knuth's two-sum).</summary>
    [MethodImpl(Jit.Inline)]
    public static double SumError(double a, double b)
    {
        double sum = a + b;
        double taken = sum - a;
        return a - (sum - taken) + (b - taken);
    }

    /// <summary>The exact product less the rounded one.</summary>
    [MethodImpl(Jit.Inline)]
    public static double ProductError(double a, double b) => Math.FusedMultiplyAdd(a, b, -(a * b));

    /// <summary>ln(1 + a). The quotient cancels the error made in forming 1 + a.</summary>
    public static double LogOnePlus(double a)
    {
        double sum = 1 + a;
        return sum == 1 || double.IsPositiveInfinity(sum) ? a : Math.Log(sum) * (a / (sum - 1));
    }
}
