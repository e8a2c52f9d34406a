using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Lays the cells of a matrix or of a jagged array end to end, row by row.</summary>
internal sealed class Grid
{
    private int[] _starts = [0];

    public int Rows { get; private set; }

    /// <summary>The number of cells. Past the range of int, the grid is of no other use.</summary>
    public long Cells { get; private set; }

    public void Clear() => (Rows, Cells) = (0, 0);

    public void SetRectangle(int rows, int columns)
    {
        Clear();
        for (int i = 0; i < rows; i++)
            AddRow(columns);
    }

    public void AddRow(int length)
    {
        Arrays.Grow(ref _starts, Rows + 2);
        Cells += length;
        _starts[++Rows] = (int)Math.Min(Cells, int.MaxValue);
    }

    public int Start(int row) => _starts[row];

    public int Length(int row) => _starts[row + 1] - _starts[row];

    /// <summary>The cell at a position.</summary>
    public (int Row, int Column) Cell(int position)
    {
        // Of the rows that start at the position, only the last has cells.
        (int row, int after) = (0, Rows);
        while (after - row > 1)
        {
            int middle = row + ((after - row) / 2);
            (row, after) = _starts[middle] <= position ? (middle, after) : (row, middle);
        }

        return (row, position - _starts[row]);
    }
}
