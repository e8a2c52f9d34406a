using System.Globalization;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Reading;

/// <summary>Reads how a type is named and nested, and checks that members can be added to it.</summary>
internal static class TypeReader
{
    private const int HintLength = 100;

    public static DeclaredType Read(INamedTypeSymbol type, TypeDeclarationSyntax declaration)
    {
        if (type is not { TypeKind: TypeKind.Class, IsStatic: false })
            throw Refusal.At(type, Rules.NotPartial, "it must be a class or a record class, and not static.");
        List<string> headers = [];
        foreach (TypeDeclarationSyntax level in declaration.AncestorsAndSelf().OfType<TypeDeclarationSyntax>())
        {
            string? objection = !level.Modifiers.Any(SyntaxKind.PartialKeyword) ? "it is not partial. Add the partial modifier."
                : level.Modifiers.Any(SyntaxKind.FileKeyword) ? "it is local to its file. Remove the file modifier."
                : level.Identifier.IsMissing || level.TypeParameterList?.ContainsDiagnostics == true ? "its declaration is not complete."
                : null;
            if (objection is not null)
                throw new RefusalException(new Finding(Rules.NotPartial, level.Identifier.GetLocation(), level.Identifier.ValueText, objection));
            headers.Insert(0, Header(level));
        }

        if (HasTwin(type))
            throw Refusal.At(type, Rules.NotPartial, "its name, or that of a type around it, is declared twice.");
        if (type.GetMembers().FirstOrDefault(Clashes) is { } taken)
            throw Refusal.At(taken, Rules.NameTaken);
        if (type.Name is "Solve" or "CreateOracle")
            throw Refusal.At(type, Rules.NameTaken);
        string? space = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        return new DeclaredType(Quotation.TypeName(type), space, headers.ToEquatable(), HintName(type));
    }

    private static string Header(TypeDeclarationSyntax level)
    {
        string kind = level.IsKind(SyntaxKind.RecordStructDeclaration) ? "record struct" : level.Keyword.Text;
        IEnumerable<string>? parameters = level.TypeParameterList?.Parameters.Select(parameter => parameter.Identifier.Text);
        return $"partial {kind} {level.Identifier.Text}{(parameters is null ? "" : $"<{string.Join(", ", parameters)}>")}";
    }

    private static bool HasTwin(INamedTypeSymbol? type) => type is not null
        && (((INamespaceOrTypeSymbol)type.ContainingSymbol).GetTypeMembers(type.Name, type.Arity).Count(twin => !twin.IsFileLocal) > 1
            || HasTwin(type.ContainingType));

    /// <summary>An overload is allowed, unless a call meant for the generated method would reach it.</summary>
    private static bool Clashes(ISymbol member) => member switch
    {
        IMethodSymbol { Name: "CreateOracle" } method => method.Parameters.Length == 0,
        IMethodSymbol { Name: "Solve" } method => method.Parameters.All(
            parameter => parameter.Type.Is("CsgmDsl", "SolveOptions") || parameter.Type.Is("System.Threading", "CancellationToken")),
        _ => member.Name is "Solve" or "CreateOracle",
    };

    /// <summary>File names ignore case and cannot hold every character, so a hash (FNV-1a) of the exact name keeps them apart.</summary>
    private static string HintName(INamedTypeSymbol type)
    {
        string name = type.ToDisplayString();
        uint hash = name.Aggregate(2166136261u, (sum, letter) => unchecked((sum ^ letter) * 16777619u));
        string stem = new([.. name.Where(letter => letter is not ('>' or ' ' or '@'))
            .Select(letter => letter < 128 && char.IsLetterOrDigit(letter) || letter == '.' ? letter : '_')]);
        return $"{stem.Substring(Math.Max(0, stem.Length - HintLength))}.{hash.ToString("x8", CultureInfo.InvariantCulture)}";
    }
}
