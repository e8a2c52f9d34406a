using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Reading;

/// <summary>What an attribute asks of a member's pieces, and does with them.</summary>
internal sealed record TermRole(TermKind Kind, bool Affine = false, bool Absolute = false, bool Negated = false)
{
    public static TermRole? Of(AttributeData mark) => mark.AttributeClass!.Name switch
    {
        "SumOfAbsAttribute" => new(TermKind.Sum, Affine: true, Absolute: true),
        "MaxOfAffineAttribute" => new(TermKind.Max, Affine: true),
        "MaxOfAbsAttribute" => new(TermKind.Max, Affine: true, Absolute: true),
        "SumOfAttribute" => new(TermKind.Sum),
        "MaxOfAttribute" => new(TermKind.Max),
        "MinOfAttribute" => new(TermKind.Max, Negated: true),
        "ConstraintAttribute" => new(TermKind.Constraint),
        _ => null,
    };
}

/// <summary>Reads one term or constraint, and proves it convex.</summary>
internal static class TermReader
{
    private const int SummaryLength = 140;

    /// <summary>Types that hold a collection expression's elements as listed. A set would drop equal ones.</summary>
    private static readonly string[] s_sequences = ["IEnumerable", "IReadOnlyCollection", "IReadOnlyList", "ICollection", "IList", "List"];

    public static Term Read(ISymbol member, AttributeData mark, Surroundings surroundings)
    {
        TermRole role = TermRole.Of(mark)!;
        if ((Objection(member) ?? WrongSense(role, surroundings.Maximizes)) is { } objection)
            throw Refusal.At(member, Rules.BadTerm, objection);
        role = role with { Negated = surroundings.Maximizes && role.Kind != TermKind.Constraint };
        if (surroundings.Dependence.Dispatch(member) is null)
            throw Refusal.At(member, Rules.Unseen, Advice.Overridable);
        Body body = surroundings.Bodies.Of(member) ?? throw Refusal.At(member, Rules.BadTerm, "it has no body to read. Give it one.");
        body.RequireRepeatable(surroundings.Unresolved);
        var signature = new Member(
            Quotation.Identifier(member.Name),
            member is IMethodSymbol,
            ReturnsOf(member, role),
            OverReader.Read(member, mark, body, surroundings));

        var reader = new BodyReader(surroundings, member, body);
        Node tree = reader.Read(role, signature);
        List<EquatableArray<SignRule>> readings = Readings(tree, surroundings.Maximizes);
        List<Violation?> violations = readings.ConvertAll(signs => Violation.Find(tree, Analysis.Given(signs)));
        readings = [.. readings.Where((_, k) => violations[k] is null)];
        if (readings.Count == 0)
            throw Advice.Explain(violations[0]!, role, reader.OriginOf);

        string parameters = signature.Over is null
            ? ""
            : $"({string.Join(", ", body.Method.Parameters.Select(parameter => Quotation.Identifier(parameter.Name)))})";
        string attribute = mark.AttributeClass!.Name.Replace("Attribute", "");
        string summary = $"[{attribute}] {member.Name}{parameters} {Quotation.Label(body.Block.Syntax, SummaryLength)}";
        bool isPure = surroundings.Purity.IsPure(member);
        return new Term(signature, role.Kind, role.Absolute, tree, readings[0], surroundings.Bodies.ContextOf(body), summary)
        {
            Negated = role.Negated,
            HasEffects = reader.HasEffects,
            IsPure = isPure,
            Traced = isPure || role.Kind != TermKind.Constraint ? default : reader.Tracing.Methods().ToEquatable(),
            SecondSigns = readings.ElementAtOrDefault(1),
        };
    }

    /// <summary>The signs to try. In −w·xᵖ, people mean w ≥ 0 and p ≤ 1, but w ≤ 0 and p ≥ 1 are convex too.</summary>
    private static List<EquatableArray<SignRule>> Readings(Node tree, bool maximizes)
    {
        EquatableArray<SignRule> natural = SignInference.ForConvexity(tree, exponentsAtLeastOne: false);
        if (maximizes || !tree.DescendantsAndSelf().Any(Catalogue.HasDataExponent))
            return [natural];
        EquatableArray<SignRule> steep = SignInference.ForConvexity(tree, exponentsAtLeastOne: true);
        bool addsNothing = natural
            .Select(rule => rule.Range == Requirement.ConvexExponent ? rule with { Range = Requirement.AtLeastOne } : rule)
            .SequenceEqual(steep);
        return addsNothing && Analysis.Given(natural).Of(tree).Has(Shape.Convex) ? [natural] : [natural, steep];
    }

    private static string? WrongSense(TermRole role, bool maximizes) => role switch
    {
        { Negated: true } when !maximizes =>
            "the smallest of several pieces is concave, so it can only be maximised. "
            + "Write [Objective(Maximize = true)], or use [MaxOf] and negate the pieces.",
        { Negated: false } and ({ Absolute: true } or { Kind: TermKind.Max }) when maximizes =>
            "its attribute makes it convex, but this objective is maximised. "
            + "For a cost, use [SumOf] or [MinOf] and negate the pieces, as in -Math.Abs(e).",
        _ => null,
    };

    private static string? Objection(ISymbol member) => member switch
    {
        _ when member.Marks().Count() > 1 =>
            "it has more than one of the attributes that declare a variable, term or constraint. Keep one.",
        { IsStatic: true } => "it is static, so it cannot use a variable. Make it an instance member.",
        IMethodSymbol { IsGenericMethod: true } => "it is generic. Remove its type parameters.",
        IMethodSymbol { MethodKind: MethodKind.Ordinary }
            or IPropertySymbol { IsIndexer: false, ExplicitInterfaceImplementations.Length: 0 } => null,
        _ => "it cannot be called by name. Put the attribute on an ordinary method or property.",
    };

    private static Returns ReturnsOf(ISymbol member, TermRole role)
    {
        (SpecialType piece, string name) = role.Kind == TermKind.Constraint
            ? (SpecialType.System_Boolean, "bool")
            : (SpecialType.System_Double, "double");
        return member.ValueType() switch
        {
            { } type when type.SpecialType == piece => Returns.One,
            IArrayTypeSymbol { IsSZArray: true } array when array.ElementType.SpecialType == piece => Returns.Sequence,
            INamedTypeSymbol { TypeArguments.Length: 1 } list
                when list.TypeArguments[0].SpecialType == piece && (list.IsSpan() || IsSequence(list)) =>
                    list.IsSpan() ? Returns.Span : Returns.Sequence,
            _ => throw Refusal.At(member, Rules.BadTerm, $"it must return {name}, or a list such as {name}[]."),
        };
    }

    private static bool IsSequence(ITypeSymbol type) =>
        type.Is("System.Collections.Immutable", "ImmutableArray") || s_sequences.Any(name => type.Is("System.Collections.Generic", name));
}
