using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics.Dense;

/// <summary>Double-double numbers, with the high and the low parts in separate arrays so that they load as vectors.</summary>
[method: MethodImpl(Jit.Inline)]
internal readonly unsafe struct ExtendedVector(double* high, double* low)
{
    public readonly double* High = high;
    public readonly double* Low = low;

    public DoubleDouble this[nint index]
    {
        [MethodImpl(Jit.Inline)]
        get => new(High[index], Low[index]);
        [MethodImpl(Jit.Inline)]
        set => (High[index], Low[index]) = (value.High, value.Low);
    }

    [MethodImpl(Jit.Inline)]
    public ExtendedVector From(nint index) => new(High + index, Low + index);

    public void Clear(int from, int to)
    {
        new Span<double>(High + from, to - from).Clear();
        new Span<double>(Low + from, to - from).Clear();
    }
}
