using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>Numbers that look random but depend on their index alone, so that a solve can be repeated to the bit.</summary>
internal static class Scatter
{
    /// <summary>A number in [0, 1).</summary>
    [MethodImpl(Jit.Inline)]
    public static double Share(int index)
    {
        ulong bits = ((ulong)index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        return (long)((bits ^ (bits >> 29)) >> 11) * (1.0 / (1L << 53));
    }

    /// <summary>One row from each of <paramref name="count"/> equal stretches, so that neither sorted nor periodic data biases a sample.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Row(int index, int count, int rows) =>
        count >= rows ? index : Math.Min(rows - 1, (int)((index + Share(index)) * rows / count));
}
