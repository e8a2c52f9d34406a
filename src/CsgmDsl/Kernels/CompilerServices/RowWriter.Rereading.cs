using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// Reading a part a second time. Nothing is stored: each number is compared with the one that the first reading stored.
public sealed partial class RowWriter
{
    private readonly RowCursor _cursor = new();
    private bool[] _uniformsSeen = [];
    private bool _takesRowsAgain;
    private int _nextMatrix;

    /// <summary>Whether the part is being read only to see if its data has changed. A collection of rows may then be null.</summary>
    public bool IsRereading { get; private set; }

    /// <summary>How far the loop of a part that has <see cref="PartTraits.Skippable"/> moves at each turn.</summary>
    public int TurnStep { get; private set; } = 1;

    /// <summary>The first thing that this rereading found changed, or null.</summary>
    internal DataChange? Change { get; private set; }

    /// <summary>Whether the reader has got as far as giving its rows.</summary>
    internal bool HasBegun { get; private set; }

    /// <param name="part">The part, which stays as it is.</param>
    /// <param name="sample">About how many of its rows to compare. Loops that cannot skip turns compare all.</param>
    /// <param name="takesRowsAgain">Whether to use the collection of rows that the reader gives now, and not the first.</param>
    internal void Reopen(Part part, int sample, bool takesRowsAgain)
    {
        Attach(part, part.Rows.Width, part.IsSecondReading, isRereading: true);
        Change = null;
        HasBegun = false;
        _takesRowsAgain = takesRowsAgain;
        _nextMatrix = part.FirstMatrix;
        Arrays.Cleared(ref _uniformsSeen, _rows.Uniforms.Length);
        _hasUniform = _uniformsSeen;
        _cursor.Open(_rows, sample);
        if (part.Has(PartTraits.Skippable) && sample < _rows.Count)
            TurnStep = (_rows.Count + sample - 1) / sample;
    }

    /// <summary>Records that reading failed, where it had succeeded at first.</summary>
    internal void NoteFailure(Exception thrown) => Change ??= new DataChange("its data", FaultRow, Failure: thrown);

    private void NoteChange(string text, double? value = null) => Change ??= new DataChange(text, FaultRow, value);

    private void BeginComparedRows(long count, string text)
    {
        HasBegun = true;
        if (count != _part.MemberRows)
            NoteChange($"the number of rows of {text}", count);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool NextComparedRow() => Change is null && _cursor.NextSampledRow();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OpenComparedRow()
    {
        if (!_cursor.Skip(TurnStep))
            NoteChange("the number of turns of its loops");
    }

    private void EndComparedRows()
    {
        if (_cursor.Skip(TurnStep))
            NoteChange("the number of turns of its loops");
    }

    private void Compare(double value, string text, SlotKind kind)
    {
        if (!(kind == SlotKind.Real ? _cursor.NextIsReal(value) : _cursor.NextIsWhole((int)value)))
            NoteChange(text, kind == SlotKind.Real ? value : null);
    }

    private void CompareUniform(int number, double value, string text)
    {
        if (!_rows.HasUniform[number] || !RowCursor.AreSame(value, _rows.Uniforms[number]))
            NoteChange(text, value);
    }

    /// <summary>Returns the number that the draft got when it was first read.</summary>
    private int CompareDraft(string text)
    {
        int number = _point.Matrices.Find(_nextMatrix);
        if (number < 0)
            NoteChange(text);
        _nextMatrix = number + 1;
        return Math.Max(0, number);
    }

    /// <summary>A query may have effects or be good for one pass, so it is enumerated again only if it is a view of numbers.</summary>
    private IReadOnlyList<T> RowsToCompare<T>(IEnumerable<T>? source)
    {
        bool isInMemory = source is IReadOnlyCollection<T> || (source is IEnumerable<double> && source.TryGetNonEnumeratedCount(out _));
        if (!_takesRowsAgain || !isInMemory)
            return (IReadOnlyList<T>)_part.Source!;
        return source as IReadOnlyList<T> ?? _part.RereadCopy.Of(source!);
    }
}
