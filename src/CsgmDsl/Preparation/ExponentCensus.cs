using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Preparation;

/// <summary>
/// Tells the typical size of some data from its exponents. Real data holds outliers on both sides, such as 1e-17 for a zero and 1e30 for
/// no limit, so only what lies near the median counts.
/// </summary>
internal sealed class ExponentCensus
{
    /// <summary>A number further than this power of two from the median is an outlier.</summary>
    private const int Range = 24;

    /// <summary>A cost this many powers of two under the largest is negligible.</summary>
    private const int CostRange = 28;

    private const int BinWidth = 4;
    private const int Bias = 1024;

    private readonly int[] _counts = new int[2 * Bias / BinWidth];
    private readonly double[] _totals = new double[2 * Bias / BinWidth];
    private int _first;
    private int _last = -1;

    public int Count { get; private set; }

    /// <summary>The exponent of the lower median, or NaN if nothing has been counted.</summary>
    public double Median
    {
        get
        {
            for (int bin = _first, seen = 0; bin <= _last; bin++)
            {
                if (2 * (seen += _counts[bin]) >= Count)
                    return _totals[bin] / _counts[bin];
            }

            return double.NaN;
        }
    }

    /// <summary>The exponent under which a cost is negligible beside the largest, or −∞.</summary>
    public double Negligible => Count == 0 ? double.NegativeInfinity : (_totals[_last] / _counts[_last]) - CostRange;

    [MethodImpl(Jit.Inline)]
    public static bool IsTypical(double exponent, double median) => Math.Abs(exponent - median) <= Range;

    public void Clear()
    {
        for (int bin = _first; bin <= _last; bin++)
            (_counts[bin], _totals[bin]) = (0, 0);
        (_first, _last, Count) = (_counts.Length, -1, 0);
    }

    /// <summary>
    /// Forgets the costs that are negligible, however many they are. Too large a unit for the objective only takes more iterations,
    /// whereas too small a one ruins them all.
    /// </summary>
    public void DropNegligible()
    {
        for (double least = Negligible; _first < _last && !(_totals[_first] >= least * _counts[_first] && _counts[_first] > 0); _first++)
        {
            Count -= _counts[_first];
            (_counts[_first], _totals[_first]) = (0, 0);
        }
    }

    /// <summary>Counts a number times a power of two, unless it is zero or infinite.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(double number, double shift = 0)
    {
        if (!double.IsNormal(number))
            return;
        double exponent = Rounding.Exponent(number) + shift;
        int bin = Math.Clamp((int)(exponent + Bias) / BinWidth, 0, _counts.Length - 1);
        (_counts[bin], _totals[bin]) = (_counts[bin] + 1, _totals[bin] + exponent);
        (_first, _last, Count) = (Math.Min(_first, bin), Math.Max(_last, bin), Count + 1);
    }

    /// <summary>The geometric mean of what is typical beside <paramref name="median"/>, or NaN if nothing is.</summary>
    public double Mean(double median)
    {
        (double total, int count) = (0, 0);
        for (int bin = _first; bin <= _last; bin++)
        {
            if (_counts[bin] > 0 && IsTypical(_totals[bin] / _counts[bin], median))
                (total, count) = (total + _totals[bin], count + _counts[bin]);
        }

        return Math.Pow(2, total / count);
    }
}
