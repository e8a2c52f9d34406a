using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// How steep the objective has been along each variable. That tells a slope that is small from one that is only rounding.
/// </summary>
internal sealed class SlopeRecord
{
    private double[] _largest = [];
    private double[] _overshot = [];
    private double[] _costs = [];
    private int _dimension;

    /// <summary>The largest size that each element of the subgradient has had, leaving out overshoots to above the start.</summary>
    public ReadOnlySpan<double> Largest => _largest.AsSpan(0, _dimension);

    /// <summary>The same with the overshoots.</summary>
    public ReadOnlySpan<double> WithOvershoots
    {
        get
        {
            Vectors.KeepLargestSizes(_overshot.AsSpan(0, _dimension), Largest);
            return _overshot.AsSpan(0, _dimension);
        }
    }

    /// <summary>For each variable, the sum of the sizes of the plain linear costs on it, as far as the scaling has seen them.</summary>
    public Span<double> Costs => _costs.AsSpan(0, _dimension);

    public void Reset(int dimension)
    {
        _dimension = dimension;
        Arrays.Cleared(ref _largest, dimension);
        Arrays.Cleared(ref _overshot, dimension);
        Arrays.Cleared(ref _costs, dimension);
    }

    public void Note(ReadOnlySpan<double> gradient, bool overshot) =>
        Vectors.KeepLargestSizes((overshot ? _overshot : _largest).AsSpan(0, _dimension), gradient);

    /// <summary>
    /// Where the linear costs cancel the other terms' slopes, what is left is rounding, and following it would lead on for ever.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void FlushIfCancelled(Span<double> gradient)
    {
        for (int j = 0; j < gradient.Length; j++)
        {
            if (Math.Abs(gradient[j]) > Tolerances.SlopeShare * _costs[j])
                return;
        }

        gradient.Clear();
    }
}
