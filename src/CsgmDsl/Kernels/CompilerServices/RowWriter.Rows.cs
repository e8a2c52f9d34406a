using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

// The rows of a part. They are the member's own, or in a looped part the turns of loops inside the member. What the reader of a
// looped part stores outside those turns is held, and stored again at the start of each row.
public sealed partial class RowWriter
{
    private readonly List<(double Value, string Text, SlotKind Kind)> _held = [];

    /// <summary>Whether numbers are held or compared, and not stored. One flag keeps a reader's usual path short.</summary>
    private bool _diverts;

    private int _passedConditions;

    private enum SlotKind
    {
        Real,
        Index,

        /// <summary>A whole number that the rows of a block must agree on.</summary>
        Shared,
    }

    /// <summary>The row being read.</summary>
    public int Row => IsRereading ? _cursor.Row : _rows.Row;

    /// <summary>The member's row being read, in a part that has <see cref="PartTraits.Looped"/>.</summary>
    public int MemberRow { get; private set; }

    /// <summary>The position in the user's list, or the turn of the user's loop, which errors then give as the row. Otherwise −1.</summary>
    public int Piece { get; set; }

    /// <summary>Whether a maximum may have no rows, as one shard of it may.</summary>
    internal bool AllowsEmptyMaximum { get; set; }

    private int UsersRow => Piece >= 0 ? Piece : _part.Has(PartTraits.Looped) ? MemberRow : Row;

    private int? FaultRow => UsersRow >= 0 ? UsersRow : null;

    private bool IsHolding
    {
        get;
        [MethodImpl(Jit.Inline)]
        set
        {
            field = value;
            _diverts = value || IsRereading;
        }
    }

    /// <summary>Starts a member of <paramref name="count"/> rows.</summary>
    public void Begin(long count, string text)
    {
        if (IsRereading)
        {
            BeginComparedRows(count, text);
            return;
        }

        if (count < 0)
            throw Fault(count, $"{text} is {count}, but a number of rows cannot be negative.");
        if (count > Limits.Rows)
            throw Fault(count, $"{text} gives {count:N0} rows, and the limit is {Limits.Rows:N0}.");
        RequirePiece(count, text);
        int width = _part.Has(PartTraits.OneRowAtATime) ? 1 : _width;
        _part.MemberRows = (int)count;
        if (_part.Has(PartTraits.Looped))
            _rows.BeginOpenEnded(width, _part.Term.Name);
        else
            _rows.Begin(_part.MemberRows, width, _part.Term.Name);
    }

    /// <summary>Starts a member with one row for each element of <paramref name="source"/>, which is enumerated at most once.</summary>
    public IReadOnlyList<T> Begin<T>(IEnumerable<T>? source, string text)
    {
        if (IsRereading)
        {
            IReadOnlyList<T> compared = RowsToCompare(source);
            _part.RereadSource = compared;
            BeginComparedRows(compared.Count, text);
            return compared;
        }

        if (source is null)
            throw Fault(null, $"{text} is null.");
        if (source.TryGetNonEnumeratedCount(out int count) && count > Limits.Rows)
            Begin(count, text);
        IReadOnlyList<T> rows = source as IReadOnlyList<T> ?? _part.Copy.Of(source);
        _part.Source = rows;
        Begin(rows.Count, text);
        return rows;
    }

    /// <summary>Starts a member with one row for each cell of a matrix, row by row.</summary>
    public void BeginCells<T>(T[,]? matrix, string text)
    {
        matrix = NotNull(matrix, text);
        _part.Cells.SetRectangle(matrix.GetLength(0), matrix.GetLength(1));
        Begin(_part.Cells.Cells, text);
    }

    /// <summary>Starts a member with one row for each cell of a jagged array, row by row.</summary>
    public void BeginCells<T>(T[]?[]? rows, string text)
    {
        _part.Cells.Clear();
        foreach (T[]? row in NotNull(rows, text))
            _part.Cells.AddRow(row?.Length ?? throw Fault(null, $"row {_part.Cells.Rows} of {text} is null."));
        Begin(_part.Cells.Cells, text);
    }

    /// <summary>The two indices of a member's row, after <c>BeginCells</c>.</summary>
    public (int Row, int Column) Cell(int row) => _part.Cells.Cell(row);

    /// <summary>Moves to the next row, or returns false after the last.</summary>
    [MethodImpl(Jit.Inline)]
    public bool NextRow() => IsRereading ? NextComparedRow() : _rows.NextRow();

