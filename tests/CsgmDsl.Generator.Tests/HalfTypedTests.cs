using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests;

public class HalfTypedTests
{
    private const int Edits = 45;

    /// <summary>What is generated for a member that is left to the compiler's own error.</summary>
    private const string Unread = "__CsgmUnread";

    /// <summary>Cuts the file off, drops a few tokens, or puts one token in another's place.</summary>
    [Theory]
    [InlineData("Terms")]
    [InlineData("Functions")]
    [InlineData("Statements")]
    [InlineData("Queries")]
    [InlineData("Loops")]
    public void No_edit_crashes_the_generator(string file)
    {
        SyntaxNode root = CSharpSyntaxTree.ParseText(Build.Resource("Corpus/" + file)).GetRoot();
        SyntaxNode[] types = [.. root.DescendantNodes().Where(node => node.IsKind(SyntaxKind.ClassDeclaration))];
        CSharpCompilation rest = Build.Compile([Build.Resource("Corpus/Sample")]);
        var random = new Random(1);
        int reported = 0;
        for (int edit = 0; edit < Edits; edit++)
        {
            SyntaxNode type = types[random.Next(types.Length)];
            List<string> tokens = [.. type.DescendantTokens().Select(token => token.ToFullString())];
            int at = random.Next(tokens.Count);
            if (edit % 3 == 2)
                tokens[at] = tokens[random.Next(tokens.Count)];
            else
                tokens.RemoveRange(at, Math.Min(tokens.Count - at, edit % 3 == 0 ? int.MaxValue : random.Next(1, 4)));
            string source = root.ToFullString()[..types[0].FullSpan.Start] + string.Concat(tokens);

            CSharpCompilation input = rest.AddSyntaxTrees(CSharpSyntaxTree.ParseText(source));
            GeneratorRunResult result = Build.NewDriver(input).RunGenerators(input).GetRunResult().Results[0];
            Assert.True(result.Exception is null, $"{result.Exception}\n{source}");
            reported += result.Diagnostics.IsEmpty && !result.GeneratedSources.Any(file => file.SourceText.ToString().Contains(Unread, StringComparison.Ordinal)) ? 0 : 1;
        }

        Assert.InRange(reported, Edits / 2, Edits);
    }

    [Theory]
    [InlineData("[Objective] partial class { [Variable] double X; }")]
    [InlineData("[Objective] partial class Model< { [Variable] double X; [SumOf] double T => X; }")]
    [InlineData("[Objective] partial struct Model { [Variable] double X; [SumOf] double T => X; }")]
    [InlineData("[Objective] partial class Model : Model { [Variable] Missing X; [SumOf] double T => X; }")]
    [InlineData("[Objective] partial class Model { [Variable(Min = )] double X; [SumOf(Over = )] double T(int i) => X; }")]
    [InlineData("[Objective] partial class Model { [Variable(Min = new[] { 1 })] double X; [SumOf(Over = 3)] double T(int i) => X; }")]
    [InlineData("[Objective] partial class Model { [Variable] double X; [SumOf] double T { get { } } [SumOf] double U() { return; } }")]
    [InlineData("[Objective] partial class Model { [Variable] double X, X; [SumOf] double T => X; [SumOf] double T => X; }")]
    [InlineData("[Objective] partial class Model { [Variable] void X() { } [SumOf] double Y; [SumOf] Model() { } }")]
    [InlineData("[Objective] partial class Model { [Variable] double X; } [Objective] partial record Model { }")]
    [InlineData("[Objective] partial class Model { [Variable] double X; } [Objective] partial class Model { }")]
    [InlineData("[Objective] partial class Model { [Variable] double X; [SumOf] IEnumerable<double> T() { yield return X; } }")]
    public void A_broken_declaration_gets_a_diagnostic(string source)
    {
        Build build = Build.Of(source);
        Assert.True(!build.Findings.IsEmpty || build.Generated.Contains(Unread, StringComparison.Ordinal));
    }
}
