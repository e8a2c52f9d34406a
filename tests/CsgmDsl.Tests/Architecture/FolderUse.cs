using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Tests.Architecture;

/// <summary>Code in one folder names a type or a member that is declared in another.</summary>
internal sealed record FolderUse(string From, string To, string Example)
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; " +
        "global using System.Threading; global using System.Threading.Tasks;";

    /// <summary>Compiles sources, whose paths are relative to their project, and binds every name in them. A namespace tells nothing, since public ones span folders.</summary>
    public static FolderUse[] In(IEnumerable<(string Path, string Text)> sources)
    {
        var syntax = new CSharpParseOptions(LanguageVersion.Preview, preprocessorSymbols: ["NET", "NET8_0_OR_GREATER", "NET9_0_OR_GREATER", "NET10_0_OR_GREATER"]);
        var compilation = CSharpCompilation.Create(
            "Runtime",
            sources.Append((Path: "Usings.cs", Text: ImplicitUsings)).Select(source => CSharpSyntaxTree.ParseText(source.Text, syntax, source.Path)),
            Basic.Reference.Assemblies.Net100.References.All,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

        return [.. compilation.SyntaxTrees.SelectMany(tree => In(compilation.GetSemanticModel(tree)))];
    }

    private static IEnumerable<FolderUse> In(SemanticModel model)
    {
        string path = model.SyntaxTree.FilePath;
        foreach (SyntaxNode node in model.SyntaxTree.GetRoot().DescendantNodes().Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
        {
            // A name that does not bind would be a use that goes unseen.
            SymbolInfo bound = model.GetSymbolInfo(node);
            ISymbol? symbol = bound.Symbol ?? bound.CandidateSymbols.FirstOrDefault();
            Assert.True(symbol is not null || node.Parent is NameColonSyntax or NameEqualsSyntax { Parent: UsingDirectiveSyntax } or TypeConstraintSyntax || node.ToString() is "nameof" or "var", $"{path}: {node} does not bind.");
            if (symbol is null or INamespaceSymbol)
                continue;

            // A partial type may span folders. Each member belongs where it is written, and the type where the file of its own name is.
            string[] files = [.. symbol.OriginalDefinition.Locations.Where(location => location.IsInSource).Select(location => location.SourceTree!.FilePath)];
            if (files.Length > 0)
                yield return new(Folder(path), Folder(files.FirstOrDefault(file => Path.GetFileNameWithoutExtension(file) == symbol.Name) ?? files[0]), $"{path} names {symbol.Name}");
        }
    }

    private static string Folder(string path) => path.Contains('/') ? path[..path.LastIndexOf('/')] : Layers.Root;
}
