using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Turns a maximum of affine pieces into one of convex pieces, which has the same value.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class ConvexPiecesFix() : SyntaxFix("CSGM0002")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node.FirstAncestorOrSelf<MemberDeclarationSyntax>()?.Mark("MaxOfAffineAttribute", model)?.Name.GetLastToken() is { Parent: { } name } written
            && written.ValueText.StartsWith("MaxOfAffine", StringComparison.Ordinal))
        {
            yield return ("Use [MaxOf]", name, SyntaxFactory.IdentifierName(written.ValueText.Replace("Affine", "")).WithTriviaFrom(name));
        }
    }
}
