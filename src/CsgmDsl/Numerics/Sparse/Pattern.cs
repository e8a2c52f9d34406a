using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>A checked copy of the pattern of a strict upper triangle, by columns. Each index is a vertex of the matrix's graph.</summary>
internal sealed unsafe class Pattern
{
    private PinnedBuffer _memory;

    public int Size { get; private set; }

    public int Entries { get; private set; }

    public int* Starts { get; private set; }

    public int* Rows { get; private set; }

    public long BytesHeld => _memory.Bytes;

    public bool Matches(ReadOnlySpan<int> starts, ReadOnlySpan<int> rows) =>
        starts.SequenceEqual(new ReadOnlySpan<int>(Starts, Size + 1)) && rows.SequenceEqual(new ReadOnlySpan<int>(Rows, Entries));

    /// <summary>Copies the pattern, and counts each vertex's neighbours. <paramref name="lastColumn"/> is work space. False if interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Read(ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, int* degrees, int* lastColumn, Pacer pacer)
    {
        (Size, Entries) = (starts.Length - 1, rows.Length);
        Starts = _memory.Integers((long)starts.Length + rows.Length, pacer);
        int* copy = Rows = Starts + starts.Length;
        Starts[0] = 0;
        for (int j = 0, p = 0; j < starts.Length - 1; j++)
        {
            int end = Starts[j + 1] = starts[j + 1];
            if (starts[j] != p || end < p || end > rows.Length)
                throw Malformed(j);
            (degrees[j], lastColumn[j]) = (end - p, j);
            for (; p < end; p++)
            {
                int row = copy[p] = rows[p];
                if ((uint)row >= (uint)j || lastColumn[row] == j)
                    throw Malformed(j);
                degrees[row]++;
                lastColumn[row] = j;
            }

            if (pacer.MustStop(4 + degrees[j]))
                return false;
        }

        return true;
    }

    private static ArgumentException Malformed(int column) => new($"Column {column} of the pattern must list rows above the diagonal, each once.");
}
