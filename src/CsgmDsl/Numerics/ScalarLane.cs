using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A block of one row. A mask is 1 or 0.</summary>
internal readonly struct ScalarLane(double value) : ILanes<ScalarLane>
{
    private readonly double _value = value;

    public static int Count => 1;

    public static ScalarLane Zero => default;

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Of(double value) => new(value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Load(ref double source) => new(source);

    [MethodImpl(Jit.Inline)]
    public static void Store(ScalarLane value, ref double destination) => destination = value._value;

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ScalarLane a, ScalarLane b, ref double sums) => sums += a._value * b._value;

    [MethodImpl(Jit.Inline)]
    public static double Sum(ScalarLane value) => value._value;

    [MethodImpl(Jit.Inline)]
    public static ScalarLane operator +(ScalarLane a, ScalarLane b) => new(a._value + b._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane operator -(ScalarLane a, ScalarLane b) => new(a._value - b._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane operator -(ScalarLane a) => new(-a._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane operator *(ScalarLane a, ScalarLane b) => new(a._value * b._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane operator /(ScalarLane a, ScalarLane b) => new(a._value / b._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane MultiplyAdd(ScalarLane a, ScalarLane b, ScalarLane c) => new((a._value * b._value) + c._value);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Abs(ScalarLane a) => new(Math.Abs(a._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Max(ScalarLane a, ScalarLane b) => new(Math.Max(a._value, b._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Min(ScalarLane a, ScalarLane b) => new(Math.Min(a._value, b._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Sqrt(ScalarLane a) => new(Math.Sqrt(a._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Exp(ScalarLane a) => new(Math.Exp(a._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Log(ScalarLane a) => new(Math.Log(a._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane LogOnePlus(ScalarLane a) => new(Rounding.LogOnePlus(a._value));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Pow(ScalarLane a, double exponent) => new(Math.Pow(a._value, exponent));

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Less(ScalarLane a, ScalarLane b) => new(a._value < b._value ? 1 : 0);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Equal(ScalarLane a, ScalarLane b) => new(a._value == b._value ? 1 : 0);

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Select(ScalarLane mask, ScalarLane a, ScalarLane b) => mask._value != 0 ? a : b;

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Keep(ScalarLane mask, ScalarLane a) => mask._value != 0 ? a : default;

    [MethodImpl(Jit.Inline)]
    public static ScalarLane Drop(ScalarLane mask, ScalarLane a) => mask._value != 0 ? default : a;
}
