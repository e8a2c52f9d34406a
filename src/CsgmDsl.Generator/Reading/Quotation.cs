using System.Text;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Reading;

/// <summary>Turns the user's syntax into text that generated code can repeat.</summary>
internal static class Quotation
{
    private const int LabelLength = 60;

    /// <summary>The tokens alone, on one line: comments and directives change nothing in the model.</summary>
    public static string Code(SyntaxNode syntax) => Join(syntax, int.MaxValue, null);

    /// <summary>The same, with other names for some of its nodes.</summary>
    public static string Code(SyntaxNode syntax, Dictionary<SyntaxNode, string> renamed) => Join(syntax, int.MaxValue, renamed);

    public static string Label(SyntaxNode syntax, int length = LabelLength)
    {
        string text = new([.. Join(syntax, length, null).Select(c => char.IsControl(c) || SyntaxFacts.IsNewLine(c) ? ' ' : c)]);
        if (text.Length <= length)
            return text;
        return text.Substring(0, char.IsLowSurrogate(text[length - 3]) ? length - 4 : length - 3) + "...";
    }

    /// <summary>An expression, with the overflow checking of the expression around it.</summary>
    public static Source Source(SyntaxNode syntax, Dictionary<SyntaxNode, string> renamed)
    {
        SyntaxNode? context = syntax.Ancestors().FirstOrDefault(node => node is CheckedExpressionSyntax or CheckedStatementSyntax);
        string code = context is CheckedExpressionSyntax outer ? $"{outer.Keyword.Text}({Code(syntax, renamed)})" : Code(syntax, renamed);
        return new Source(code, Label(syntax));
    }

    public static SourceContext Context(SyntaxNode syntax)
    {
        List<Imports> levels = [];
        foreach (SyntaxNode ancestor in syntax.Ancestors().Reverse())
        {
            if (ancestor is CompilationUnitSyntax file)
                levels.Add(new Imports(null, Directives(file.Externs, file.Usings)));
            else if (ancestor is BaseNamespaceDeclarationSyntax space)
                levels.Add(new Imports(Code(space.Name), Directives(space.Externs, space.Usings)));
        }

        return new SourceContext(levels.ToEquatable());
    }

    /// <summary>Whether two expressions are written alike, apart from spacing and <c>this.</c>.</summary>
    public static bool Alike(SyntaxNode a, SyntaxNode b) => Words(a).SequenceEqual(Words(b));

    public static string Identifier(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    public static string TypeName(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    private static IEnumerable<string> Words(SyntaxNode syntax) => syntax.DescendantTokens()
        .Where(token => token.Parent is not (ThisExpressionSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax }))
        .Select(token => token.Text);

    private static EquatableArray<string> Directives(
        SyntaxList<ExternAliasDirectiveSyntax> externs, SyntaxList<UsingDirectiveSyntax> usings) =>
        externs.Concat<SyntaxNode>(usings.Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None)))
            .Where(directive => !directive.DescendantTokens().Any(token => token.IsMissing))
            .Select(Code)
            .ToEquatable();

    private static string Join(SyntaxNode syntax, int enough, Dictionary<SyntaxNode, string>? renamed)
    {
        string? Replacement(SyntaxNode node) =>
            NameOf(node) ?? (renamed?.TryGetValue(node, out string? name) == true ? Inferred(node, syntax) + name : null);
        var text = new StringBuilder();
        bool gap = false;
        foreach (SyntaxNodeOrToken item in syntax.DescendantNodesAndTokensAndSelf(node => Replacement(node) is null))
        {
            if (text.Length > enough)
                break;
            if ((item.IsToken ? item.AsToken().Text : Replacement(item.AsNode()!)) is not { } word)
                continue;
            if (text.Length > 0 && (gap || item.HasLeadingTrivia))
                text.Append(' ');
            text.Append(word);
            gap = item.HasTrailingTrivia;
        }

        return text.ToString();
    }

    /// <summary>The name that a tuple or an anonymous object would have inferred from a node that is being renamed.</summary>
    private static string Inferred(SyntaxNode node, SyntaxNode root) => node == root || !HasName(node) ? "" : node.Parent switch
    {
        AnonymousObjectMemberDeclaratorSyntax { NameEquals: null } => node.GetLastToken().Text + " = ",
        ArgumentSyntax { NameColon: null, Parent: TupleExpressionSyntax tuple }
            when tuple.Parent is not AssignmentExpressionSyntax
                && tuple.Arguments.Count(other => other.GetLastToken().Text == node.GetLastToken().Text) == 1 =>
                    node.GetLastToken().Text + ": ",
        _ => "",
    };

    private static bool HasName(SyntaxNode node) => node is IdentifierNameSyntax or MemberAccessExpressionSyntax;

    /// <summary>The literal that nameof(name) stands for. A reader has no local for a value that depends on a variable.</summary>
    private static string? NameOf(SyntaxNode node) =>
        node is InvocationExpressionSyntax
        {
            Expression: IdentifierNameSyntax { Identifier.Text: "nameof" },
            ArgumentList.Arguments: { Count: 1 } arguments,
        }
        && arguments[0].Expression is IdentifierNameSyntax name
            ? SymbolDisplay.FormatLiteral(name.Identifier.ValueText, quote: true)
            : null;
}
