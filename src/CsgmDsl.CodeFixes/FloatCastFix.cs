using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Removes a cast to <c>float</c>. One to a whole number rounds on purpose, so it is left to the user.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class FloatCastFix() : SyntaxFix("CSGM0005")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node is CastExpressionSyntax cast && model.GetTypeInfo(cast.Type).Type?.SpecialType == SpecialType.System_Single)
        {
            // The space keeps -(float)-X from becoming a decrement.
            SyntaxTriviaList leading = cast.Parent is PrefixUnaryExpressionSyntax && cast.Expression is PrefixUnaryExpressionSyntax
                ? cast.GetLeadingTrivia().Add(SyntaxFactory.Space)
                : cast.GetLeadingTrivia();
            yield return ("Remove the cast", cast, cast.Expression.WithLeadingTrivia(leading));
        }
    }
}
