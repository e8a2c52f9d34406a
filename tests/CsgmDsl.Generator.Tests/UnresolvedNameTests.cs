using System.Globalization;
using CsgmDsl.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace CsgmDsl.Generator.Tests;

/// <summary>Names that another source generator adds. Its output is added here after this generator has run, as the compiler does.</summary>
public class UnresolvedNameTests
{
    private const string Observable = "class ObservablePropertyAttribute : Attribute;";

    [Theory]
    [InlineData("[Variable, ObservableProperty] double x; double Now => X;", "double X => x;")]
    [InlineData("[Variable, ObservableProperty] double x; double Now => Later(); double Later() => 2 * this.X;", "double X => x;")]
    [InlineData("[Variable] double x; double Now => Current();", "double Current() => x;")]
    [InlineData("[Variable, ObservableProperty] double x; double Now => State.Item1;", "(double, int) State => (x, 0);")]
    public async Task What_might_reach_a_variable_is_never_data(string members, string added)
    {
        Build build = Build.Of(Build.Objective(members + "[SumOf] double T => Square(x) + Square(Now + 3);"), Observable);
        Assert.Contains("partial property", (await Errors(build, added)).Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[ObservableProperty] double _shift = 3; double Now => Shift;", "double Shift => _shift;")]
    [InlineData("double Now => Settings.Shift;", "static class Settings { public const double Shift = 3; }")]
    public async Task Generated_data_can_be_read_through_a_property(string members, string added)
    {
        Build build = Build.Of(Build.Objective(members + "[Variable] double x; [SumOf] double T => Square(x) + Square(x + Now);"), Observable);
        Assert.Empty(await Errors(build, added));
        Assert.Equal(9, new PlainObjective(new Build((CSharpCompilation)WithAdded(build, added), new NoGenerator()).Create()).CreateOracle().Evaluate([0], new double[1]));
    }

    [Theory]
    [InlineData("X + Unknown", "CS0103")]
    [InlineData("Square(X, 1)", "CS1501")]
    [InlineData("X + Helper; double Helper => Typo", "CS0103")]
    [InlineData("X + ", "CS1525")]
    public async Task An_ordinary_mistake_is_left_to_the_compiler(string body, string id) =>
        Assert.StartsWith(id, (await Errors(Build.Of(Build.Objective($"[Variable] double X; [SumOf] double T => {body};")), "")).Single(), StringComparison.Ordinal);

    [Fact]
    public void An_error_cannot_be_switched_off()
    {
        Diagnostic error = Build.Of("#pragma warning disable\n" + Build.Objective("[Variable] double X; [SumOf] double T => -X * X;")).Findings.Single();
        Assert.False(error.IsSuppressed);
    }

    private static Compilation WithAdded(Build build, string members) => build.Output.AddSyntaxTrees(CSharpSyntaxTree.ParseText($"partial class Model {{ {members} }}"));

    private static async Task<IEnumerable<string>> Errors(Build build, string added) =>
        (await WithAdded(build, added).WithAnalyzers([new UnreadMemberAnalyzer()]).GetAllDiagnosticsAsync()).Concat(build.Findings)
        .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
        .Select(error => $"{error.Id}: {error.GetMessage(CultureInfo.InvariantCulture)}");

    private sealed class NoGenerator : IIncrementalGenerator
    {
        public void Initialize(IncrementalGeneratorInitializationContext context)
        {
        }
    }
}
