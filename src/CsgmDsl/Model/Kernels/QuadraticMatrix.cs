using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Kernels;

/// <summary>
/// The upper triangle of the symmetric matrix M of a quadratic form, with no zeros and no repeats:
/// vᵀMv is the sum of the diagonal values times vᵢ², plus twice the sum of the others times vᵢ·vⱼ.
/// </summary>
internal sealed class QuadraticMatrix
{
    private int[] _rows = [];
    private int[] _columns = [];
    private double[] _values = [];
    private int _count;

    /// <summary>The length of v.</summary>
    public int Size { get; private set; }

    /// <summary>Each entry's row, which is at most its column.</summary>
    public ReadOnlySpan<int> Rows => _rows.AsSpan(0, _count);

    /// <summary>Each entry's column. Entries are sorted by column, then by row.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _count);

    public ReadOnlySpan<double> Values => _values.AsSpan(0, _count);

    /// <summary>Zero if M is positive semidefinite to double rounding, and otherwise about the least d for which M + d·I is.</summary>
    public double Shift { get; set; }

    public void Clear(int size) => (Size, _count, Shift) = (size, 0, 0);

    public void Add(int row, int column, double value)
    {
        Arrays.Grow(ref _rows, _count + 1);
        Arrays.Grow(ref _columns, _count + 1);
        Arrays.Grow(ref _values, _count + 1);
        (_rows[_count], _columns[_count], _values[_count]) = (row, column, value);
        _count++;
    }
}
