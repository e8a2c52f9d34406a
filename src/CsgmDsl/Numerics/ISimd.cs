namespace CsgmDsl.Numerics;

/// <summary>The instructions of one vector width. The base library has no public interface that spans the widths.</summary>
internal interface ISimd<T>
    where T : struct
{
    static abstract int Count { get; }

    static abstract T Of(double value);

    static abstract T Load(ref double source, nuint offset);

    static abstract void Store(T value, ref double destination, nuint offset);

    static abstract double Sum(T a);

    static abstract T Add(T a, T b);

    static abstract T Subtract(T a, T b);

    static abstract T Negate(T a);

    static abstract T Multiply(T a, T b);

    static abstract T Divide(T a, T b);

    /// <summary>a·b + c. If the processor fuses them at any width, it must at all: error-free products rely on one rounding.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Max(T a, T b);

    static abstract T Min(T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Less(T a, T b);

    static abstract T Equal(T a, T b);

    static abstract T Select(T mask, T a, T b);

    static abstract T Keep(T mask, T a);

    static abstract T Drop(T mask, T a);

#if NET9_0_OR_GREATER
    static abstract T Exp(T a);

    static abstract T Log(T a);
#endif
}
