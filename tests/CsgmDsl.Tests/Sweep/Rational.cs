using System.Numerics;

namespace CsgmDsl.Tests.Sweep;

/// <summary>An exact fraction. It is not reduced: most denominators here are powers of two, of which one divides the other.</summary>
internal readonly struct Rational(BigInteger numerator, BigInteger denominator)
{
    private readonly BigInteger _numerator = numerator;
    private readonly BigInteger _denominator = denominator;

    public int Sign => _numerator.Sign;

    public static implicit operator Rational(double value)
    {
        if (value == Math.Floor(value))
            return new(new BigInteger(value), 1);
        int shift = 52 - Math.ILogB(value);
        long digits = (long)Math.ScaleB(value, shift);
        int zeros = BitOperations.TrailingZeroCount(digits);
        return new(digits >> zeros, BigInteger.One << (shift - zeros));
    }

    public static Rational operator -(Rational a) => new(-a._numerator, a._denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) => new(a._numerator * b._numerator, a._denominator * b._denominator);

    public static Rational operator +(Rational a, Rational b)
    {
        if (a._denominator < b._denominator)
            (a, b) = (b, a);
        BigInteger factor = BigInteger.DivRem(a._denominator, b._denominator, out BigInteger remainder);
        return remainder.IsZero
            ? new(a._numerator + (b._numerator * factor), a._denominator)
            : new((a._numerator * b._denominator) + (b._numerator * a._denominator), a._denominator * b._denominator);
    }

    public static Rational Dot(double[] a, IReadOnlyList<Rational> x)
    {
        Rational sum = 0;
        for (int j = 0; j < a.Length; j++)
            sum = a[j] == 0 ? sum : sum + (a[j] * x[j]);
        return sum;
    }

    public static Rational[] Of(double[] x) => Array.ConvertAll(x, value => (Rational)value);

    /// <summary>One of the two nearest doubles.</summary>
    public double Rounded()
    {
        int shift = 62 - (int)(_numerator.GetBitLength() - _denominator.GetBitLength());
        BigInteger digits = shift >= 0 ? (_numerator << shift) / _denominator : _numerator / (_denominator << -shift);
        return Math.ScaleB((double)(Int128)digits, -shift);
    }

    /// <summary>The double that equals this, or NaN if there is none.</summary>
    public double Exactly() => Rounded() is double rounded && double.IsFinite(rounded) && (this - rounded).Sign == 0 ? rounded : double.NaN;
}
