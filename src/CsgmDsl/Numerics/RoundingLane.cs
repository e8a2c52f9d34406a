using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>
/// One row's value together with the size of the numbers that went into it. Running a kernel on this lane is a
/// first-order running error analysis: rounding leaves the value uncertain by about ε times <see cref="Magnitude"/>.
/// </summary>
[method: MethodImpl(Jit.Inline)]
internal readonly struct RoundingLane(double value, double magnitude) : ILanes<RoundingLane>
{
    public static int Count => 1;

    public static RoundingLane Zero => default;

    public double Value { get; } = value;

    public double Magnitude { get; } = magnitude;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Of(double value) => new(value, Math.Abs(value));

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
    public static RoundingLane operator +(RoundingLane a, RoundingLane b) => new(a.Value + b.Value, a.Magnitude + b.Magnitude);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator -(RoundingLane a, RoundingLane b) => new(a.Value - b.Value, a.Magnitude + b.Magnitude);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator -(RoundingLane a) => new(-a.Value, a.Magnitude);

    /// <summary>Each factor passes on its cancellation, that is its magnitude less its size. The last term matters when both are zero.</summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator *(RoundingLane a, RoundingLane b) => new(
        a.Value * b.Value,
        (a.Magnitude * Math.Abs(b.Value)) + (Math.Abs(a.Value) * (b.Magnitude - Math.Abs(b.Value))) + (Rounding.Epsilon * a.Magnitude * b.Magnitude));

    /// <summary>The divisor passes on its cancellation, of which data has none.</summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane operator /(RoundingLane a, RoundingLane b)
    {
        double quotient = a.Value / b.Value;
        return new(quotient, (a.Magnitude + (Math.Abs(quotient) * (b.Magnitude - Math.Abs(b.Value)))) / Math.Abs(b.Value));
    }

    [MethodImpl(Jit.Inline)]
    public static RoundingLane MultiplyAdd(RoundingLane a, RoundingLane b, RoundingLane c) => (a * b) + c;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Abs(RoundingLane a) => new(Math.Abs(a.Value), a.Magnitude);

    /// <summary>The loser's rounding reaches neither the value nor the cut, however large the loser is. Of equals, the cleaner one wins.</summary>
    [MethodImpl(Jit.Inline)]
    public static RoundingLane Max(RoundingLane a, RoundingLane b) =>
        a.Value < b.Value || double.IsNaN(b.Value) || (a.Value == b.Value && b.Magnitude < a.Magnitude) ? b : a;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Min(RoundingLane a, RoundingLane b) => -Max(-a, -b);

    public static RoundingLane Sqrt(RoundingLane a)
    {
        double root = Math.Sqrt(a.Value);
        return a.Magnitude == 0 ? default : new(root, root + (a.Magnitude / (root + Math.Sqrt(a.Value + (Rounding.Epsilon * a.Magnitude)))));
    }

    public static RoundingLane Exp(RoundingLane a)
    {
        double power = Math.Exp(a.Value);
        return power == 0 ? default : new(power, power * (1 + a.Magnitude));
    }

    public static RoundingLane Log(RoundingLane a)
    {
        double log = Math.Log(a.Value);
        return new(log, Math.Abs(log) + (a.Magnitude / a.Value));
    }

    public static RoundingLane LogOnePlus(RoundingLane a)
    {
        double log = Rounding.LogOnePlus(a.Value);
        return new(log, Math.Abs(log) + (a.Magnitude / (1 + a.Value)));
    }

    public static RoundingLane Pow(RoundingLane a, double exponent)
    {
        double power = Math.Pow(a.Value, exponent);
        double slope = exponent * Math.Pow(Math.Abs(a.Value) + (Rounding.Epsilon * a.Magnitude), exponent - 1);
        return a.Magnitude == 0 || double.IsInfinity(exponent) ? Of(power) : new(power, Math.Abs(power) + (Math.Abs(slope) * a.Magnitude));
    }

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Less(RoundingLane a, RoundingLane b) => new(a.Value < b.Value ? 1 : 0, 0);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Equal(RoundingLane a, RoundingLane b) => new(a.Value == b.Value ? 1 : 0, 0);

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Select(RoundingLane mask, RoundingLane a, RoundingLane b) => mask.Value != 0 ? a : b;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Keep(RoundingLane mask, RoundingLane a) => mask.Value != 0 ? a : default;

    [MethodImpl(Jit.Inline)]
    public static RoundingLane Drop(RoundingLane mask, RoundingLane a) => mask.Value != 0 ? default : a;
}
