using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// Elements of variables. Each variable is one flat run of them, in which an index counts.
public sealed partial class RowWriter
{
    /// <summary>The number of elements of a variable.</summary>
    [MethodImpl(Jit.Inline)]
    public int Length(int variable) => _point.Offsets[variable + 1] - _point.Offsets[variable];

    /// <summary>Checks an index into a variable without storing it, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int CheckIndex(long index, int variable, string text)
    {
        if ((ulong)index >= (ulong)Length(variable))
            RefuseIndex(index, text, _point.Variables[variable].Name, Length(variable), "elements");
        return (int)index;
    }

    /// <summary>Stores, in one slot, the position in the point of an element of a variable.</summary>
    [MethodImpl(Jit.Inline)]
    public void Index(long index, int variable, string text)
    {
        int position = _point.Offsets[variable] + CheckIndex(index, variable, text);
        if (_diverts)
            Divert(position, text, SlotKind.Index);
        else
            _rows.PutIndex(position);
    }

    /// <summary>Checks an index into <paramref name="length"/> elements that are part of a variable, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int Within(long index, int length, string text)
    {
        if ((ulong)index >= (ulong)length)
            RefuseIndex(index, text, "its vector", length, "elements");
        return (int)index;
    }

    /// <summary>The index at which a row of a matrix or of a jagged variable starts.</summary>
    public int RowStart(long row, int variable, string text, out int length)
    {
        Grid grid = ((ArrayStore)_point.Stores[variable]!).Grid;
        if ((ulong)row >= (ulong)grid.Rows)
            RefuseIndex(row, text, _point.Variables[variable].Name, grid.Rows, "rows");
        length = grid.Length((int)row);
        return grid.Start((int)row);
    }

    /// <summary>The index of a cell of a matrix variable.</summary>
    public int CellIndex(long row, long column, int variable, string rowText, string columnText)
    {
        int start = RowStart(row, variable, rowText, out int length);
        if ((ulong)column >= (ulong)length)
            RefuseIndex(column, columnText, _point.Variables[variable].Name, length, "columns");
        return start + (int)column;
    }

    /// <summary>The index of a key of a dictionary variable.</summary>
    public int KeyIndex<TKey>(TKey key, int variable, string text)
        where TKey : notnull => key is not null && ((KeyedStore<TKey>)_point.Stores[variable]!).Positions.TryGetValue(key, out int index)
        ? index
        : throw Fault(
            null, $"{text} is '{key}', but {_point.Variables[variable].Name} has no such key. Add it, with a start value, before solving.");

    /// <summary>The key at an index of a dictionary variable.</summary>
    public TKey KeyAt<TKey>(int index, int variable)
        where TKey : notnull => ((KeyedStore<TKey>)_point.Stores[variable]!).Keys[index];

    /// <summary>Checks a slice of <paramref name="whole"/> elements, and returns where it starts.</summary>
    public int Slice(Range range, int whole, string text, out int length)
    {
        int start = range.Start.GetOffset(whole);
        length = range.End.GetOffset(whole) - start;
        return start >= 0 && length >= 0 && length <= whole - start
            ? start
            : throw Fault(null, $"{text} is the slice {range} of a vector of {whole} elements.");
    }

    /// <summary>Checks that a vector of data is as long as the vector that it multiplies.</summary>
    public void Match(int length, int expected, string text)
    {
        if (length != expected)
            throw Fault(length, $"{text} has {length} elements, but the vector that it multiplies has {expected}.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseIndex(long index, string text, string name, int length, string unit) =>
        throw Fault(index, $"the index {text} is {index}, but {name} has {length} {unit}.");
}
