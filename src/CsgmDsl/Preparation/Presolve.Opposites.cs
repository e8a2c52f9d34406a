using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;

namespace CsgmDsl.Preparation;

// Inequalities that repeat each other, or that together make an equality.
internal sealed partial class Presolve
{
    /// <summary>Finds inequalities that are each other's negatives, by a hash that ignores the sign.</summary>
    [MethodImpl(Jit.Hot)]
    private void PairOpposites()
    {
        _pairs.Truncate(0);
        ReadOnlySpan<Row> rows = _program.Rows;
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
            count += IsInequality(i) ? 1 : 0;
        if (count < 2)
            return;
        Span<int> table = Arrays.Cleared(ref _table, (int)System.Numerics.BitOperations.RoundUpToPowerOf2(2 * (uint)count));
        for (int i = 0; i < rows.Length; i++)
        {
            if (!IsInequality(i))
                continue;
            int slot = Hash(i) & (table.Length - 1);
            int likeness = 0;
            while (table[slot] != 0 && (likeness = Compare(table[slot] - 1, i)) == 0)
                slot = (slot + 1) & (table.Length - 1);
            if (table[slot] == 0)
            {
                table[slot] = i + 1;
                continue;
            }

            // A repeat of a row adds nothing, and a second opposite finds the equality made.
            int kept = table[slot] - 1;
            if (likeness < 0 && _rowPlaces[kept] == 0)
            {
                _pairs.Add((kept, i));
                _rowPlaces[kept] = 1;
            }

            _rowPlaces[i] = Dropped;
        }
    }

    [MethodImpl(Jit.Inline)]
    private bool IsInequality(int i) =>
        _rowPlaces[i] != Dropped && _program.Rows[i] is { Lower: 0, Upper: double.PositiveInfinity, Softness: 0 };

    [MethodImpl(Jit.Hot)]
    private int Hash(int i)
    {
        const ulong Mixer = 0x9E3779B97F4A7C15;
        ReadOnlySpan<int> columns = _program.Columns(i);
        ReadOnlySpan<double> values = _program.Values(i);
        ulong hash = BitConverter.DoubleToUInt64Bits(Math.Abs(_program.Rows[i].Offset));
        for (int e = 0; e < columns.Length; e++)
            hash = ((hash ^ (hash >> 29)) * Mixer) + BitConverter.DoubleToUInt64Bits(Math.Abs(values[e])) + (ulong)columns[e];
        return (int)(((hash ^ (hash >> 29)) * Mixer) >> 33);
    }

    /// <summary>1 if two rows are the same, −1 if they are opposite, and 0 otherwise.</summary>
    [MethodImpl(Jit.Hot)]
    private int Compare(int first, int second)
    {
        ReadOnlySpan<double> a = _program.Values(first);
        ReadOnlySpan<double> b = _program.Values(second);
        if (a.IsEmpty || !_program.Columns(first).SequenceEqual(_program.Columns(second)))
            return 0;
        int sign = a[0] == b[0] ? 1 : -1;
        for (int e = 0; e < a.Length; e++)
        {
            if (a[e] != sign * b[e])
                return 0;
        }

        return _program.Rows[first].Offset == sign * _program.Rows[second].Offset ? sign : 0;
    }
}
