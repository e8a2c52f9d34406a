using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>
/// The upper triangle of the symmetric matrix M of a quadratic form, with no zeros and no repeats:
/// vᵀMv is the sum of the diagonal values times vᵢ², plus twice the sum of the others times vᵢ·vⱼ.
/// </summary>
internal sealed class QuadraticMatrix
{
    private int[] _rows = [];
    private int[] _columns = [];
    private double[] _values = [];
    private int[] _starts = [0];
    private int _count;

    /// <summary>The length of v.</summary>
    public int Size { get; private set; }

    /// <summary>Each entry's row, which is at most its column.</summary>
    public ReadOnlySpan<int> Rows => _rows.AsSpan(0, _count);

    /// <summary>Each entry's column. Entries are sorted by column, then by row.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _count);

    public ReadOnlySpan<double> Values => _values.AsSpan(0, _count);

    /// <summary>The first entry of each column, then the number of entries.</summary>
    public ReadOnlySpan<int> Starts => _starts.AsSpan(0, Size + 1);

    /// <summary>Zero if M is positive semidefinite to double rounding, and otherwise about the least d for which M + d·I is.</summary>
    public double Shift { get; set; }

    public long BytesHeld => (16L * _values.Length) + (4L * _starts.Length);

    public void Clear() => (Size, _count, Shift) = (0, 0, 0);

    /// <summary>Adds an entry to the column being built, below those that it has.</summary>
    public void Add(int row, double value)
    {
        if (value == 0)
            return;
        Arrays.Grow(ref _rows, _count + 1);
        Arrays.Grow(ref _columns, _count + 1);
        Arrays.Grow(ref _values, _count + 1);
        (_rows[_count], _columns[_count], _values[_count]) = (row, Size, value);
        _count++;
    }

    public void EndColumn()
    {
        Arrays.Grow(ref _starts, Size + 2);
        _starts[++Size] = _count;
    }

    public bool HasEntriesOf(QuadraticMatrix other) =>
        Starts.SequenceEqual(other.Starts) && Rows.SequenceEqual(other.Rows) && Values.SequenceEqual(other.Values);

    public void CopyFrom(QuadraticMatrix other)
    {
        (Size, _count, Shift) = (other.Size, other._count, other.Shift);
        Copy(other.Rows, ref _rows);
        Copy(other.Columns, ref _columns);
        Copy(other.Values, ref _values);
        Copy(other.Starts, ref _starts);
    }

    /// <summary>There may be a small matrix for each of many rows, so none gets spare room.</summary>
    private static void Copy<T>(ReadOnlySpan<T> source, ref T[] target)
    {
        if (target.Length < source.Length)
            target = new T[source.Length];
        source.CopyTo(target);
    }
}
