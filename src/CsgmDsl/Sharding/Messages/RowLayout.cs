using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Sharding.Messages;

/// <summary>Reads single rows out of a packed table.</summary>
internal readonly struct RowLayout(PackedRows rows)
{
    private readonly int _interleavedLength = rows.Count == 0 ? 0 : (int)(rows.Size / rows.Count);

    [MethodImpl(Jit.Inline)]
    public int Length(int row) => rows.Width > 1 ? _interleavedLength : rows.Start(row + 1) - rows.Start(row);

    public double[] Copy(int row)
    {
        double[] slots = new double[Length(row)];
        for (int k = 0; k < slots.Length; k++)
            slots[k] = Unsafe.Add(ref rows.Origin, rows.Start(row) + (k * rows.Width));
        return slots;
    }
}
