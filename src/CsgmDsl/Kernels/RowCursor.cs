using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Goes through the slots of stored rows in the order written, and compares each with a number read again.</summary>
internal sealed class RowCursor
{
    /// <summary>The share by which two readings may differ: a parallel sum adds in another order each time.</summary>
    private const double ReorderingError = 1e-13;

    private PackedRows _rows = null!;
    private int _sample;
    private int _taken;
    private int _position;
    private int _end;

    /// <summary>The row being compared: −1 before the first, and again after the last.</summary>
    public int Row { get; private set; }

    public static bool AreSame(double a, double b) => a == b || Math.Abs(a - b) <= ReorderingError * Math.Min(Math.Abs(a), Math.Abs(b));

    public void Open(PackedRows rows, int sample)
    {
        _rows = rows;
        _sample = Math.Min(sample, rows.Count);
        _taken = 0;
        MoveTo(-1);
    }

    /// <summary>Moves to the next row of the sample, or returns false after the last.</summary>
    public bool NextSampledRow() => MoveTo(_taken < _sample ? SampledRow(_taken++, _sample, _rows.Count) : -1);

    /// <summary>Moves to the next of every <paramref name="step"/>th row, or returns false after the last.</summary>
    public bool Skip(int step)
    {
        long row = (long)step * _taken++;
        return MoveTo(row < _rows.Count ? (int)row : -1);
    }

    public bool NextIsReal(double value) => TryNext(out double stored) && AreSame(value, stored);

    public bool NextIsWhole(int value) => TryNext(out double stored) && BitConverter.DoubleToInt64Bits(stored) == value;

    public bool NextAre(ReadOnlySpan<double> values)
    {
        int width = _rows.Width;
        if (_position + ((long)values.Length * width) > _end)
            return false;
        int position = _position;
        foreach (double value in values)
        {
            if (!AreSame(value, _rows.At(position)))
                return false;
            position += width;
        }

        _position = position;
        return true;
    }

    /// <summary>A sample has the first row and the last, where models have their special cases.</summary>
    public static int SampledRow(int index, int sample, int rows) =>
        index == 0 ? 0 : index == sample - 1 ? rows - 1 : Scatter.Row(index, sample, rows);

    private bool MoveTo(int row)
    {
        Row = row;
        _position = row < 0 ? 0 : _rows.Start(row);
        _end = row < 0 ? 0 : _position + (_rows.Slots(row) * _rows.Width);
        return row >= 0;
    }

    private bool TryNext(out double stored)
    {
        bool hasSlot = _position < _end;
        stored = hasSlot ? _rows.At(_position) : 0;
        _position += hasSlot ? _rows.Width : 0;
        return hasSlot;
    }
}
