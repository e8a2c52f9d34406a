using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Reading;

/// <summary>Small questions about symbols.</summary>
internal static class Symbols
{
    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static bool IsInt(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Int32;

    public static bool IsDoubleArray(this ITypeSymbol? type) => type is IArrayTypeSymbol { IsSZArray: true } array && array.ElementType.IsDouble();

    public static bool IsSpan(this ITypeSymbol? type) => type.Is("System", "ReadOnlySpan") || type.Is("System", "Span");

    public static bool IsVector(this ITypeSymbol? type) =>
        type.IsDoubleArray() || (type.IsSpan() && type is INamedTypeSymbol { TypeArguments.Length: 1 } span && span.TypeArguments[0].IsDouble());

    /// <summary>The kind of variable that a member of the type can be, or null.</summary>
    public static VariableKind? AsVariable(this ITypeSymbol? type) => type switch
    {
        _ when type.IsDouble() => VariableKind.Scalar,
        _ when type.IsDoubleArray() => VariableKind.Vector,
        IArrayTypeSymbol { Rank: 2 } matrix when matrix.ElementType.IsDouble() => VariableKind.Matrix,
        IArrayTypeSymbol { IsSZArray: true } rows when rows.ElementType.IsDoubleArray() => VariableKind.Jagged,
        INamedTypeSymbol { Arity: 2 } keyed when keyed.Is("System.Collections.Generic", "Dictionary") && keyed.TypeArguments[1].IsDouble() => VariableKind.Keyed,
        _ => null,
    };

    /// <summary>The one T for which a type implements a generic collection interface, or null.</summary>
    public static ITypeSymbol? ElementOf(this ITypeSymbol? type, SpecialType collection)
    {
        IEnumerable<ITypeSymbol> kinds = type is ITypeParameterSymbol parameter ? parameter.ConstraintTypes : type is null ? [] : new[] { type };
        List<ITypeSymbol> elements =
        [
            .. kinds.SelectMany(kind => kind.AllInterfaces.Prepend(kind)).OfType<INamedTypeSymbol>()
                .Where(kind => kind.OriginalDefinition.SpecialType == collection)
                .Select(kind => kind.TypeArguments[0]),
        ];
        return elements.Count > 0 && elements.All(elements[0].Same) ? elements[0] : null;
    }

    /// <summary>Whether it has a length and an indexer that are sure to follow its order of enumeration.</summary>
    public static bool IsList(this ITypeSymbol? type) => type is IArrayTypeSymbol { IsSZArray: true }
        || type.Is("System.Collections.Immutable", "ImmutableArray")
        || (type?.Name is "List" or "IList" or "IReadOnlyList" && type.Is("System.Collections.Generic", type.Name))
        || (type is INamedTypeSymbol named
            && named.SelfAndBases().Any(level => level.Name is "Collection" or "ReadOnlyCollection" && level.Is("System.Collections.ObjectModel", level.Name)));

    /// <summary>Whether C# has no name for it.</summary>
    public static bool DescendsFromAnonymous(this ITypeSymbol type) => type.IsAnonymousType
        || (type is IArrayTypeSymbol array
            ? array.ElementType.DescendsFromAnonymous()
            : type is INamedTypeSymbol named && named.TypeArguments.Any(DescendsFromAnonymous));

    public static bool IsMath(this IMethodSymbol method) => method.IsStatic && (method.ContainingType.IsDouble() || method.ContainingType.Is("System", "Math"));

    /// <summary>Whether a value of the type can neither change nor refer to anything that does.</summary>
    public static bool IsPrimitive(this ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Enum } or { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_String };

    public static bool Is(this ITypeSymbol? type, string space, string name) =>
        type is not null && type.Name == name && type.ContainingType is null && type.ContainingNamespace?.ToDisplayString() == space;

    public static bool Same(this ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a, b);

    public static bool IsVirtualMember(this ISymbol member) => member.IsVirtual || member.IsAbstract || member.IsOverride;

    /// <summary>The attributes on a member that this library declares.</summary>
    public static IEnumerable<AttributeData> Marks(this ISymbol member) =>
        member.GetAttributes().Where(attribute => attribute.AttributeClass is { } type && type.Is("CsgmDsl", type.Name));

    public static AttributeData? Mark(this ISymbol member, string name) => member.Marks().FirstOrDefault(mark => mark.AttributeClass!.Name == name);

    public static object? Argument(this AttributeData attribute, string name) =>
        attribute.NamedArguments.Where(pair => pair.Key == name && pair.Value.Kind != TypedConstantKind.Array)
            .Select(pair => pair.Value.Value).FirstOrDefault();

    /// <summary>The type of a field, property or parameter, or what a method returns.</summary>
    public static ITypeSymbol? ValueType(this ISymbol symbol) => symbol switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        IParameterSymbol parameter => parameter.Type,
        IMethodSymbol method => method.ReturnType,
        _ => null,
    };

    public static IEnumerable<INamedTypeSymbol> SelfAndBases(this INamedTypeSymbol type)
    {
        for (INamedTypeSymbol? current = type; current is { SpecialType: not SpecialType.System_Object }; current = current.BaseType)
            yield return current;
    }
}
