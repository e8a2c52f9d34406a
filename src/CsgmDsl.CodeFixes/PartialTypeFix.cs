using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Lets the objective and the types around it take generated members.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class PartialTypeFix() : SyntaxFix("CSGM0013")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node is not TypeDeclarationSyntax type)
            yield break;

        // The generator reports the innermost type that is at fault, so those outside it are all that is left to mend.
        TypeDeclarationSyntax[] closed = [.. type.AncestorsAndSelf().OfType<TypeDeclarationSyntax>().Where(IsClosed)];
        if (closed.Length > 0)
        {
            string title = closed.Any(level => level.Modifiers.Any(SyntaxKind.FileKeyword)) ? "Make partial, and not local to the file" : "Make partial";
            SyntaxNode root = node.SyntaxTree.GetRoot();
            yield return (title, root, root.ReplaceNodes(closed, (_, level) => Open(level)));
        }
    }

    private static bool IsClosed(TypeDeclarationSyntax type) => !type.Modifiers.Any(SyntaxKind.PartialKeyword) || type.Modifiers.Any(SyntaxKind.FileKeyword);

    private static MemberDeclarationSyntax Open(TypeDeclarationSyntax type)
    {
        if (!type.Modifiers.Any(SyntaxKind.PartialKeyword))
            type = type.AddModifiers(Declarations.Keyword(SyntaxKind.PartialKeyword, type.Keyword.LeadingTrivia)).WithKeyword(type.Keyword.WithLeadingTrivia());
        return type.WithoutModifier(SyntaxKind.FileKeyword);
    }
}
