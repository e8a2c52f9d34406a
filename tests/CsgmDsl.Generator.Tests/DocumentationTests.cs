using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Tests;

/// <summary>
/// Compiles each C# block of the docs as a file of its own. A block whose fence names a diagnostic must raise it.
/// A program is run, and must print the text block that follows it, if one does. Fragments that need Orleans are fenced as cs, and left out.
/// </summary>
public sealed partial class DocumentationTests
{
    /// <summary>A type in the global namespace hides System.Console, so that programs can run side by side.</summary>
    private const string Surroundings = """
        global using System.IO;
        global using System.Threading;
        global using static CsgmDsl.Atoms;

        static class Console
        {
            public static readonly System.Text.StringBuilder Printed = new();

            public static void WriteLine(object? line) => Printed.Append(line).Append('\n');
        }
        """;

    private static readonly Dictionary<string, Match> s_blocks = typeof(DocumentationTests).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith("docs/", StringComparison.Ordinal))
        .SelectMany(page => Block().Matches(Build.Resource(page)).Select((block, k) => KeyValuePair.Create($"{page} {k + 1}", block)))
        .ToDictionary();

    public static TheoryData<string> Blocks => [.. s_blocks.Keys];

    [Theory]
    [MemberData(nameof(Blocks))]
    public void A_block_does_what_its_page_says(string name)
    {
        GroupCollection block = s_blocks[name].Groups;
        CSharpCompilation input = Build.Compile([block["code"].Value, Surroundings]);
        bool isProgram = input.SyntaxTrees[0].GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Any();
        var build = new Build(isProgram ? input.WithOptions(input.Options.WithOutputKind(OutputKind.ConsoleApplication)) : input);

        Assert.Equal(block["id"].Success ? [block["id"].Value] : [], build.Findings.Select(finding => finding.Id).Distinct());
        if (block["id"].Success)
            return;
        Assembly assembly = build.Load();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        assembly.EntryPoint?.Invoke(null, [Array.Empty<string>()]);
        if (block["output"].Success)
            Assert.Equal(block["output"].Value, ((StringBuilder)assembly.GetType("Console")!.GetField("Printed")!.GetValue(null)!).ToString());
    }

    [GeneratedRegex(@"^```csharp(?: (?<id>CSGM\d+))?\n(?<code>.*?)^```\n(?:\n```text\n(?<output>.*?)^```)?", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
