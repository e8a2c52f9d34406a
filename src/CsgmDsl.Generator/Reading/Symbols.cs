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
