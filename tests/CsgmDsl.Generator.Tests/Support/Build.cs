using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>One run of the generator on some source files.</summary>
internal sealed class Build
{
    private const string Usings = "global using System; global using System.Collections.Generic; global using System.Linq; global using CsgmDsl;";

    private static readonly MetadataReference[] s_references = [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(Atoms).Assembly.Location)];

    public Build(CSharpCompilation input, IIncrementalGenerator? generator = null)
    {
        Driver = NewDriver(input, generator).RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> findings);
        (Output, Findings) = (output, findings);
        Assert.Null(Driver.GetRunResult().Results[0].Exception);
    }

    public GeneratorDriver Driver { get; }

    public Compilation Output { get; }

    /// <summary>The generator's own diagnostics.</summary>
    public ImmutableArray<Diagnostic> Findings { get; }

    public string Generated => string.Concat(Driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString()));

    public static Build Of(params string[] files) => new(Compile(files));

    /// <summary>An objective named Model with the given members.</summary>
    public static string Objective(string members) => $"using static CsgmDsl.Atoms;\n[Objective]\npartial class Model\n{{\n{members}\n}}\n";

    public static CSharpCompilation Compile(IEnumerable<string> files, CSharpParseOptions? options = null) => CSharpCompilation.Create(
        "Subject" + Guid.NewGuid().ToString("N"),
        files.Append(Usings).Select((text, k) => CSharpSyntaxTree.ParseText(text, options, $"File{k}.cs")),
        s_references,
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, nullableContextOptions: NullableContextOptions.Enable));

    public static GeneratorDriver NewDriver(Compilation input, IIncrementalGenerator? generator = null) => CSharpGeneratorDriver.Create(
        [(generator ?? new ObjectiveGenerator()).AsSourceGenerator()],
        parseOptions: (CSharpParseOptions)input.SyntaxTrees.First().Options,
        driverOptions: new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true));

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Build).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    /// <summary>The source text that a diagnostic points at.</summary>
    public static string Target(Diagnostic diagnostic) => diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan);

    public byte[] Emit()
    {
        using var image = new MemoryStream();
        IEnumerable<Diagnostic> errors = Output.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        Assert.Empty(errors.Select(error => $"{error} in: {error.Location.SourceTree?.GetText().Lines[error.Location.GetLineSpan().StartLinePosition.Line]}"));
        return image.ToArray();
    }

    /// <summary>Compiles and loads the result, which the generator must have had no error about.</summary>
    public Assembly Load()
    {
        Assert.Empty(Findings.Where(finding => finding.Severity == DiagnosticSeverity.Error).Select(finding => finding.GetMessage(CultureInfo.InvariantCulture)));
        return LoadAccepted();
    }

    public Assembly LoadAccepted() => new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(Emit()));

    public object Create(string type = "Model") => Activator.CreateInstance(Load().GetType(type, throwOnError: true)!)!;
}
