using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Offers as <c>Over</c> each collection whose elements the member takes.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class MissingOverFix() : SyntaxFix("CSGM0011")
{
    private static readonly SymbolDisplayFormat s_name =
        new(parameterOptions: SymbolDisplayParameterOptions.IncludeName, miscellaneousOptions: SymbolDisplayMiscellaneousOptions.EscapeKeywordIdentifiers);

    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } method || model.GetDeclaredSymbol(method) is not { Parameters.Length: 1 } symbol
            || method.AttributeLists.SelectMany(list => list.Attributes).FirstOrDefault(attribute => LacksOver(attribute, model)) is not { } mark)
        {
            yield break;
        }

        foreach (ISymbol source in model.LookupSymbols(method.SpanStart).Where(source => Yields(source, symbol.Parameters[0].Type)).OrderBy(source => source.Name, StringComparer.Ordinal))
        {
            string over = $"Over = nameof({source.ToDisplayString(s_name)})";
            yield return ($"Add {over}", mark, mark.WithoutTrailingTrivia().WithArgumentList(SyntaxFactory.ParseAttributeArgumentList($"({over})")).WithTriviaFrom(mark));
        }
    }

    private static bool LacksOver(AttributeSyntax attribute, SemanticModel model) =>
        attribute.ArgumentList is not { Arguments.Count: > 0 } && model.GetTypeInfo(attribute).Type?.ContainingNamespace is { Name: "CsgmDsl" };

    private static bool Yields(ISymbol source, ITypeSymbol element) =>
        ((source as IFieldSymbol)?.Type ?? (source as IPropertySymbol)?.Type ?? (source as IParameterSymbol)?.Type) is { } type
        && !source.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "VariableAttribute")
        && type.AllInterfaces.Prepend(type as INamedTypeSymbol).Any(kind =>
            kind?.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T && SymbolEqualityComparer.Default.Equals(kind.TypeArguments[0], element));
}
