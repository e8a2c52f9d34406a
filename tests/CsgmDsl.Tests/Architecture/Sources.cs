using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Tests.Architecture;

/// <summary>Compiles sources, whose paths are relative to their project, so that a test can bind the names in them.</summary>
internal static class Sources
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; " +
        "global using System.Threading; global using System.Threading.Tasks;";

    public static SemanticModel[] Runtime { get; } = Compile(OfRuntime());

    public static IEnumerable<(string Path, string Text)> OfRuntime()
    {
        string project = Path.Combine(Repository.Root, "src", "CsgmDsl");
        return
            from file in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
            let path = Path.GetRelativePath(project, file).Replace('\\', '/')
            where path.Split('/')[0] is not ("obj" or "bin")
            select (path, File.ReadAllText(file));
    }

    public static SemanticModel[] Compile(IEnumerable<(string Path, string Text)> sources)
    {
        var syntax = new CSharpParseOptions(
            LanguageVersion.Preview, preprocessorSymbols: ["NET", "NET8_0_OR_GREATER", "NET9_0_OR_GREATER", "NET10_0_OR_GREATER"]);
        var compilation = CSharpCompilation.Create(
            "Runtime",
            sources.Append((Path: "Usings.cs", Text: ImplicitUsings))
                .Select(source => CSharpSyntaxTree.ParseText(source.Text, syntax, source.Path)),
            Basic.Reference.Assemblies.Net100.References.All,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return [.. compilation.SyntaxTrees.Select(tree => compilation.GetSemanticModel(tree))];
    }
}
