using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Imports the atoms where the compiler does not know the name of one.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class ImportAtomsFix() : SyntaxFix("CS0103")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node is not IdentifierNameSyntax name || model.Compilation.GetTypeByMetadataName("CsgmDsl.Atoms") is not { } atoms
            || !atoms.GetMembers(name.Identifier.ValueText).Any(atom => atom.DeclaredAccessibility == Accessibility.Public))
        {
            yield break;
        }

        var file = (CompilationUnitSyntax)node.SyntaxTree.GetRoot();
        string lineEnd = file.DescendantTrivia().FirstOrDefault(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia)).ToString() is { Length: > 0 } used ? used : "\n";
        UsingDirectiveSyntax import = SyntaxFactory.ParseCompilationUnit($"using static CsgmDsl.Atoms;{lineEnd}").Usings[0];
        yield return ("using static CsgmDsl.Atoms;", file, file.Usings.Count > 0 || file.Externs.Count > 0 ? AddLast(file, import) : AddFirst(file, import, lineEnd));
    }

    // Directly after the last one, the import would fall inside any #if that is around it.
    private static CompilationUnitSyntax AddLast(CompilationUnitSyntax file, UsingDirectiveSyntax import)
    {
        SyntaxToken next = file.Members[0].GetFirstToken();
        int closing = Through(next.LeadingTrivia, trivia => trivia.IsKind(SyntaxKind.EndIfDirectiveTrivia));
        return file.ReplaceToken(next, next.WithLeadingTrivia(next.LeadingTrivia.Skip(closing))).AddUsings(import.WithLeadingTrivia(next.LeadingTrivia.Take(closing)));
    }

    // A file's heading stays at its top, and a comment on the first declaration stays with that.
    private static CompilationUnitSyntax AddFirst(CompilationUnitSyntax file, UsingDirectiveSyntax import, string lineEnd)
    {
        SyntaxTriviaList leading = file.GetLeadingTrivia();
        int heading = Through(leading, EndsHeading);
        return file.WithLeadingTrivia(leading.Skip(heading).Prepend(SyntaxFactory.EndOfLine(lineEnd))).AddUsings(import.WithLeadingTrivia(leading.Take(heading)));
    }

    /// <summary>A blank line, or a directive that may not follow code.</summary>
    private static bool EndsHeading(SyntaxTrivia trivia) => trivia.IsKind(SyntaxKind.EndOfLineTrivia)
        ? trivia.GetLocation().GetLineSpan().StartLinePosition.Character == 0
        : trivia.IsKind(SyntaxKind.DefineDirectiveTrivia) || (trivia.IsDirective && trivia.ToString().ElementAtOrDefault(1) is ':' or '!');

    /// <summary>How many of the trivia there are up to and including the last that matches.</summary>
    private static int Through(SyntaxTriviaList list, Func<SyntaxTrivia, bool> matches) => list.Select((trivia, k) => matches(trivia) ? k + 1 : 0).DefaultIfEmpty().Max();
}
