using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>The method of multipliers, with the multipliers moved at every evaluation.</summary>
/// <remarks>
/// A piece e of weight w has the slope u = λ + ρ·w·(w·e), which for an inequality has a margin added to w·e and is cut off at zero.
/// λ then moves halfway to u. The margin aims inside, so that points are feasible before λ has quite settled.
/// </remarks>
internal sealed class AugmentedLagrangian
{
    private double[] _multipliers = [];
    private double[] _marked = [];
    private int _count;

    /// <summary>ρ, the penalty parameter.</summary>
    public double Penalty { get; set; }

    public double Margin { get; set; }

    /// <summary>The largest weighted violation of an inequality since this was last cleared.</summary>
    public double Excess { get; set; }

    public void Reset(int count)
    {
        Arrays.Cleared(ref _multipliers, count);
        Arrays.Cleared(ref _marked, count);
        (_count, Margin, Excess) = (count, 0, 0);
    }

    /// <summary>Returns the slope of a row, and moves its multiplier.</summary>
    [MethodImpl(Jit.Inline)]
    public double Slope(int row, double piece, double weight, bool equality)
    {
        piece *= weight;
        double slope = _multipliers[row] + (Penalty * weight * (equality ? piece : piece + Margin));
        if (!equality)
            (slope, Excess) = (slope > 0 ? slope : 0, piece > Excess ? piece : Excess);
        if (double.IsFinite(slope))
            _multipliers[row] = 0.5 * (_multipliers[row] + slope);
        return slope;
    }

    /// <summary>
    /// Marks the multipliers as they are. Returns how far they have moved since the last mark, and the sum of their sizes, for the weighted
    /// pieces.
    /// </summary>
    public (double Move, double Total) Mark(ReadOnlySpan<double> weights)
    {
        double total = 0;
        for (int row = 0; row < _count; row++)
            (_marked[row], total) = ((_multipliers[row] - _marked[row]) / weights[row], total + Math.Abs(_multipliers[row] / weights[row]));
        double move = Vectors.Norm(_marked.AsSpan(0, _count));
        _multipliers.AsSpan(0, _count).CopyTo(_marked);
        return (move, total);
    }

    /// <summary>Goes back to the last mark.</summary>
    public void Undo() => _marked.AsSpan(0, _count).CopyTo(_multipliers);
}
