using System.Globalization;

namespace CsgmDsl.Generator.Model;

/// <summary>Where a kernel finds a number.</summary>
internal enum Storage
{
    /// <summary>In its own code.</summary>
    Constant,

    /// <summary>Stored once, since it is the same for every row and every turn of a loop.</summary>
    Uniform,

    /// <summary>In the row's stream.</summary>
    Row,

    /// <summary>In the row's stream, put there by the enclosing <see cref="Model.Packed"/> node.</summary>
    Packed,
}

/// <summary>What a number must be. The names are those of the runtime's enumeration.</summary>
internal enum Requirement
{
    Finite,
    NonNegative,
    NonPositive,
    Positive,
    Negative,
    NonZero,
    UnitInterval,
    AtLeastOne,
    ConvexExponent,
    NormOrder,
    UpperLimit,
    LowerLimit,
}

/// <summary>An expression of the user's that depends on no variable.</summary>
/// <param name="Code">C# that evaluates it, in the scope where it was written.</param>
/// <param name="Label">How an error message quotes it.</param>
internal sealed record Source(string Code, string Label);

/// <summary>One number that depends on no variable.</summary>
/// <param name="Id">Tells it from the others of its member. Constants need none.</param>
/// <param name="Storage">Where the kernel finds it.</param>
/// <param name="Source">How the reader gets it.</param>
/// <param name="Value">Its value, if it is a constant.</param>
/// <param name="Requirement">What its place in the expression asks of it, apart from a sign that convexity needs.</param>
internal sealed record Datum(int Id, Storage Storage, Source Source, double Value = 0, Requirement Requirement = Requirement.Finite)
{
    public static Datum Packed { get; } = new(-1, Storage.Packed, new Source("", ""));

    public bool IsNeverNegative => Requirement is Requirement.NonNegative or Requirement.Positive;

    public static Datum Of(double value) => new(-1, Storage.Constant, new Source(Literal(value), Literal(value)), value);

    /// <summary>Its square root. The reader refuses a number that has none, or a divisor of zero.</summary>
    public Datum Root()
    {
        Requirement range = Requirement == Requirement.NonZero ? Requirement.Positive : Requirement.NonNegative;
        return Storage == Storage.Constant ? Of(Math.Sqrt(Value)) : this with { Source = Checked("Sqrt", range), Requirement = range };
    }

    /// <summary>Its natural logarithm. The reader refuses a number that has none.</summary>
    public Datum Logarithm() =>
        Storage == Storage.Constant ? Of(Math.Log(Value)) : this with { Source = Checked("Log", Requirement.Positive), Requirement = Requirement.Finite };

    /// <summary>C# for a number, to the last bit, whatever the culture.</summary>
    public static string Literal(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value))
            return value > 0 ? "double.PositiveInfinity" : value < 0 ? "double.NegativeInfinity" : "double.NaN";

        // On .NET Framework, where Visual Studio runs the compiler, "R" does not always round-trip.
        string shortest = value.ToString("R", CultureInfo.InvariantCulture);
        bool exact = double.TryParse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && parsed == value;
        return exact ? shortest : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    private Source Checked(string function, Requirement range) => new(
        $"{RuntimeNames.Maths}{function}(__w.Checked({Source.Code}, {RuntimeNames.Literal(Source.Label)}, {RuntimeNames.Runtime}Requirement.{range}))",
        $"Math.{function}({Source.Label})");
}

/// <summary>An index into a variable's flat run of elements: the row if <paramref name="Row"/>, plus some loop counters, plus an offset.</summary>
/// <param name="Offset">
/// Its source is the whole index. If it is stored in the row, it is the whole index too, and the element is gathered.
/// </param>
/// <param name="Row">Whether the row's number is added.</param>
/// <param name="Loops">The depths of the loops whose counters are added.</param>
internal sealed record Subscript(Datum Offset, bool Row = false, EquatableArray<int> Loops = default);
