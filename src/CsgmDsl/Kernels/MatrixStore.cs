using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>
/// The matrices of an objective's quadratic forms, numbered as they are read. One that has not changed since the last read is not checked
/// again.
/// </summary>
internal sealed class MatrixStore
{
    private readonly List<QuadraticMatrix> _matrices = [];
    private SemidefiniteCheck? _check;
    private long[] _keys = [];
    private double[] _values = [];
    private int _count;

    /// <summary>The matrix being read.</summary>
    public QuadraticMatrix Draft { get; } = new();

    public int Count => _count;

    public long BytesHeld { get; private set; }

    public QuadraticMatrix this[int number] => _matrices[number];

    /// <summary>Starts the numbering again.</summary>
    public void Rewind() => (_count, BytesHeld) = (0, 0);

    /// <summary>Makes the draft the symmetric part of a matrix given by its entries, which may repeat.</summary>
    public void Assemble(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, int size)
    {
        Span<long> keys = Arrays.Reserve(ref _keys, values.Length);
        Span<double> shares = Arrays.Reserve(ref _values, values.Length);
        for (int k = 0; k < keys.Length; k++)
        {
            keys[k] = ((long)Math.Max(rows[k], columns[k]) << 32) + Math.Min(rows[k], columns[k]);
            shares[k] = rows[k] == columns[k] ? values[k] : 0.5 * values[k];
        }

        keys.Sort(shares);
        Draft.Clear();
        for (int column = 0, k = 0; column < size; column++)
        {
            while (k < keys.Length && keys[k] >> 32 == column)
            {
                (long key, double sum) = (keys[k], 0);
                for (; k < keys.Length && keys[k] == key; k++)
                    sum += shares[k];
                Draft.Add((int)key, sum);
            }

            Draft.EndColumn();
        }
    }

    /// <summary>
    /// Keeps the draft and returns its number, or −1 if it is not positive semidefinite up to the rounding of its entries.
    /// </summary>
    public int Keep()
    {
        // Rows that share a matrix must share its number, or they could not share a block.
        if (_count > 0 && _matrices[_count - 1].HasEntriesOf(Draft))
            return _count - 1;
        if (_count == _matrices.Count)
            _matrices.Add(new QuadraticMatrix());
        if (!_matrices[_count].HasEntriesOf(Draft))
        {
            if ((_check ??= new SemidefiniteCheck()).Shift(Draft) is not double shift)
                return -1;
            Draft.Shift = shift;
            _matrices[_count].CopyFrom(Draft);
        }

        BytesHeld += _matrices[_count].BytesHeld;
        return _count++;
    }

    /// <summary>The number that <see cref="Keep"/> gave the draft when there were <paramref name="count"/> matrices, or −1.</summary>
    public int Find(int count)
    {
        if (count > 0 && _matrices[count - 1].HasEntriesOf(Draft))
            return count - 1;
        return count < _count && _matrices[count].HasEntriesOf(Draft) ? count : -1;
    }

    /// <summary>About the least eigenvalue of a draft that <see cref="Keep"/> refused.</summary>
    public double LeastEigenvalue() => -_check!.LeastShift();
}
