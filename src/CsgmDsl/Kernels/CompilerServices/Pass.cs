using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>What one call of a kernel reads and writes: a range of packed rows, the point and the subgradient.</summary>
/// <remarks>
/// A <c>slot</c> is a position in the packed data: <see cref="Start"/> gives a block's first, and each value that the reader
/// pushed takes <see cref="Step{TLanes}"/> more. An <c>index</c> is a position in the point. Nothing is range-checked here,
/// because <see cref="RowWriter"/> checked it when the data was read.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref partial struct Pass
{
    private readonly ref double _data;
    private readonly ref double _point;
    private readonly ref double _gradient;
    private readonly ref double _sums;
    private readonly ref double _perRow;
    private readonly PackedRows _rows;
    private readonly int[] _offsets;
    private readonly Point _layout;
    private readonly PassScratch _scratch;

    /// <param name="rows">The packed data.</param>
    /// <param name="point">The point and the layout of the variables.</param>
    /// <param name="scratch">Where the subgradient gathers.</param>
    /// <param name="first">The first row.</param>
    /// <param name="end">One past the last row.</param>
    /// <param name="perRow">The weights to read or the numbers to write, from the start of the first block.</param>
    [MethodImpl(Jit.Inline)]
    internal Pass(PackedRows rows, Point point, PassScratch scratch, int first, int end, Span<double> perRow = default)
    {
        _data = ref rows.Origin;
        _point = ref MemoryMarshal.GetArrayDataReference(point.Padded);
        _gradient = ref MemoryMarshal.GetArrayDataReference(scratch.Gradient);
        _sums = ref scratch.Sums;
        _perRow = ref MemoryMarshal.GetReference(perRow);
        _rows = rows;
        _offsets = point.Offsets;
        _layout = point;
        _scratch = scratch;
        First = first;
        End = end;
    }

    /// <summary>The first row of the range.</summary>
    public int First { get; }

    /// <summary>One past the last row of the range.</summary>
    public int End { get; }

    /// <summary>Room to rank the operands of <c>SumLargest</c>.</summary>
    public Ranking Ranking => _scratch.Ranking;

    private static ReadOnlySpan<double> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>The distance between two slots of one row, for <see cref="IKernel.Describe"/>.</summary>
    public int RowStep => _rows.Width;

    /// <summary>Of two kinks' arguments, the smaller in size, with a sign that changes whenever either's does.</summary>
    [MethodImpl(Jit.Inline)]
    public static TLanes Nearer<TLanes>(TLanes a, TLanes b)
        where TLanes : struct, ILanes<TLanes>
    {
        TLanes size = TLanes.Min(TLanes.Abs(a), TLanes.Abs(b));
        size = TLanes.Select(TLanes.Less(a, TLanes.Zero), -size, size);
        return TLanes.Select(TLanes.Less(b, TLanes.Zero), -size, size);
    }

    /// <summary>
    /// The square of a product with one row of a matrix's factor, for kernels of the first contract. Near the null space the product
    /// cancels, but the factorisation's own rounding does not, so the result is uncertain in proportion to the square of the product's
    /// parts.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static TLanes FactorSquare<TLanes>(TLanes product)
        where TLanes : struct, ILanes<TLanes>
    {
        if (typeof(TLanes) != typeof(RoundingLane))
            return product * product;
        RoundingLane tracked = Unsafe.BitCast<TLanes, RoundingLane>(product);
        return Unsafe.BitCast<RoundingLane, TLanes>(new RoundingLane(tracked.Value * tracked.Value, tracked.Magnitude * tracked.Magnitude));
    }

    /// <summary>The distance between two slots of one block.</summary>
    [MethodImpl(Jit.Inline)]
    public int Step<TLanes>()
        where TLanes : struct, ILanes<TLanes> => typeof(TLanes) == typeof(RoundingLane) ? _rows.Width : TLanes.Count;

    /// <summary>The row at which the block holding <see cref="First"/> starts.</summary>
    [MethodImpl(Jit.Inline)]
    public int FirstBlock<TLanes>()
        where TLanes : struct, ILanes<TLanes> => First & -TLanes.Count;

    /// <summary>The first slot of a row, which is also that of the block that starts there.</summary>
    [MethodImpl(Jit.Inline)]
    public int Start(int row) => _rows.Start(row);

    /// <summary>The mask of the lanes whose rows are in the range, in the block that starts at <paramref name="row"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Live<TLanes>(int row)
        where TLanes : struct, ILanes<TLanes>
    {
        if (TLanes.Count == 1 || (row >= First && row + TLanes.Count <= End))
            return TLanes.Equal(TLanes.Zero, TLanes.Zero);
        TLanes lane = TLanes.Load(ref MemoryMarshal.GetReference(LaneNumbers));
        return TLanes.Drop(TLanes.Less(lane, TLanes.Of(First - row)), TLanes.Less(lane, TLanes.Of(End - row)));
    }

    /// <summary>The weight of each constraint in the block that starts at <paramref name="row"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Weights<TLanes>(int row)
        where TLanes : struct, ILanes<TLanes> => TLanes.Load(ref Unsafe.Add(ref _perRow, row - FirstBlock<TLanes>()));

    /// <summary>Hands back what a scan found for the block that starts at <paramref name="row"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void Write<TLanes>(int row, TLanes value)
        where TLanes : struct, ILanes<TLanes> => TLanes.Store(value, ref Unsafe.Add(ref _perRow, row - FirstBlock<TLanes>()));

    /// <summary>The index at which a variable starts. Variables are numbered as declared.</summary>
    [MethodImpl(Jit.Inline)]
    public int Offset(int variable) => _offsets[variable];

    /// <summary>The number of elements of a variable.</summary>
    [MethodImpl(Jit.Inline)]
    public int Length(int variable) => _offsets[variable + 1] - _offsets[variable];

    /// <summary>A value that is the same for every row, or zero if no row reached it.</summary>
    [MethodImpl(Jit.Inline)]
    public double Uniform(int number) => _rows.Uniforms[number];

    /// <summary>The values in a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public TLanes Load<TLanes>(int slot)
        where TLanes : struct, ILanes<TLanes> => TLanes.Load(ref Data(slot));

    /// <summary>The value in a slot, for the one row at hand.</summary>
    [MethodImpl(Jit.Inline)]
    public double Value(int slot) => Data(slot);

    /// <summary>The count or branch in a slot, which all rows of a block share, or the index there for the one row at hand.</summary>
    [MethodImpl(Jit.Inline)]
    public int Whole(int slot) => (int)Unsafe.As<double, long>(ref Data(slot));

    [MethodImpl(Jit.Inline)]
    private ref double Data(int slot) => ref Unsafe.Add(ref _data, (nuint)(uint)slot);
}
