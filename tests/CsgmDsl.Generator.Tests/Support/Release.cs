using System.ComponentModel;
using System.Diagnostics;
using System.Formats.Tar;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests.Support;

/// <summary>The generator, the runtime and the corpus of a release, taken from the repository's history.</summary>
internal sealed class Release
{
    public const string FirstCommit = "48e6caa";
    public const string SecondCommit = "94db6e5";

    private const string CorpusFolder = "tests/CsgmDsl.Generator.Tests/Corpus";

    private const string Usings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Threading; global using System.Threading.Tasks;
        """;

    private readonly string _version;
    private readonly Lazy<Dictionary<string, string>> _sources;
    private readonly Lazy<byte[]> _runtime;
    private readonly Lazy<Type> _generator;

    private Release(string commit, string version)
    {
        Commit = commit;
        _version = version;
        _sources = new(ReadSources);
        _runtime = new(() => Compile("CsgmDsl", []));
        _generator = new(LoadGenerator);
    }

    public static Release First { get; } = new(FirstCommit, "0.1.0.0");

    public static Release Second { get; } = new(SecondCommit, "0.2.0.0");

    public static IReadOnlyList<Release> All { get; } = [First, Second];

    /// <summary>Why the tests of releases cannot run, or null if they can.</summary>
    public static string? Obstacle => All.FirstOrDefault(release => release._sources.Value.Count == 0) is { } missing
        ? $"Git cannot find commit {missing.Commit}: this is not a full clone."
        : null;

    public string Commit { get; }

    public byte[] Runtime => _runtime.Value;

    /// <summary>The source files of the objectives that its own generator was tested on.</summary>
    public string[] Corpus => [.. SourcesIn(CorpusFolder)];

    public static Release At(string commit) => All.Single(release => release.Commit == commit);

    /// <summary>A compilation that references this release's runtime in place of today's.</summary>
    public CSharpCompilation Against(CSharpCompilation input) =>
        input.WithReferences([.. Net100.References.All, MetadataReference.CreateFromImage(Runtime)]);

    /// <summary>Compiles source files as a user of this release did, and loads the result on today's runtime.</summary>
    public Assembly Load(params string[] files) =>
        new Build(Against(Build.Compile(files)), (IIncrementalGenerator)Activator.CreateInstance(_generator.Value)!).Load();

    private static (int ExitCode, byte[] Output) Run(string? folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        return (process.ExitCode, output.ToArray());
    }

    private IEnumerable<string> SourcesIn(string folder) =>
        _sources.Value.Where(file => file.Key.StartsWith(folder + "/", StringComparison.Ordinal)).Select(file => file.Value);

    private Type LoadGenerator()
    {
        using var image = new MemoryStream(Compile("CsgmDsl.Generator", [typeof(Compilation), typeof(CSharpCompilation)]));
        return new AssemblyLoadContext(null).LoadFromStream(image).GetType("CsgmDsl.Generator.ObjectiveGenerator", throwOnError: true)!;
    }

    private Dictionary<string, string> ReadSources()
    {
        Dictionary<string, string> sources = [];
        string? root = AppContext.BaseDirectory;
        while (root is not null && !File.Exists(Path.Combine(root, "CsgmDsl.sln")))
            root = Path.GetDirectoryName(root);
        try
        {
            (int exitCode, byte[] archive) = Run(root, "git", "archive", "--format=tar", Commit, "src", CorpusFolder);
            using var reader = new TarReader(new MemoryStream(archive));
            while (exitCode == 0 && reader.GetNextEntry() is { } entry)
            {
                if (entry.Name.EndsWith(".cs", StringComparison.Ordinal))
                    sources[entry.Name] = new StreamReader(entry.DataStream!).ReadToEnd();
            }
        }
        catch (Win32Exception)
        {
            // Git is not installed, which is no different from having no history.
        }

        return sources;
    }

    /// <summary>The sources need the SDK's compiler, which is newer than the tests' own. A direct call needs no restore.</summary>
    private byte[] Compile(string project, Type[] dependencies)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string Write(string name, byte[] contents)
            {
                File.WriteAllBytes(Path.Combine(folder.FullName, name), contents);
                return name;
            }

            IEnumerable<string> sources = SourcesIn($"src/{project}")
                .Append(Usings + $"""[assembly: System.Reflection.AssemblyVersion("{_version}")]""")
                .Select((text, k) => Write($"{k}.cs", Encoding.UTF8.GetBytes(text)));
            IEnumerable<string> references = Net100.ReferenceInfos.All.Select(reference => Write(reference.FileName, reference.ImageBytes))
                .Concat(dependencies.Select(type => type.Assembly.Location))
                .Select(path => $"-r:\"{path}\"");
            string[] options = ["-target:library", "-unsafe", "-warn:0", "-define:NET9_0_OR_GREATER", $"-out:{project}.dll"];
            string arguments = Write("arguments", Encoding.UTF8.GetBytes(string.Join('\n', options.Concat(sources).Concat(references))));
            string compiler = typeof(Release).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
                .Single(setting => setting.Key == "Compiler").Value!;
            string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
            (int exitCode, byte[] output) = Run(folder.FullName, host, compiler, "-noconfig", "@" + arguments);
            Assert.True(exitCode == 0, Encoding.UTF8.GetString(output));
            return File.ReadAllBytes(Path.Combine(folder.FullName, project + ".dll"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}

/// <summary>A test that needs the sources of the releases.</summary>
internal sealed class HistoryFactAttribute : FactAttribute
{
    public HistoryFactAttribute() => Skip = Release.Obstacle;
}

/// <inheritdoc cref="HistoryFactAttribute"/>
internal sealed class HistoryTheoryAttribute : TheoryAttribute
{
    public HistoryTheoryAttribute() => Skip = Release.Obstacle;
}
