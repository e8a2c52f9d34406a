namespace CsgmDsl.Generator.Model;

/// <summary>All that the emitters know of one objective. It has no terms if it has errors.</summary>
/// <param name="Type">Its type.</param>
/// <param name="Maximizes">Whether the user maximises. The terms' bodies are then negated.</param>
/// <param name="Variables">Its variables, as declared.</param>
/// <param name="Terms">Its terms and constraints, as declared.</param>
/// <param name="Unread">The members that do not compile, about which the compiler is left to speak.</param>
internal sealed record Objective(
    DeclaredType Type, bool Maximizes = false, EquatableArray<Variable> Variables =
        default, EquatableArray<Term> Terms = default, EquatableArray<string> Unread = default)
{
    /// <summary>Whether the runtime that the project references is new enough.</summary>
    public bool HasRuntime { get; init; } = true;
}

/// <summary>A type's name and nesting.</summary>
/// <param name="FullName">C# that names it from anywhere inside it.</param>
/// <param name="Namespace">Its namespace, or null for the global one.</param>
/// <param name="Headers">What opens each partial declaration, outermost first.</param>
/// <param name="HintName">The stem of its generated files' names.</param>
internal sealed record DeclaredType(string FullName, string? Namespace, EquatableArray<string> Headers, string HintName);

/// <summary>The directives of a file or of a namespace declaration. A file has no name.</summary>
internal sealed record Imports(string? Namespace, EquatableArray<string> Directives);

/// <summary>What gives names their meaning at a place in the user's source, outermost first.</summary>
internal sealed record SourceContext(EquatableArray<Imports> Levels);

/// <summary>The types of variable. The names are those of the runtime's methods that take them.</summary>
internal enum VariableKind
{
    Scalar,
    Vector,
    Matrix,
    Jagged,
    Keyed,
}

/// <summary>An unknown, or many. Only a dictionary has a <paramref name="KeyType"/>.</summary>
internal sealed record Variable(string Name, VariableKind Kind, double Min, double Max, string? KeyType)
{
    /// <summary>The field or auto-property by which a scalar can be set without running the user's code, or null.</summary>
    public string? Storage { get; init; }
}

internal enum TermKind
{
    Sum,
    Max,
    Constraint,
}

/// <summary>What a member returns.</summary>
internal enum Returns
{
    One,
    Span,
    Sequence,
}

/// <summary>What the rows of a member are.</summary>
internal enum RowSource
{
    /// <summary>The indices below a count.</summary>
    Count,

    /// <summary>The indices of a list.</summary>
    Indices,

    /// <summary>The elements of a collection of data.</summary>
    Elements,

    /// <summary>The elements of a variable. The reader is given their indices.</summary>
    Unknowns,

    /// <summary>The pairs of indices of a matrix or of a jagged array.</summary>
    Cells,
}

internal sealed record Parameter(string Type, string Name);

/// <summary>What a member runs over.</summary>
/// <param name="Kind">What its rows are.</param>
/// <param name="Source">The collection or the count.</param>
/// <param name="ElementType">The type of the collection's elements, or null for a count or for cells.</param>
/// <param name="Parameters">The parameters of the reader of one row.</param>
/// <param name="Variable">The variable that it names, if it names one.</param>
internal sealed record Over(RowSource Kind, Source Source, string? ElementType, EquatableArray<Parameter> Parameters, int? Variable)
{
    /// <summary>Whether getting the collection may change something, so that a solve must get it only once.</summary>
    public bool HasEffects { get; init; }
}

/// <summary>A copy of a constraint or of one of its helpers, in which the runtime makes the comparisons.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Context">Where the original was declared.</param>
/// <param name="Declaration">Its code.</param>
internal sealed record TracedMethod(string Name, SourceContext Context, string Declaration);

/// <summary>How the user's own member is called.</summary>
internal sealed record Member(string Name, bool IsMethod, Returns Returns, Over? Over);

/// <summary>The sign that convexity needs of a weight or an offset, or the range that it needs of an exponent.</summary>
internal readonly record struct SignRule(int Datum, Requirement Range);

/// <summary>An attributed member.</summary>
/// <param name="Member">Its signature.</param>
/// <param name="Kind">How its rows are combined.</param>
/// <param name="Absolute">Whether the term takes the absolute value of what the member returns.</param>
/// <param name="Body">One row's share of the term, with any absolute value applied and any list reduced.</param>
/// <param name="Signs">What the reader must check for the body to be convex.</param>
/// <param name="Context">Where it was declared.</param>
/// <param name="Summary">Its declaration in short, for comments.</param>
internal sealed record Term(
    Member Member, TermKind Kind, bool Absolute, Node Body, EquatableArray<SignRule> Signs, SourceContext Context, string Summary)
{
    /// <summary>Whether the body is the negation of what the member returns, because that is maximised.</summary>
    public bool Negated { get; init; }

    /// <summary>Whether reading some of its data may declare or change what later data uses.</summary>
    public bool HasEffects { get; init; }

    /// <summary>Whether it is known to change nothing. If not, its readers may get other data than the member does.</summary>
    public bool IsPure { get; init; }

    /// <summary>For a constraint that may be impure, its copy and then those of its helpers.</summary>
    public EquatableArray<TracedMethod> Traced { get; init; }

    /// <summary>Other signs under which the body is convex too, to be tried if the data breaks the first; or none.</summary>
    public EquatableArray<SignRule> SecondSigns { get; init; }
}
