using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Includes the boundary in a strict inequality.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class StrictInequalityFix() : SyntaxFix("CSGM0020")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node is not BinaryExpressionSyntax { OperatorToken.Text: "<" or ">" } strict)
            yield break;
        SyntaxKind kind = strict.IsKind(SyntaxKind.LessThanExpression) ? SyntaxKind.LessThanOrEqualExpression : SyntaxKind.GreaterThanOrEqualExpression;
        BinaryExpressionSyntax weak = SyntaxFactory.BinaryExpression(kind, strict.Left, strict.Right);
        yield return ($"Use {weak.OperatorToken.Text}", strict, weak.WithOperatorToken(weak.OperatorToken.WithTriviaFrom(strict.OperatorToken)));
    }
}
