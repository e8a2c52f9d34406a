using System.Runtime.CompilerServices;

namespace CsgmDsl.Numerics;

/// <summary>
/// The R of a QR factorisation of rows that arrive one at a time, with one more column for a right-hand side.
/// RᵀR is their Gram matrix. Forming that matrix itself would square the condition number, and lose a column
/// such as a timestamp, whose spread is 1e-9 of its size.
/// </summary>
internal sealed class TriangularFactor
{
    private const int BlockRows = 64;

    private double[] _triangle = [];
    private double[] _block = [];
    private int _pending;

    /// <summary>The number of columns, not counting the right-hand side.</summary>
    public int Size { get; private set; }

    public int RowCount { get; private set; }

    /// <summary>Column <paramref name="index"/> of R, as of the last <see cref="Flush"/>. Column <see cref="Size"/> is Qᵀ times the right-hand side.</summary>
    public Span<double> Column(int index) => _triangle.AsSpan(index * Size, Size);

    public void Reset(int size)
    {
        // The block is all zeros, unless the last use was stopped before its flush.
        if (_pending > 0)
            Array.Clear(_block);
        (Size, RowCount, _pending) = (size, 0, 0);
        Arrays.Cleared(ref _triangle, size * (size + 1));
        Arrays.Reserve(ref _block, BlockRows * (size + 1));
    }

    /// <summary>Adds to an element of the row being built.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(int column, double value) => _block[(column * BlockRows) + _pending] += value;

    [MethodImpl(Jit.Inline)]
    public void EndRow()
    {
        RowCount++;
        if (++_pending == BlockRows)
            Flush();
    }

    /// <summary>Folds the waiting rows into R, with one Householder reflection a column.</summary>
    [MethodImpl(Jit.Hot)]
    public void Flush()
    {
        // Rows past the waiting ones are zero, and whole vectors are quicker than a remainder.
        int rows = (_pending + 3) & -4;
        for (int j = 0; rows > 0 && j < Size; j++)
        {
            Span<double> below = _block.AsSpan(j * BlockRows, rows);
            double factor = Householder.Form(ref _triangle[(j * Size) + j], below);
            for (int k = j + 1; factor != 0 && k <= Size; k++)
                Householder.Apply(factor, below, ref _triangle[(k * Size) + j], _block.AsSpan(k * BlockRows, rows));
        }

        if (rows > 0)
            _block.AsSpan(0, BlockRows * (Size + 1)).Clear();
        _pending = 0;
    }
}
