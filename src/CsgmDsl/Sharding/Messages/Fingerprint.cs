using System.Numerics;
using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Sharding.Messages;

/// <summary>Hashes that tell whether data has changed by accident. They are the same in every process, and never zero.</summary>
internal static class Fingerprint
{
    /// <summary>It goes row by row, so that it does not depend on the vector width that the rows were packed for.</summary>
    [MethodImpl(Jit.Hot)]
    public static ulong Of(PackedRows rows)
    {
        ulong hash = Mix(Mix(1, (ulong)rows.Count), rows.Uniforms);
        ref ulong origin = ref Unsafe.As<double, ulong>(ref rows.Origin);
        var layout = new RowLayout(rows);
        for (int row = 0; row < rows.Count; row++)
        {
            ulong ofRow = 1;
            for (int slot = rows.Start(row), left = layout.Length(row); left > 0; left--, slot += rows.Width)
                ofRow = Mix(ofRow, Unsafe.Add(ref origin, slot));
            hash = Mix(hash, ofRow);
        }

        return Close(hash);
    }

    public static ulong Of(MatrixStore matrices)
    {
        ulong hash = 1;
        for (int k = 0; k < matrices.Count; k++)
        {
            QuadraticMatrix matrix = matrices[k];
            hash = Mix(hash, matrix.Values);
            for (int e = 0; e < matrix.Rows.Length; e++)
                hash = Mix(Mix(hash, (ulong)matrix.Rows[e]), (ulong)matrix.Columns[e]);
        }

        return Close(hash);
    }

    public static ulong Of(string[] texts) =>
        Close(texts.Aggregate(1UL, (hash, text) => text.Aggregate(Mix(hash, (ulong)text.Length), (sum, letter) => Mix(sum, letter))));

    private static ulong Close(ulong hash) => Math.Max(hash, 1);

    private static ulong Mix(ulong hash, ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            hash = Mix(hash, BitConverter.DoubleToUInt64Bits(value));
        return hash;
    }

    /// <summary>
    /// The second product keeps a flipped sign, which one product leaves a single bit, from being undone by the next value.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static ulong Mix(ulong hash, ulong value) =>
        BitOperations.RotateLeft(hash + (value * 0xC2B2AE3D27D4EB4F), 31) * 0x9E3779B97F4A7C15;
}
