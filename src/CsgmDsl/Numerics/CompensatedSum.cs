using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>A sum of numbers and products, as accurate as if it were formed in twice the precision (Ogita, Rump and Oishi, 2005).</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _error;

    public readonly double Value => double.IsFinite(_sum) ? _sum + _error : _sum;

    [MethodImpl(Jit.Inline)]
    public void Add(double term)
    {
        double sum = _sum + term;
        double taken = sum - _sum;
        _error += _sum - (sum - taken) + (term - taken);
        _sum = sum;
    }

    [MethodImpl(Jit.Inline)]
    public void AddProduct(double a, double b)
    {
        double product = a * b;
        Add(product);
        _error += Math.FusedMultiplyAdd(a, b, -product);
    }
}
