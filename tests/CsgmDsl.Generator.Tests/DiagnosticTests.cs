using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests;

public class DiagnosticTests
{
    private const int OldLanguage = 17;
    private const int Unreadable = 24;

    /// <summary>It takes an older runtime to raise, as <see cref="FirstContractTests"/> does.</summary>
    private const string OldRuntime = "CSGM0025";

    public static TheoryData<string> Ids => [.. Rules.Select(rule => rule.Id)];

    public static TheoryData<string> MistakeIds => [.. Rules.Select(rule => rule.Id).Except([OldRuntime])];

    private static IEnumerable<DiagnosticDescriptor> Rules =>
        typeof(ObjectiveGenerator).Assembly.GetType("CsgmDsl.Generator.Diagnostics.Rules")!.GetFields().Select(rule => (DiagnosticDescriptor)rule.GetValue(null)!);

    [Theory]
    [MemberData(nameof(MistakeIds))]
    public Task Each_mistake_gets_its_diagnostic_on_the_smallest_offender(string id)
    {
        Mistake[] mistakes = [.. Mistakes.All.Where(mistake => $"CSGM{mistake.Rule:0000}" == id)];
        Assert.NotEmpty(mistakes);
        return Verify(string.Join("\n\n", mistakes.Select(mistake => Report(id, mistake))), Snapshot.Named("Diagnostics", id));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Each_diagnostic_has_a_section_in_the_docs(string id) => Assert.Contains($"\n## {id}\n", Build.Resource("docs/diagnostics"), StringComparison.Ordinal);

    [Fact]
    public void Every_broken_member_is_reported_and_calls_of_Solve_still_compile()
    {
        Build build = Build.Of(Build.Objective("[Variable] double X; [SumOf] double A => -X * X; [SumOf] double B => Math.Sin(X); void Run() => Solve();"));
        Assert.Equal(["CSGM0001", "CSGM0007"], build.Findings.Select(finding => finding.Id));
        var broken = new PlainObjective(Activator.CreateInstance(build.LoadAccepted().GetType("Model")!)!);
        Assert.Throws<InvalidOperationException>(() => broken.Solve());
    }

    private static string Report(string id, Mistake mistake)
    {
        var options = new CSharpParseOptions(mistake.Rule == OldLanguage ? LanguageVersion.CSharp10 : LanguageVersion.Latest);
        var build = new Build(Build.Compile([mistake.Source], options));
        string code = mistake.Code.Length > 300 ? mistake.Code[..60] + "..." : mistake.Code;
        Assert.Equal($"{code}: {id} at {mistake.Target}", $"{code}: {string.Join(", ", build.Findings.Select(finding => $"{finding.Id} at {Build.Target(finding)}"))}");

        // The mistake is one that only the generator can see, and what it generates adds no error.
        if (mistake.Rule != Unreadable)
            Assert.DoesNotContain(build.Output.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return $"{code}\n{build.Findings[0].Severity}: {build.Findings[0].GetMessage(CultureInfo.InvariantCulture)}";
    }
}
