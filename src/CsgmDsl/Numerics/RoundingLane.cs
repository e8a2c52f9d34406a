using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>
/// One row's value together with the size of the numbers that went into it. Running a kernel on this lane is a first-order
/// running error analysis: rounding could move the value by about ε·<see cref="Magnitude"/>, and did move it by at most
/// <see cref="Error"/>.
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct RoundingLane(double value, double magnitude, double error) : ILanes<RoundingLane>
{
    /// <summary>First order holds while an operand's rounding is under a thousandth of the length over which the slope changes.</summary>
    private const double MaxCancellation = 1e-3 / Rounding.Epsilon;

    /// <summary>For a value whose roundings were not followed, so that all that could occur is taken to have.</summary>
    public RoundingLane(double value, double magnitude)
        : this(value, magnitude, Rounding.Epsilon * magnitude)
    {
    }

    public static int Count => 1;

    public static RoundingLane Zero => default;

    public double Value { get; } = value;

    public double Magnitude { get; } = magnitude;

    /// <summary>Zero where every operation was exact. Sums and products give their own error, and a library function one unit.</summary>
    public double Error { get; } = error;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Of(double value) => new(value, Math.Abs(value), 0);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Load(ref double source) => Of(source);

    [MethodImpl(Jit.Inline)]
    public static void Store(RoundingLane value, ref double destination) => destination = value.Value;

    /// <summary>In place of a subgradient, this lane gathers the sizes of the subgradient's terms.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddProduct(RoundingLane a, RoundingLane b, ref double sums) => sums += Math.Abs(a.Value * b.Value);

    [MethodImpl(Jit.Inline)]
    public static double Sum(RoundingLane value) => value.Value;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator +(RoundingLane a, RoundingLane b) =>
        new(a.Value + b.Value, a.Magnitude + b.Magnitude, a.Error + b.Error + Math.Abs(Rounding.SumError(a.Value, b.Value)));

    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator -(RoundingLane a, RoundingLane b) => a + -b;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator -(RoundingLane a) => new(-a.Value, a.Magnitude, a.Error);

    /// <summary>
    /// Each factor passes on its cancellation, that is its magnitude less its size. The last term matters when both are zero.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator *(RoundingLane a, RoundingLane b)
    {
        (double sizeA, double sizeB) = (Math.Abs(a.Value), Math.Abs(b.Value));
        double magnitude = (a.Magnitude * sizeB) + (sizeA * (b.Magnitude - sizeB)) + (Rounding.Epsilon * a.Magnitude * b.Magnitude);
        double inherited = (a.Error * (sizeB + b.Error)) + (sizeA * b.Error);
        return new(a.Value * b.Value, magnitude, inherited + Math.Abs(Rounding.ProductError(a.Value, b.Value)));
    }

    /// <summary>The divisor passes on its cancellation, of which data has none.</summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator /(RoundingLane a, RoundingLane b)
    {
        double quotient = a.Value / b.Value;
        double magnitude = a.Magnitude + (Math.Abs(quotient) * (b.Resolved(b.Value) - Math.Abs(b.Value)));
        double error = a.Error + (Math.Abs(quotient) * b.Error) + Math.Abs(Math.FusedMultiplyAdd(quotient, b.Value, -a.Value));
        return new(quotient, magnitude / Math.Abs(b.Value), error / Math.Abs(b.Value));
    }

    [MethodImpl(Jit.Inline)]
    public static RoundingLane MultiplyAdd(RoundingLane a, RoundingLane b, RoundingLane c) => (a * b) + c;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Abs(RoundingLane a) => new(Math.Abs(a.Value), a.Magnitude, a.Error);

    /// <summary>The loser's rounding counts only as far as it could have made it win. Of equals, the cleaner one wins.</summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane Max(RoundingLane a, RoundingLane b)
    {
        if (a.Value < b.Value || double.IsNaN(b.Value) || (a.Value == b.Value && b.Magnitude < a.Magnitude))
            (a, b) = (b, a);
        double overtaking = b.Error - (a.Value - b.Value);
        return new(a.Value, a.Magnitude, overtaking > a.Error ? overtaking : a.Error);
    }

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Min(RoundingLane a, RoundingLane b) => -Max(-a, -b);

    public static RoundingLane Sqrt(RoundingLane a)
    {
        double root = Math.Sqrt(a.Value);
        if (a.Magnitude == 0)
            return default;
        double error = a.Error + Math.Abs(Math.FusedMultiplyAdd(root, root, -a.Value));
        double magnitude = root + (a.Magnitude / (root + Math.Sqrt(a.Value + (Rounding.Epsilon * a.Magnitude))));
        return new(root, magnitude, error == 0 ? 0 : error / Math.Sqrt(a.Value + error));
    }

    public static RoundingLane Exp(RoundingLane a)
    {
        double power = Math.Exp(a.Value);
        return power == 0 ? default : new(power, power * (1 + a.Resolved(1)), power * (Rounding.Epsilon + a.Error));
    }

    public static RoundingLane Log(RoundingLane a)
    {
        double log = Math.Log(a.Value);
        return Through(a, a.Resolved(a.Value), log, 1 / a.Value);
    }

    public static RoundingLane LogOnePlus(RoundingLane a)
    {
        double log = Rounding.LogOnePlus(a.Value);
        return Through(a, a.Resolved(1 + a.Value), log, 1 / (1 + a.Value));
    }

    public static RoundingLane Pow(RoundingLane a, double exponent)
    {
        double power = Math.Pow(a.Value, exponent);
        double slope = exponent * Math.Pow(Math.Abs(a.Value) + (Rounding.Epsilon * a.Magnitude), exponent - 1);
        double magnitude = exponent < 0 ? a.Resolved(a.Value) : a.Magnitude;
        return a.Magnitude == 0 || double.IsInfinity(exponent) ? Of(power) : Through(a, magnitude, power, Math.Abs(slope));
    }

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Less(RoundingLane a, RoundingLane b) => new(a.Value < b.Value ? 1 : 0, 0, 0);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Equal(RoundingLane a, RoundingLane b) => new(a.Value == b.Value ? 1 : 0, 0, 0);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Select(RoundingLane mask, RoundingLane a, RoundingLane b) => mask.Value != 0 ? a : b;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Keep(RoundingLane mask, RoundingLane a) => mask.Value != 0 ? a : default;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Drop(RoundingLane mask, RoundingLane a) => mask.Value != 0 ? default : a;

    /// <summary>
    /// A library function's <paramref name="result"/> at a, where the size of its derivative is <paramref name="slope"/>.
    /// </summary>
    private static RoundingLane Through(RoundingLane a, double magnitude, double result, double slope) =>
        new(result, Math.Abs(result) + (slope * magnitude), (Rounding.Epsilon * Math.Abs(result)) + (slope * a.Error));

    /// <summary>
    /// The magnitude of the operand of a function whose slope changes over <paramref name="length"/>, as far as first order holds.
    /// Within rounding of a pole, the slope would otherwise pass off any rise as rounding.
    /// </summary>
    private double Resolved(double length) => Math.Min(Magnitude, MaxCancellation * Math.Abs(length));
}
