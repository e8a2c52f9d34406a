using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Reading;

/// <summary>Matches the <c>Over</c> of an attribute with the parameter of its member.</summary>
internal static class OverReader
{
    public static Over? Read(ISymbol member, AttributeData mark, Body body, Surroundings surroundings)
    {
        RefusalException Refuse(string reason) => new(new Finding(Rules.BadOver, Place(member, mark), member.Name, reason));

        if (mark.Argument("Over") is not string name)
        {
            return body.Method.Parameters.Length == 0
                ? null
                : throw Refuse("it has a parameter but no Over. Add Over = nameof(...) with a collection or an int count.");
        }

        if (body.Method.Parameters.Length != 1 || body.Method.Parameters[0] is not { RefKind: RefKind.None or RefKind.In } parameter)
            throw Refuse("with Over it must be a method of one parameter: an element of the collection, or an int index.");
        ISymbol source = Find(name, body, surroundings)
            ?? throw Refuse($"'{name}' is not a field, a readable property, a method without parameters or a constructor parameter of this class.");
        if (!source.IsStatic && !surroundings.Dependence.IsData(source))
            throw Refuse($"'{name}' depends on a variable, or is virtual. For the elements of a vector variable, name an int such as Count => Level.Length.");

        ITypeSymbol type = source.ValueType()!;
        ITypeSymbol? element = type.IsInt() ? null : ElementOf(type) ?? throw Refuse($"'{name}' must be an int, a one-dimensional array or an IEnumerable<T>.");
        bool fits = element is null ? parameter.Type.IsInt() : surroundings.Bodies.Compilation.ClassifyCommonConversion(element, parameter.Type).IsImplicit;
        if (!fits)
            throw Refuse($"'{name}' gives values of type {element ?? type}, but the parameter is of type {parameter.Type}.");
        return new Over(
            new Source(Quotation.Identifier(name) + (source is IMethodSymbol ? "()" : ""), name),
            element is null ? null : Quotation.TypeName(element),
            Quotation.TypeName(parameter.Type),
            Quotation.Identifier(parameter.Name));
    }

    /// <summary>Looks the name up as an expression just outside the member, where its own parameter cannot hide it.</summary>
    private static ISymbol? Find(string name, Body body, Surroundings surroundings)
    {
        MemberDeclarationSyntax declaration = body.Block.Syntax.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;
        SemanticModel model = surroundings.Bodies.ModelOf(declaration.SyntaxTree);
        ISymbol? member = model.LookupSymbols(declaration.SpanStart, name: name).FirstOrDefault(symbol => IsReadable(symbol, surroundings.Type));
        return member ?? surroundings.Type.InstanceConstructors
            .Where(constructor => surroundings.Bodies.Declarations(constructor).Any(syntax => syntax.IsKind(SyntaxKind.ClassDeclaration)))
            .SelectMany(constructor => constructor.Parameters)
            .FirstOrDefault(parameter => parameter.Name == name);
    }

    private static bool IsReadable(ISymbol symbol, INamedTypeSymbol type) =>
        symbol is IFieldSymbol or IPropertySymbol { GetMethod: not null } or IMethodSymbol { Parameters.Length: 0, IsGenericMethod: false }
        && (symbol.IsStatic || type.SelfAndBases().Any(symbol.ContainingType.Same));

    private static ITypeSymbol? ElementOf(ITypeSymbol type)
    {
        IEnumerable<ITypeSymbol> kinds = type is ITypeParameterSymbol parameter ? parameter.ConstraintTypes : new[] { type };
        List<ITypeSymbol> elements =
        [
            .. kinds.SelectMany(kind => kind.AllInterfaces.Prepend(kind)).OfType<INamedTypeSymbol>()
                .Where(kind => kind.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
                .Select(kind => kind.TypeArguments[0]),
        ];
        return elements.Count > 0 && elements.All(elements[0].Same) ? elements[0] : null;
    }

    private static Location Place(ISymbol member, AttributeData mark)
    {
        var attribute = mark.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        return attribute?.ArgumentList?.Arguments.FirstOrDefault()?.GetLocation() ?? member.Locations[0];
    }
}
