using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.CodeFixes;

/// <summary>Mends the declaration of a variable, term or constraint.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class MemberFix() : SyntaxFix("CSGM0012", "CSGM0019")
{
    protected override IEnumerable<(string Title, SyntaxNode Old, SyntaxNode Replacement)> Offer(SyntaxNode node, SemanticModel model)
    {
        if (node.FirstAncestorOrSelf<MemberDeclarationSyntax>() is not { } member || TypeOf(member) is not { } type)
            yield break;
        bool isVariable = member.Mark("VariableAttribute", model) is not null;
        SpecialType declared = model.GetTypeInfo(type).Type?.SpecialType ?? SpecialType.None;

        // An int variable asks for whole numbers, which a double would silently give up.
        if (declared is SpecialType.System_Single or SpecialType.System_Decimal or SpecialType.System_Int32
            && !(isVariable && declared == SpecialType.System_Int32) && member.Mark("ConstraintAttribute", model) is null)
        {
            yield return ("Change the type to double", type, SyntaxFactory.PredefinedType(SyntaxFactory.Token(SyntaxKind.DoubleKeyword)).WithTriviaFrom(type));
        }

        if (member.Modifiers.Any(SyntaxKind.StaticKeyword))
            yield return ("Remove static", member, member.WithoutModifier(SyntaxKind.StaticKeyword));
        if (isVariable && member.Modifiers.Any(SyntaxKind.VirtualKeyword))
            yield return ("Remove virtual", member, member.WithoutModifier(SyntaxKind.VirtualKeyword));
        if (isVariable && declared == SpecialType.System_Double && Writable(member, model) is { } writable)
            yield return ("Make writable", member, writable);
    }

    private static TypeSyntax? TypeOf(MemberDeclarationSyntax member) => member switch
    {
        FieldDeclarationSyntax field => field.Declaration.Type,
        PropertyDeclarationSyntax property => property.Type,
        MethodDeclarationSyntax method => method.ReturnType,
        _ => null,
    };

    private static MemberDeclarationSyntax? Writable(MemberDeclarationSyntax member, SemanticModel model)
    {
        if (member is not PropertyDeclarationSyntax { AccessorList.Accessors: var accessors } property)
            return member.Modifiers.Any(SyntaxKind.ReadOnlyKeyword) ? member.WithoutModifier(SyntaxKind.ReadOnlyKeyword) : null;
        if (accessors.FirstOrDefault(accessor => accessor.IsKind(SyntaxKind.InitAccessorDeclaration)) is { } init)
        {
            SyntaxToken keyword = SyntaxFactory.Token(SyntaxKind.SetKeyword).WithTriviaFrom(init.Keyword);
            return property.ReplaceNode(init, SyntaxFactory.AccessorDeclaration(
                SyntaxKind.SetAccessorDeclaration, init.AttributeLists, init.Modifiers, keyword, init.Body, init.ExpressionBody, init.SemicolonToken));
        }

        if (accessors.Count != 1 || accessors[0] is not { Body: null, ExpressionBody: null } getter)
            return null;

        // The setter is private, so that the class shows no more than it did.
        AccessorDeclarationSyntax setter = SyntaxFactory.AccessorDeclaration(SyntaxKind.SetAccessorDeclaration)
            .WithKeyword(SyntaxFactory.Token(default, SyntaxKind.SetKeyword, default)).WithSemicolonToken(getter.SemicolonToken);
        if (model.GetDeclaredSymbol(property)?.DeclaredAccessibility != Accessibility.Private)
            setter = setter.AddModifiers(Declarations.Keyword(SyntaxKind.PrivateKeyword));
        return property.AddAccessorListAccessors(setter.WithLeadingTrivia(getter.GetLeadingTrivia()));
    }
}
