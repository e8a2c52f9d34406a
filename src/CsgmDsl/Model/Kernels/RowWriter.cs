using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// Takes the data of one part, row by row and in the order that its kernel reads it, and refuses what is not usable.
/// Each <c>text</c> is the user's expression, for the error message.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RowWriter
{
    private readonly Point _point;
    private readonly SymmetricFactor _factor = new();
    private Part _part = null!;
    private PackedRows _rows = null!;
    private int _width;

    internal RowWriter(Point point) => _point = point;

    /// <summary>The row being read.</summary>
    public int Row => _rows.Row;

    /// <summary>The position in the user's list of the piece being read, which errors then give as the row. Otherwise −1.</summary>
    public int Piece { get; set; }

    /// <summary>Starts a part of <paramref name="count"/> rows.</summary>
    public void Begin(long count, string text)
    {
        if (count < 0)
            throw Fault(count, $"{text} is {count}, but a number of rows cannot be negative.");
        if (count > Limits.Rows)
            throw Fault(count, $"{text} gives {count:N0} rows, and the limit is {Limits.Rows:N0}.");
        if (count == 0 && _part.Term.Kind == TermKind.Max)
            throw Fault(0, $"{text} gives no rows, and the maximum of no pieces is not defined.");
        _rows.Begin((int)count, _part.Has(PartTraits.OneRowAtATime) ? 1 : _width, _part.Term.Name);
    }

    /// <summary>Starts a part with one row for each element of <paramref name="source"/>, which is enumerated at most once.</summary>
    public IReadOnlyList<T> Begin<T>(IEnumerable<T>? source, string text)
    {
        if (source is null)
            throw Fault(null, $"{text} is null.");
        if (source.TryGetNonEnumeratedCount(out int count) && count > Limits.Rows)
            Begin(count, text);
        IReadOnlyList<T> rows = source as IReadOnlyList<T> ?? [.. source];
        _part.Source = rows;
        Begin(rows.Count, text);
        return rows;
    }

    /// <summary>Moves to the next row, or returns false after the last.</summary>
    [MethodImpl(Jit.Inline)]
    public bool NextRow() => _rows.NextRow();

    /// <summary>Stores a number of this row, in one slot.</summary>
    [MethodImpl(Jit.Inline)]
    public void Value(double value, string text, Requirement requirement = Requirement.Finite)
    {
        Check(value, text, requirement);
        _rows.Put(value);
    }

    /// <summary>Whether <see cref="Uniform"/> has yet to be called for <paramref name="number"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Lacks(int number) => !_rows.HasUniform[number];

    /// <summary>Stores a number that is the same for every row.</summary>
    public void Uniform(int number, double value, string text, Requirement requirement = Requirement.Finite)
    {
        Check(value, text, requirement);
        _rows.Uniforms[number] = value;
        _rows.HasUniform[number] = true;
    }

    /// <summary>A count or an offset that <see cref="Uniform"/> stored.</summary>
    [MethodImpl(Jit.Inline)]
    public int Whole(int number) => (int)_rows.Uniforms[number];

    /// <summary>Checks a number without storing it.</summary>
    [MethodImpl(Jit.Inline)]
    public void Check(double value, string text, Requirement requirement = Requirement.Finite)
    {
        if (!double.IsFinite(value) || !Meets(value, requirement))
            RefuseValue(value, text, requirement);
    }

    /// <summary>Checks an index into a vector variable without storing it, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int CheckIndex(long index, int variable, string text)
    {
        if ((ulong)index >= (ulong)Length(variable))
            RefuseIndex(index, variable, text);
        return (int)index;
    }

    /// <summary>Stores, in one slot, the position in the point of an element of a vector variable.</summary>
    [MethodImpl(Jit.Inline)]
    public void Index(long index, int variable, string text) =>
        _rows.Put(BitConverter.Int64BitsToDouble(_point.Offsets[variable] + CheckIndex(index, variable, text)));

    /// <summary>Stores, in one slot, how often a loop runs or another whole number that steers the kernel, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int Count(int count, string text, int least = 0, int most = int.MaxValue)
    {
        CheckCount(count, text, least, most);
        _rows.PutShared(count);
        return count;
    }

    /// <summary>Checks a count without storing it, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int CheckCount(int count, string text, int least = 0, int most = int.MaxValue)
    {
        if (count < least || count > most)
            RefuseCount(count, text, least, most);
        return count;
    }

    /// <summary>Stores, in one slot, the number of the arm that a branch took.</summary>
    [MethodImpl(Jit.Inline)]
    public void Branch(int arm) => _rows.PutShared(arm);

    /// <summary>The number of elements of a variable.</summary>
    [MethodImpl(Jit.Inline)]
    public int Length(int variable) => _point.Offsets[variable + 1] - _point.Offsets[variable];

    /// <summary>Stores <paramref name="length"/> coefficients, one a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public void Dense(ReadOnlySpan<double> coefficients, int length, string text)
    {
        if (coefficients.Length != length || !_rows.PutFinite(coefficients))
            RefuseDense(coefficients, length, text);
    }

    /// <summary>Stores the number of non-zeros, then an index and a value for each.</summary>
    public void Sparse(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int variable, string indicesText, string valuesText)
    {
        if (indices.Length != values.Length)
            throw Fault(values.Length, $"{indicesText} has {indices.Length} elements, but {valuesText} has {values.Length}.");
        _rows.PutShared(indices.Length);
        for (int k = 0; k < indices.Length; k++)
        {
            Index(indices[k], variable, indicesText);
            Value(values[k], valuesText);
        }
    }

    /// <summary>Stores a count r, then r rows lₖ of <paramref name="size"/> slots, such that vᵀ·matrix·v = Σ (lₖ·v)².</summary>
    public void Factor(double[,]? matrix, int size, string text)
    {
        if (matrix is null)
            throw Fault(null, $"{text} is null.");
        if (matrix.GetLength(0) != size || matrix.GetLength(1) != size)
            throw Fault(null, $"{text} is {matrix.GetLength(0)} by {matrix.GetLength(1)}, but the vector has {size} elements.");
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                if (!double.IsFinite(matrix[i, j]))
                    throw Fault(matrix[i, j], $"element [{i}, {j}] of {text} is {matrix[i, j]}, but data must be finite.");
            }
        }

        if (!_factor.TryFactor(matrix, out double shortfall))
            throw Fault(shortfall, $"{text} is not positive semidefinite, so the term is not convex: its factorisation leaves {shortfall}.");
        _rows.PutShared(_factor.Rank);
        for (int k = 0; k < _factor.Rank; k++)
            Dense(_factor.Row(k), size, text);
    }

    /// <summary>Refuses a null that would otherwise read as an empty span.</summary>
    [MethodImpl(Jit.Inline)]
    public T NotNull<T>(T? value, string text)
        where T : class => value ?? throw Fault(null, $"{text} is null.");

    internal void Open(Part part, int width)
    {
        _part = part;
        _rows = part.Rows;
        _rows.Reset();
        _width = width;
        Piece = -1;
    }

    internal ObjectiveDataException Fault(double? value, FormattableString problem, Exception? inner = null) =>
        new(_part.Term.Name, Piece >= 0 ? Piece : Row >= 0 ? Row : null, value, FormattableString.Invariant(problem), inner);

    [MethodImpl(Jit.Inline)]
    private static bool Meets(double value, Requirement requirement) =>
        requirement == Requirement.Finite
        || (requirement == Requirement.NonNegative ? value >= 0
            : requirement == Requirement.NonPositive ? value <= 0
            : requirement == Requirement.Positive ? value > 0
            : requirement == Requirement.Negative ? value < 0
            : requirement == Requirement.NonZero ? value != 0
            : requirement == Requirement.AtLeastOne ? value >= 1
            : value is >= 0 and <= 1);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseValue(double value, string text, Requirement requirement)
    {
        string rule = !double.IsFinite(value) ? "data must be finite" : requirement switch
        {
            Requirement.NonNegative => "convexity needs it to be zero or more",
            Requirement.NonPositive => "convexity needs it to be zero or less",
            Requirement.Positive => "it must be more than zero",
            Requirement.Negative => "it must be less than zero",
            Requirement.NonZero => "a divisor cannot be zero",
            Requirement.AtLeastOne => "convexity needs it to be 1 or more",
            _ => "it must be from 0 to 1",
        };
        throw Fault(value, $"{text} is {value}, but {rule}.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseIndex(long index, int variable, string text) =>
        throw Fault(index, $"the index {text} is {index}, but {_point.Variables[variable].Name} has {Length(variable)} elements.");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseCount(int count, string text, int least, int most)
    {
        if (count > most)
            throw Fault(count, $"{text} is {count}, but it must be at most {most}.");
        string reason = count == 0 ? ": the maximum of no pieces is not defined" : "";
        throw Fault(count, $"{text} is {count}, but it must be at least {least}{reason}.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseDense(ReadOnlySpan<double> coefficients, int length, string text)
    {
        if (Unsafe.IsNullRef(ref MemoryMarshal.GetReference(coefficients)))
            throw Fault(null, $"{text} is null.");
        if (coefficients.Length != length)
            throw Fault(coefficients.Length, $"{text} has {coefficients.Length} elements, but the vector that it multiplies has {length}.");
        int bad = Vectors.FirstNonFinite(coefficients);
        throw Fault(coefficients[bad], $"element {bad} of {text} is {coefficients[bad]}, but data must be finite.");
    }
}
