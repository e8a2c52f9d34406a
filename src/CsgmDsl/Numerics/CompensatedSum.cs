using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A sum of numbers and products, as accurate as if it were formed in twice the precision (Ogita, Rump and Oishi, 2005).</summary>
internal struct CompensatedSum(double head, double tail)
{
    private double _sum = head;
    private double _error = tail;

    public readonly double Value => double.IsFinite(_sum) ? _sum + _error : _sum;

    /// <summary>What <see cref="Value"/> leaves out of the sum.</summary>
    public readonly double Tail => double.IsFinite(_sum) ? Rounding.SumError(_sum, _error) : 0;

    [MethodImpl(Jit.Inline)]
    public void Add(double term)
    {
        _error += Rounding.SumError(_sum, term);
        _sum += term;
    }

    [MethodImpl(Jit.Inline)]
    public void AddProduct(double a, double b)
    {
        Add(a * b);
        _error += Rounding.ProductError(a, b);
    }
}
