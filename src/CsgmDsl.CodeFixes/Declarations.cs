using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Reads and edits declarations, keeping their comments and layout.</summary>
internal static class Declarations
{
    /// <summary>The attribute of a member that the library's class <paramref name="name"/> stands for, however it is spelt.</summary>
    public static AttributeSyntax? Mark(this MemberDeclarationSyntax member, string name, SemanticModel model) =>
        member.AttributeLists.SelectMany(list => list.Attributes).FirstOrDefault(attribute => model.GetTypeInfo(attribute).Type?.ToDisplayString() == $"CsgmDsl.{name}");

    public static MemberDeclarationSyntax WithoutModifier(this MemberDeclarationSyntax member, SyntaxKind kind)
    {
        int index = member.Modifiers.IndexOf(kind);
        if (index < 0)
            return member;
        SyntaxToken modifier = member.Modifiers[index], next = modifier.GetNextToken();
        member = member.ReplaceToken(next, next.WithLeadingTrivia(modifier.LeadingTrivia.AddRange(next.LeadingTrivia)));
        return member.WithModifiers(member.Modifiers.RemoveAt(index));
    }

    /// <summary>A keyword and the space after it.</summary>
    public static SyntaxToken Keyword(SyntaxKind kind, SyntaxTriviaList leading = default) =>
        SyntaxFactory.Token(leading, kind, SyntaxFactory.TriviaList(SyntaxFactory.Space));
}
