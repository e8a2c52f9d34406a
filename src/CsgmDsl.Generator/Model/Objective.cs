namespace CsgmDsl.Generator.Model;

/// <summary>All that the emitters know of one objective. It has no terms if it has errors.</summary>
internal sealed record Objective(DeclaredType Type, EquatableArray<Variable> Variables, EquatableArray<Term> Terms);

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

internal sealed record Variable(string Name, bool IsVector, double Min, double Max);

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

/// <summary>What a member runs over.</summary>
/// <param name="Source">The collection or the count.</param>
/// <param name="ElementType">The type of the collection's elements, or null for a count.</param>
/// <param name="ParameterType">The type of the member's parameter.</param>
/// <param name="Parameter">The parameter's name.</param>
internal sealed record Over(Source Source, string? ElementType, string ParameterType, string Parameter);

/// <summary>How the user's own member is called.</summary>
internal sealed record Member(string Name, bool IsMethod, Returns Returns, Over? Over);

/// <summary>The sign that convexity needs of a datum.</summary>
internal readonly record struct SignRule(int Datum, bool Negative);

/// <summary>An attributed member.</summary>
/// <param name="Member">Its signature.</param>
/// <param name="Kind">How its rows are combined.</param>
/// <param name="Absolute">Whether the term takes the absolute value of what the member returns.</param>
/// <param name="Body">One row's share of the term, with any absolute value applied and any list reduced.</param>
/// <param name="Signs">What the reader must check for the body to be convex.</param>
/// <param name="Context">Where it was declared.</param>
/// <param name="Summary">Its declaration in short, for comments.</param>
internal sealed record Term(Member Member, TermKind Kind, bool Absolute, Node Body, EquatableArray<SignRule> Signs, SourceContext Context, string Summary);
