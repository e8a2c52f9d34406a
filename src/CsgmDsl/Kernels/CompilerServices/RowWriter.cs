using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// Takes the data of one part, row by row and in the order that its kernel reads it, and refuses what is not usable.
/// Each <c>text</c> is the user's expression, for the error message.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class RowWriter
{
    private readonly Point _point;
    private Part _part = null!;
    private PackedRows _rows = null!;
    private double[] _converted = [];
    private bool[] _hasUniform = [];
    private int _width;

    internal RowWriter(Point point) => _point = point;

    /// <summary>Whether a part that has <see cref="PartTraits.TwoReadings"/> is being read again, with its second set of signs.</summary>
    public bool IsSecondReading { get; private set; }

    /// <summary>Stores a number of this row, in one slot.</summary>
    [MethodImpl(Jit.Inline)]
    public void Value(double value, string text, Requirement requirement = Requirement.Finite)
    {
        Check(value, text, requirement);
        Put(value, text);
    }

    /// <summary>Whether <see cref="Uniform"/> has yet to be called for <paramref name="number"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Lacks(int number) => !_hasUniform[number];

    /// <summary>Stores a number that is the same for every row.</summary>
    public void Uniform(int number, double value, string text, Requirement requirement = Requirement.Finite)
    {
        Check(value, text, requirement);
        if (IsRereading)
            CompareUniform(number, value, text);
        else
            _rows.Uniforms[number] = value;
        _hasUniform[number] = true;
    }

    /// <summary>A count or an offset that <see cref="Uniform"/> stored.</summary>
    [MethodImpl(Jit.Inline)]
    public int Whole(int number) => (int)_rows.Uniforms[number];

    /// <summary>Checks a number without storing it.</summary>
    [MethodImpl(Jit.Inline)]
    public void Check(double value, string text, Requirement requirement = Requirement.Finite)
    {
        if (double.IsFinite(value) ? !Meets(value, requirement) : !MayBeInfinite(value, requirement))
            RefuseValue(value, text, requirement);
    }

    /// <summary>Checks a number that is about to go under a root or a logarithm, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public double Checked(double value, string text, Requirement requirement)
    {
        Check(value, text, requirement);
        return value;
    }

    /// <summary>Stores, in one slot, how often a loop runs or another whole number that steers the kernel, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    public int Count(int count, string text, int least = 0, int most = int.MaxValue)
    {
        CheckCount(count, text, least, most);
        PutShared(count, text);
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
    public void Branch(int arm) => PutShared(arm, "a choice");

    /// <summary>Stores <paramref name="length"/> coefficients, one a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public void Dense(ReadOnlySpan<double> coefficients, int length, string text)
    {
        if (coefficients.Length != length || !(_diverts ? Divert(coefficients, text) : _rows.PutFinite(coefficients)))
            RefuseDense(coefficients, length, text);
    }

    /// <inheritdoc cref="Dense(ReadOnlySpan{double}, int, string)"/>
    public void Converted(DataVector coefficients, int length, string text)
    {
        if (coefficients.IsNull)
            throw Fault(null, $"{text} is null.");
        Span<double> numbers = Arrays.Reserve(ref _converted, Math.Max(1, coefficients.Length))[..coefficients.Length];
        for (int j = 0; j < numbers.Length; j++)
            numbers[j] = coefficients[j];
        Dense(numbers, length, text);
    }

    /// <summary>Stores the number of non-zeros, then an index and a value for each.</summary>
    public void Sparse(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int variable, string indicesText, string valuesText)
    {
        if (indices.Length != values.Length)
            throw Fault(values.Length, $"{indicesText} has {indices.Length} elements, but {valuesText} has {values.Length}.");
        PutShared(indices.Length, indicesText);
        for (int k = 0; k < indices.Length; k++)
        {
            Index(indices[k], variable, indicesText);
            Value(values[k], valuesText);
        }
    }

    /// <summary>Refuses a null that would otherwise read as an empty span.</summary>
    [MethodImpl(Jit.Inline)]
    public T NotNull<T>(T? value, string text)
        where T : class => value ?? throw Fault(null, $"{text} is null.");

    internal void Open(Part part, int width, bool isSecondReading = false)
    {
        part.Reset();
        part.IsSecondReading = isSecondReading;
        part.FirstMatrix = _point.Matrices.Count;
        Attach(part, width, isSecondReading);
    }

    internal ObjectiveDataException Fault(double? value, FormattableString problem, Exception? inner = null) =>
        new(_part.Term.Name, FaultRow, value, FormattableString.Invariant(problem), inner);

    private void Attach(Part part, int width, bool isSecondReading, bool isRereading = false)
    {
        (_part, _rows, _hasUniform) = (part, part.Rows, part.Rows.HasUniform);
        (Piece, MemberRow, _passedConditions) = (-1, -1, 0);
        _width = width;
        IsSecondReading = isSecondReading;
        IsRereading = isRereading;
        IsHolding = false;
        TurnStep = 1;
        _held.Clear();
    }

    private static bool MayBeInfinite(double value, Requirement requirement) => requirement == Requirement.LowerLimit
        ? double.IsNegativeInfinity(value)
        : requirement is Requirement.UpperLimit or Requirement.NormOrder && double.IsPositiveInfinity(value);

    [MethodImpl(Jit.Inline)]
    private static bool Meets(double value, Requirement requirement) =>
        requirement is Requirement.Finite or Requirement.UpperLimit or Requirement.LowerLimit
        || (requirement == Requirement.NonNegative ? value >= 0
            : requirement == Requirement.NonPositive ? value <= 0
            : requirement == Requirement.Positive ? value > 0
            : requirement == Requirement.Negative ? value < 0
            : requirement == Requirement.NonZero ? value != 0
            : requirement is Requirement.AtLeastOne or Requirement.NormOrder ? value >= 1
            : requirement == Requirement.ConvexExponent ? value is >= 1 or <= 0
            : value is >= 0 and <= 1);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseValue(double value, string text, Requirement requirement)
    {
        string rule = requirement switch
        {
            Requirement.UpperLimit or Requirement.LowerLimit when double.IsInfinity(value) =>
                "no point can meet the condition with that on this side",
            _ when !double.IsFinite(value) => "data must be finite",
            Requirement.NonNegative => "convexity needs it to be zero or more",
            Requirement.NonPositive => "convexity needs it to be zero or less",
            Requirement.Positive => "it must be more than zero",
            Requirement.Negative => "it must be less than zero",
            Requirement.NonZero => "a divisor cannot be zero",
            Requirement.AtLeastOne or Requirement.NormOrder => "convexity needs it to be 1 or more",
            Requirement.ConvexExponent => "convexity needs it to be 1 or more, or else zero or less",
            _ => "it must be from 0 to 1",
        };
        throw Fault(value, $"{text} is {value}, but {rule}.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseCount(int count, string text, int least, int most)
    {
        if (count > most)
            throw Fault(count, $"{text} is {count}, but it must be at most {most}.");
        string reason = count == 0 ? ": a mean, a minimum or a maximum of no pieces is not defined" : "";
        throw Fault(count, $"{text} is {count}, but it must be at least {least}{reason}.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RefuseDense(ReadOnlySpan<double> coefficients, int length, string text)
    {
        if (Unsafe.IsNullRef(ref MemoryMarshal.GetReference(coefficients)))
            throw Fault(null, $"{text} is null.");
        Match(coefficients.Length, length, text);
        int bad = Vectors.FirstNonFinite(coefficients);
        throw Fault(coefficients[bad], $"element {bad} of {text} is {coefficients[bad]}, but data must be finite.");
    }
}
