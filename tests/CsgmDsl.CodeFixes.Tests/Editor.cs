using System.Collections.Immutable;
using System.Composition.Hosting;
using Basic.Reference.Assemblies;
using CsgmDsl.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.CodeFixes.Tests;

/// <summary>Does with one file what an editor would: runs the real generator, finds the exported fixes, and applies them.</summary>
internal sealed class Editor : IDisposable
{
    private static readonly CodeFixProvider[] s_providers =
        [.. new ContainerConfiguration().WithAssembly(typeof(SyntaxFix).Assembly).CreateContainer().GetExports<CodeFixProvider>()];

    private static readonly MetadataReference[] s_references = [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(Atoms).Assembly.Location)];

    private readonly AdhocWorkspace _workspace = new();
    private Document _document;

    public Editor(string text) => _document = _workspace.AddProject("Subject", LanguageNames.CSharp)
        .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)).WithMetadataReferences(s_references)
        .AddDocument("Usings.cs", "global using System; global using System.Collections.Generic; global using CsgmDsl;").Project
        .AddDocument("Model.cs", text);

    public async Task<string> Text() => (await _document.GetTextAsync()).ToString();

    public async Task<Diagnostic[]> Errors()
    {
        Compilation input = (await _document.Project.GetCompilationAsync())!;
        CSharpGeneratorDriver.Create(new ObjectiveGenerator()).RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> findings);
        return [.. findings.Concat(output.GetDiagnostics()).Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];
    }

    public async Task<List<CodeAction>> Offers()
    {
        List<CodeAction> offers = [];
        foreach (Diagnostic error in await Errors())
        {
            foreach (CodeFixProvider provider in s_providers.Where(provider => provider.FixableDiagnosticIds.Contains(error.Id)))
                await provider.RegisterCodeFixesAsync(new CodeFixContext(_document, error, (action, _) => offers.Add(action), CancellationToken.None));
        }

        return offers;
    }

    public async Task Apply(CodeAction action) =>
        _document = (await action.GetOperationsAsync(CancellationToken.None)).OfType<ApplyChangesOperation>().Single().ChangedSolution.GetDocument(_document.Id)!;

    public void Dispose() => _workspace.Dispose();
}
