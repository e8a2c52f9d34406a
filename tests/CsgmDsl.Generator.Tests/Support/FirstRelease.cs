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

/// <summary>The generator and the runtime of the first release, compiled from the repository's history.</summary>
internal static class FirstRelease
{
    public const string Commit = "48e6caa";

    private const string Usings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly Lazy<Dictionary<string, string>> s_sources = new(ReadSources);
    private static readonly Lazy<byte[]> s_runtime = new(() => Compile("CsgmDsl", []));

    private static readonly Lazy<Type> s_generator = new(() => new AssemblyLoadContext(null)
        .LoadFromStream(new MemoryStream(Compile("CsgmDsl.Generator", [typeof(Compilation), typeof(CSharpCompilation)])))
        .GetType("CsgmDsl.Generator.ObjectiveGenerator", throwOnError: true)!);

    public static bool IsInHistory => s_sources.Value.Count > 0;

    public static byte[] Runtime => s_runtime.Value;

    public static IIncrementalGenerator NewGenerator() => (IIncrementalGenerator)Activator.CreateInstance(s_generator.Value)!;

    /// <summary>A compilation that references the first runtime in place of today's.</summary>
    public static CSharpCompilation Against(CSharpCompilation input) => input.WithReferences([.. Net100.References.All, MetadataReference.CreateFromImage(Runtime)]);

    private static Dictionary<string, string> ReadSources()
    {
        Dictionary<string, string> sources = [];
        string? root = AppContext.BaseDirectory;
        while (root is not null && !File.Exists(Path.Combine(root, "CsgmDsl.sln")))
            root = Path.GetDirectoryName(root);
        try
        {
            (int exitCode, byte[] archive) = Run(root, "git", "archive", "--format=tar", Commit, "src");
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

    /// <summary>The sources need the SDK's compiler, which is newer than the one that the tests drive. Calling it directly needs no restore.</summary>
    private static byte[] Compile(string project, Type[] dependencies)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string Write(string name, byte[] contents)
            {
                File.WriteAllBytes(Path.Combine(folder.FullName, name), contents);
                return name;
            }

            IEnumerable<string> sources = s_sources.Value
                .Where(file => file.Key.StartsWith($"src/{project}/", StringComparison.Ordinal))
                .Select(file => file.Value)
                .Append(Usings + """[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]""")
                .Select((text, k) => Write($"{k}.cs", Encoding.UTF8.GetBytes(text)));
            IEnumerable<string> references = Net100.ReferenceInfos.All.Select(reference => Write(reference.FileName, reference.ImageBytes))
                .Concat(dependencies.Select(type => type.Assembly.Location));
            string[] arguments = ["-target:library", "-unsafe", "-warn:0", "-define:NET9_0_OR_GREATER", $"-out:{project}.dll", .. sources, .. references.Select(path => $"-r:\"{path}\"")];
            string compiler = typeof(FirstRelease).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(setting => setting.Key == "Compiler").Value!;
            string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
            (int exitCode, byte[] output) = Run(folder.FullName, host, compiler, "-noconfig", "@" + Write("arguments", Encoding.UTF8.GetBytes(string.Join('\n', arguments))));
            Assert.True(exitCode == 0, Encoding.UTF8.GetString(output));
            return File.ReadAllBytes(Path.Combine(folder.FullName, project + ".dll"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (int ExitCode, byte[] Output) Run(string? folder, string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        using var output = new MemoryStream();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        return (process.ExitCode, output.ToArray());
    }
}

/// <summary>A test that needs the first release's sources.</summary>
internal sealed class HistoryFactAttribute : FactAttribute
{
    public HistoryFactAttribute() => Skip = FirstRelease.IsInHistory ? null : $"Git cannot find commit {FirstRelease.Commit}: this is not a full clone.";
}
