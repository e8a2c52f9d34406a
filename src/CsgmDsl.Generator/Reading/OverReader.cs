using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Reading;

/// <summary>Matches the <c>Over</c> of an attribute with the parameters of its member.</summary>
internal static class OverReader
{
    /// <summary>What the reader of a variable's elements calls their index.</summary>
    public const string RowIndex = "__row";

    public static Over? Read(ISymbol member, AttributeData mark, Body body, Surroundings surroundings)
    {
        RefusalException Refuse(string reason) => new(new Finding(Rules.BadOver, Place(member, mark), member.Name, reason));

        IReadOnlyList<IParameterSymbol> parameters = body.Method.Parameters;
        if (mark.Argument("Over") is not string name)
        {
            return parameters.Count == 0
                ? null
                : throw Refuse("it has a parameter but no Over. Add Over = nameof(...) with a collection, a variable or an int count.");
        }

        if (parameters.Count is not (1 or 2) || parameters.Any(parameter => parameter.RefKind is not (RefKind.None or RefKind.In)))
        {
            throw Refuse(
                "with Over it must be a method whose parameter is an element, an index or a key; or of two int indices, for a matrix.");
        }

        ISymbol source = Find(name, body, surroundings)
            ?? throw Refuse(
                $"'{name}' is not a field, a readable property, a method without parameters or a constructor parameter of this class.");
        int? variable = surroundings.Variables.Find(source);
        if (variable is null && !source.IsStatic && !surroundings.Dependence.IsData(source))
            throw Refuse($"'{name}' is computed from a variable, or is virtual. Name the variable itself, or data.");

        ITypeSymbol type = source.ValueType()!;
        var over = new Over(
            RowSource.Count,
            new Source(Quotation.Identifier(name) + (source is IMethodSymbol ? "()" : ""), name),
            ElementType: null,
            parameters
                .Select(parameter => new Parameter(Quotation.TypeName(parameter.Type), Quotation.Identifier(parameter.Name)))
                .ToEquatable(),
            variable)
        {
            HasEffects = !surroundings.Purity.IsPure(source),
        };
        if (parameters.Count == 2 || type is IArrayTypeSymbol { Rank: 2 })
        {
            bool hasCells = type is IArrayTypeSymbol { Rank: 2 }
                or IArrayTypeSymbol { IsSZArray: true, ElementType: IArrayTypeSymbol { IsSZArray: true } };
            return !hasCells ? throw Refuse($"it has two parameters, but '{name}' is not a matrix or a jagged array.")
                : parameters.Count == 2 && parameters.All(parameter => parameter.Type.IsInt()) ? over with { Kind = RowSource.Cells }
                : throw Refuse($"the cells of '{name}' need two int parameters. "
                    + "For its rows or its columns alone, name an array of that length, or an int.");
        }

        ITypeSymbol? element = type.IsInt() ? null : type.ElementOf(SpecialType.System_Collections_Generic_IEnumerable_T)
            ?? throw Refuse($"'{name}' must be an int, an array, an IEnumerable<T> or a variable of many elements.");
        return Fit(over, type, element, parameters[0].Type, surroundings.Bodies.Compilation)
            ?? throw Refuse($"'{name}' gives values of type {element ?? type}, but the parameter is of type {parameters[0].Type}.");
    }

    /// <summary>The parameter is an element if it can be; otherwise a dictionary's key, or a list's index.</summary>
    private static Over? Fit(Over over, ITypeSymbol type, ITypeSymbol? element, ITypeSymbol parameter, Compilation compilation)
    {
        bool Fits(ITypeSymbol given) => compilation.ClassifyCommonConversion(given, parameter).IsImplicit;
        if (element is null)
            return parameter.IsInt() ? over : null;
        over = over with { Kind = RowSource.Elements, ElementType = Quotation.TypeName(element) };
        if (Fits(element))
        {
            return over.Variable is null ? over
                : element.Same(parameter)
                    ? over with { Kind = RowSource.Unknowns, Parameters = EquatableArray.Of(new Parameter("int", RowIndex)) }
                : null;
        }

        if (element.Is("System.Collections.Generic", "KeyValuePair")
            && type.AllInterfaces.Prepend(type).Any(kind => kind.Name is "IDictionary" or "IReadOnlyDictionary"))
        {
            ITypeSymbol key = ((INamedTypeSymbol)element).TypeArguments[0];
            return Fits(key)
                ? over with { Source = over.Source with { Code = over.Source.Code + ".Keys" }, ElementType = Quotation.TypeName(key) }
                : null;
        }

        return parameter.IsInt() && type.IsList() ? over with { Kind = RowSource.Indices } : null;
    }

    /// <summary>Looks the name up as an expression just outside the member, where its own parameter cannot hide it.</summary>
    private static ISymbol? Find(string name, Body body, Surroundings surroundings)
    {
        MemberDeclarationSyntax declaration = body.Block.Syntax.FirstAncestorOrSelf<MemberDeclarationSyntax>()!;
        SemanticModel model = surroundings.Bodies.ModelOf(declaration.SyntaxTree);
        ISymbol? member = model.LookupSymbols(declaration.SpanStart, name: name)
            .FirstOrDefault(symbol => IsReadable(symbol, surroundings.Type));
        return member ?? surroundings.Type.InstanceConstructors
            .Where(constructor => surroundings.Bodies.Declarations(constructor).Any(syntax => syntax.IsKind(SyntaxKind.ClassDeclaration)))
            .SelectMany(constructor => constructor.Parameters)
            .FirstOrDefault(parameter => parameter.Name == name);
    }

    private static bool IsReadable(ISymbol symbol, INamedTypeSymbol type) =>
        symbol is IFieldSymbol or IPropertySymbol { GetMethod: not null } or IMethodSymbol { Parameters.Length: 0, IsGenericMethod: false }
        && (symbol.IsStatic || type.SelfAndBases().Any(symbol.ContainingType.Same));

    private static Location Place(ISymbol member, AttributeData mark)
    {
        var attribute = mark.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        return attribute?.ArgumentList?.Arguments.FirstOrDefault()?.GetLocation() ?? member.Locations[0];
    }
}