    /// <summary>Moves a looped part to the member's next row, or returns false after the last.</summary>
    public bool NextMemberRow()
    {
        Release(0);
        _passedConditions = 0;
        if (++MemberRow < _part.MemberRows && !(IsRereading && Change is not null))
            return true;
        MemberRow = -1;
        if (IsRereading)
            EndComparedRows();
        else
            _rows.End();
        return false;
    }

    /// <summary>Starts a loop that gives about <paramref name="rows"/> rows. Returns a mark for <see cref="Release"/>.</summary>
    public int BeginLoop(int rows, string text)
    {
        RequirePiece(CheckCount(rows, text), text);
        if (!IsRereading)
            _rows.Expect(rows);
        return _held.Count;
    }

    /// <summary>Makes a turn of a member's one loop the row that errors and conditions give, or with −1 ends that.</summary>
    [MethodImpl(Jit.Inline)]
    public void NameRow(int turn) => (Piece, _passedConditions) = (turn, 0);

    /// <summary>Leaves any row of a looped part, and forgets what was held since <paramref name="mark"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void Release(int mark)
    {
        IsHolding = true;
        if (_held.Count > mark)
            _held.RemoveRange(mark, _held.Count - mark);
    }

    /// <summary>Starts a row of a looped part with what is held.</summary>
    [MethodImpl(Jit.Inline)]
    public void OpenRow()
    {
        if (IsRereading)
            OpenComparedRow();
        else
            _rows.AppendRow();
        IsHolding = false;
        if (_held.Count > 0)
            StoreHeld();
    }

    /// <summary>
    /// Starts code that is run for its effects alone, of which nothing is stored. Returns a mark for <see cref="EndAside"/>.
    /// </summary>
    public int BeginAside()
    {
        int mark = IsHolding ? _held.Count : ~_held.Count;
        IsHolding = true;
        return mark;
    }

    /// <summary>Goes back to where <see cref="BeginAside"/> left off.</summary>
    public void EndAside(int mark)
    {
        Release(mark < 0 ? ~mark : mark);
        IsHolding = mark >= 0;
    }

    /// <summary>Says which comparison this row of a constraint stands for.</summary>
    /// <param name="position">
    /// How many come before it in the member's row, apart from those in <see cref="PassConditions"/>; or −1 for none.
    /// </param>
    /// <param name="sign">1 if the piece is the left side less the right, and −1 if it is the reverse.</param>
    [MethodImpl(Jit.Inline)]
    public void Condition(int position, int sign)
    {
        if (!IsRereading)
            _part.Conditions.Add(new Condition(UsersRow, position < 0 ? -1 : position + _passedConditions, sign));
    }

    /// <summary>Counts the comparisons of one turn of a loop.</summary>
    public void PassConditions(int count) => _passedConditions += count;

    private void RequirePiece(long count, string text)
    {
        if (count == 0 && _part.Term.Kind == TermKind.Max && !AllowsEmptyMaximum)
            throw Fault(0, $"{text} gives no rows, and the maximum of no pieces is not defined.");
    }

    private void StoreHeld()
    {
        foreach ((double value, string text, SlotKind kind) in _held)
        {
            if (IsRereading)
                Compare(value, text, kind);
            else if (kind == SlotKind.Shared)
                _rows.PutShared((int)value);
            else if (kind == SlotKind.Index)
                _rows.PutIndex((int)value);
            else
                _rows.Put(value);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Put(double value, string text)
    {
        if (_diverts)
            Divert(value, text, SlotKind.Real);
        else
            _rows.Put(value);
    }

    [MethodImpl(Jit.Inline)]
    private void PutShared(int count, string text)
    {
        if (_diverts)
            Divert(count, text, SlotKind.Shared);
        else
            _rows.PutShared(count);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Divert(double value, string text, SlotKind kind)
    {
        if (IsHolding)
            _held.Add((value, text, kind));
        else
            Compare(value, text, kind);
    }

    /// <summary>Returns false if it holds a value that is not finite.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Divert(ReadOnlySpan<double> values, string text)
    {
        if (!IsHolding)
        {
            if (!_cursor.NextAre(values))
                NoteChange(text);
            return true;
        }

        foreach (double value in values)
            _held.Add((value, text, SlotKind.Real));
        return Vectors.FirstNonFinite(values) < 0;
    }
}
