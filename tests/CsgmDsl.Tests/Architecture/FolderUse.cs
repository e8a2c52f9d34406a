using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Tests.Architecture;

/// <summary>Code in one folder names a type or a member that is declared in another.</summary>
internal sealed record FolderUse(string From, string To, string Example)
{
    /// <summary>Binds every name in the sources. A namespace tells nothing, since public ones span folders.</summary>
    public static FolderUse[] In(SemanticModel[] sources) => [.. sources.SelectMany(In)];

    private static IEnumerable<FolderUse> In(SemanticModel model)
    {
        string path = model.SyntaxTree.FilePath;
        IEnumerable<SyntaxNode> nodes = model.SyntaxTree.GetRoot().DescendantNodes();
        foreach (SyntaxNode node in nodes.Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
        {
            // A name that does not bind would be a use that goes unseen.
            SymbolInfo bound = model.GetSymbolInfo(node);
            ISymbol? symbol = bound.Symbol ?? bound.CandidateSymbols.FirstOrDefault();
            bool needsNoSymbol = node.Parent is NameColonSyntax or NameEqualsSyntax { Parent: UsingDirectiveSyntax } or TypeConstraintSyntax
                || node.ToString() is "nameof" or "var";
            Assert.True(symbol is not null || needsNoSymbol, $"{path}: {node} does not bind.");
            if (symbol is null or INamespaceSymbol)
                continue;

            // A partial type may span folders. Each member belongs where it is written, and the type where the file of its own name is.
            string[] files = [.. symbol.OriginalDefinition.Locations
                .Where(location => location.IsInSource)
                .Select(location => location.SourceTree!.FilePath)];
            if (files.Length > 0)
            {
                string home = files.FirstOrDefault(file => Path.GetFileNameWithoutExtension(file) == symbol.Name) ?? files[0];
                yield return new(Folder(path), Folder(home), $"{path} names {symbol.Name}");
            }
        }
    }

    /// <summary>What generated code calls has a folder of its own, and is one with the kernels.</summary>
    private static string Folder(string path) =>
        path.Contains('/') ? path[..path.LastIndexOf('/')].Replace("/CompilerServices", "", StringComparison.Ordinal) : Layers.Root;
}
