using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>The data of one part, laid out for its kernel.</summary>
/// <remarks>
/// While all rows have the same counts and branches they have the same length, and they are interleaved in blocks of
/// <see cref="Width"/>: slot by slot, one lane a row. The first row that differs makes the table ragged: rows then lie end to
/// end, with no padding, and the kernel takes them one at a time. The first row is written alone, to learn the length.
/// </remarks>
internal sealed class PackedRows(int uniformCount)
{
    private double[] _buffer = [];
    private double[] _spare = [];
    private int[] _starts = [];
    private int _origin;
    private int _position;
    private int _wantedWidth;
    private bool _ragged;
    private string _member = "";

    public int Count { get; private set; }

    /// <summary>The rows in a block.</summary>
    public int Width { get; private set; } = 1;

    /// <summary>The row being written: −1 before the first, and again after the last.</summary>
    public int Row { get; private set; } = -1;

    public double[] Uniforms { get; } = new double[uniformCount];

    public bool[] HasUniform { get; } = new bool[uniformCount];

    /// <summary>The numbers stored.</summary>
    public long Size => _ragged ? _starts[Count] : (long)Stride * Count;

    public long BytesHeld => (8L * (_buffer.Length + _spare.Length)) + (4L * _starts.Length);

    /// <summary>Slot zero, on a cache line boundary.</summary>
    public ref double Origin => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_buffer), _origin);

    /// <summary>The slots of a row, unless the table is ragged.</summary>
    private int Stride { get; set; }

    [MethodImpl(Jit.Inline)]
    public int Start(int row) => _ragged ? _starts[row] : ((row & -Width) * Stride) + (row & (Width - 1));

    public int Slots(int row) => _ragged ? _starts[row + 1] - _starts[row] : Stride;

    /// <summary>The number at a position that counts as <see cref="Start"/> does.</summary>
    public double At(int position) => _buffer[_origin + position];

    public void Reset()
    {
        (Count, Row, Width, Stride, _ragged) = (0, -1, 1, 0, false);
        Array.Clear(Uniforms);
        Array.Clear(HasUniform);
    }

    public void Begin(int count, int width, string member)
    {
        // A block that is mostly padding costs more than it saves.
        _wantedWidth = 2 * count <= width ? 1 : width;
        Count = count;
        _member = member;
        _position = _origin;
    }

    /// <summary>
    /// Starts a table whose rows are counted as they come. Until <see cref="End"/>, <see cref="Count"/> is the room for them.
    /// </summary>
    public void BeginOpenEnded(int width, string member)
    {
        Begin(0, width, member);
        _wantedWidth = width;
    }

    /// <summary>Makes room in an open-ended table for some more rows.</summary>
    public void Expect(int rows)
    {
        long needed = Row + 1L + rows;
        if (needed <= Count)
            return;
        if (needed > Limits.Rows)
        {
            throw new ObjectiveDataException(
                _member, null, needed, FormattableString.Invariant($"its loops give {needed:N0} rows, and the limit is {Limits.Rows:N0}."));
        }

        int written = (Row + Width) & -Width;
        Count = (int)Math.Min(Limits.Rows, Math.Max(needed, 2L * Count));
        if (_ragged)
            Arrays.Grow(ref _starts, Count + 1);
        else if (Row > 0)
            ReserveBlocks(keep: written * Stride);
    }

    [MethodImpl(Jit.Inline)]
    public void AppendRow()
    {
        if (Row + 1 >= Count)
            Expect(1);
        NextRow();
    }

    /// <summary>Closes an open-ended table.</summary>
    public void End()
    {
        Count = Row + 1;
        if (Width > 1 && 2 * Count <= Width)
            BecomeRagged();
        NextUnusualRow();
    }

    [MethodImpl(Jit.Inline)]
    public bool NextRow()
    {
        int next = Row + 1;
        if (next <= 1 || next >= Count || _ragged)
            return NextUnusualRow();
        Row = next;
        _position = _origin + Start(next);
        return true;
    }

    [MethodImpl(Jit.Inline)]
    public void Put(double value)
    {
        if ((uint)_position >= (uint)_buffer.Length)
            Extend(1);
        _buffer[_position] = value;
        _position += Width;
    }

    [MethodImpl(Jit.Inline)]
    public void PutIndex(int index) => Put(BitConverter.Int64BitsToDouble(index));

    /// <summary>Stores a whole number that the rows of a block must agree on.</summary>
    [MethodImpl(Jit.Inline)]
    public void PutShared(int count)
    {
        if (!_ragged && Row > 0 && BitConverter.DoubleToInt64Bits(_buffer[_position - Start(Row)]) != count)
            BecomeRagged();
        PutIndex(count);
    }

    /// <summary>Stores the values, and returns whether all are finite.</summary>
    [MethodImpl(Jit.Inline)]
    public bool PutFinite(ReadOnlySpan<double> values)
    {
        nint width = Width;
        if (_position + ((values.Length - 1L) * width) >= _buffer.Length)
            Extend(values.Length);
        ref double slot = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_buffer), _position);
        _position += values.Length * (int)width;

        // x − x is zero unless x is an infinity or a NaN.
        ref double value = ref MemoryMarshal.GetReference(values);
        Vector128<double> faults = Vector128<double>.Zero;
        int left = values.Length;
        for (; left >= 2; left -= 2)
        {
            Vector128<double> pair = Vector128.LoadUnsafe(ref value);
            faults |= pair - pair;
            slot = pair.ToScalar();
            Unsafe.Add(ref slot, width) = pair.GetElement(1);
            value = ref Unsafe.Add(ref value, 2);
            slot = ref Unsafe.Add(ref slot, 2 * width);
        }

        if (left == 0)
            return faults == Vector128<double>.Zero;
        slot = value;
        return faults == Vector128<double>.Zero && double.IsFinite(value);
    }

    private bool NextUnusualRow()
    {
        int next = Row + 1;
        if (_ragged)
            _starts[next] = _position - _origin;
        else if (next == 1)
            SpreadFirstRow();
        if (next >= Count)
        {
            Row = -1;
            FillLastBlock();
            return false;
        }

        Row = next;
        _position = _origin + Start(next);
        return true;
    }

    private void SpreadFirstRow()
    {
        Stride = _position - _origin;
        if (Count == 1)
            return;
        Row = -1;
        Span<double> first = Arrays.Reserve(ref _spare, Stride);
        _buffer.AsSpan(_origin, Stride).CopyTo(first);
        Width = _wantedWidth;
        ReserveBlocks(keep: 0);
        for (int slot = 0; slot < Stride; slot++)
            _buffer[_origin + (slot * Width)] = first[slot];
    }

    private void ReserveBlocks(int keep)
    {
        long needed = (long)Stride * ((Count + Width - 1) & -Width);
        if (needed <= _buffer.Length - _origin)
            return;
        int used = _position - _origin;
        Replace(needed, keep);
        _position = _origin + used;
    }

    /// <summary>Idle lanes repeat the last row, so that their indices are valid and their values finite.</summary>
    private void FillLastBlock()
    {
        int idle = -Count & (Width - 1);
        for (int slot = 0; idle > 0 && slot < Stride; slot++)
        {
            int last = _origin + Start(Count - 1) + (slot * Width);
            for (int lane = 1; lane <= idle; lane++)
                _buffer[last + lane] = _buffer[last];
        }
    }

    /// <summary>Transposes each block in place, which leaves the rows written so far end to end.</summary>
    private void BecomeRagged()
    {
        int written = (_position - _origin - Start(Row)) / Width;
        for (int row = 0; Width > 1 && row <= Row; row += Width)
        {
            Span<double> block = _buffer.AsSpan(_origin + (row * Stride), Width * Stride);
            Span<double> copy = Arrays.Reserve(ref _spare, block.Length);
            block.CopyTo(copy);
            for (int k = 0; k < block.Length; k++)
                block[(k % Width * Stride) + (k / Width)] = copy[k];
        }

        Span<int> starts = Arrays.Reserve(ref _starts, Count + 1);
        for (int row = 0; row <= Row; row++)
            starts[row] = row * Stride;
        (Width, _ragged) = (1, true);
        _position = _origin + starts[Row] + written;
    }

    /// <summary>Only the first row and ragged rows can outgrow the buffer.</summary>
    private void Extend(int extra)
    {
        int used = _position - _origin;
        Replace(Math.Max((long)used + extra, Math.Min(Limits.Values, Math.Max(64, 2L * used))), used);
        _position = _origin + used;
    }

    private void Replace(long capacity, int keep)
    {
        if (capacity > Limits.Values)
        {
            FormattableString problem = $"its {Count:N0} rows hold {capacity:N0} numbers, and the limit is {Limits.Values:N0}.";
            throw new ObjectiveDataException(_member, null, capacity, FormattableString.Invariant(problem));
        }

        (double[] buffer, int origin) = Arrays.Aligned((int)capacity);
        _buffer.AsSpan(_origin, keep).CopyTo(buffer.AsSpan(origin));
        (_buffer, _origin) = (buffer, origin);
    }
}
