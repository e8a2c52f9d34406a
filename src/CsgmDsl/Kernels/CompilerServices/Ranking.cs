using System.ComponentModel;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>A stack of operands from which the k largest are summed. It needs <see cref="PartTraits.OneRowAtATime"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Ranking
{
    private double[] _values = [];
    private double[] _magnitudes = [];

    internal Ranking()
    {
    }

    /// <summary>The height of the stack. Take it before pushing the operands of one sum.</summary>
    public int Mark { get; private set; }

    /// <summary>Adds an operand.</summary>
    public void Push<TLanes>(TLanes operand)
        where TLanes : struct, ILanes<TLanes>
    {
        Arrays.Grow(ref _values, Mark + 1);
        Arrays.Grow(ref _magnitudes, Mark + 1);
        _values[Mark] = TLanes.Sum(operand);
        _magnitudes[Mark++] = operand is RoundingLane tracked ? tracked.Magnitude : 0;
    }

    /// <summary>
    /// Pops the operands above <paramref name="mark"/> and sums the <paramref name="k"/> largest. The derivative is 1 for an
    /// operand above <paramref name="cutoff"/>, <paramref name="tieShare"/> for one equal to it, and 0 for the rest.
    /// </summary>
    public TLanes Pop<TLanes>(int mark, int k, out TLanes cutoff, out TLanes tieShare)
        where TLanes : struct, ILanes<TLanes>
    {
        Span<double> values = _values.AsSpan(mark, Mark - mark);
        Span<double> magnitudes = _magnitudes.AsSpan(mark, Mark - mark);
        Mark = mark;
        values.Sort(magnitudes);

        // NaN sorts first, and must reach the result.
        double total = values.Length > 0 && double.IsNaN(values[0]) ? double.NaN : 0;
        double least = k == 0 ? double.PositiveInfinity : values[^k];
        int ties = 0;
        int above = 0;
        foreach (double value in values)
        {
            ties += value == least ? 1 : 0;
            above += value > least ? 1 : 0;
        }

        cutoff = TLanes.Of(least);
        tieShare = TLanes.Of(ties == 0 ? 0 : (double)(k - above) / ties);
        total += Vectors.Sum(values[^k..]);
        return new RoundingLane(total, Vectors.Sum(magnitudes[^k..])) is TLanes tracked ? tracked : TLanes.Of(total);
    }
}
