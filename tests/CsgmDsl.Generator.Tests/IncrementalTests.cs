using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests;

public class IncrementalTests
{
    private static readonly string[] s_files =
        [Build.Resource("Corpus/Statements"), Build.Resource("Corpus/Statements.Far"), Build.Resource("Corpus/Sample"), Build.Resource("Corpus/Functions")];

    [Theory]
    [InlineData(2, "new Random(count)", "new Random(count + 1)")]
    [InlineData(0, "[Objective]", "// Every position moves.\n\n[Objective]")]
    [InlineData(0, "X * input - output", "X * /* slope */ input\n - output")]
    [InlineData(0, "private double[] Alias", "public int Unrelated() => 1;\n private double[] Alias")]
    public void An_unrelated_edit_regenerates_nothing(int file, string before, string after) => Assert.Equal(0, Regenerated(file, before, after));

    [Theory]
    [InlineData(0, "X * input - output", "X * input + output")]
    [InlineData(1, "PI : E", "E : PI")]
    public void An_edit_of_a_term_or_of_its_helper_regenerates_that_objective_alone(int file, string before, string after) =>
        Assert.Equal(1, Regenerated(file, before, after));

    [Fact]
    public void A_warning_moves_with_its_member_although_the_source_is_cached()
    {
        string source = Build.Objective("[Variable] double X, Unused; [SumOf] double T => X * X;");
        GeneratorRunResult result = Edit([source], 0, "\n" + source);
        Assert.Equal(Build.Of(source).Findings.Single().Location.SourceSpan.Start + 1, result.Diagnostics.Single().Location.SourceSpan.Start);
        Assert.Equal(0, Regenerated(result));
    }

    private static int Regenerated(int file, string before, string after)
    {
        Assert.Contains(before, s_files[file], StringComparison.Ordinal);
        GeneratorRunResult result = Edit(s_files, file, s_files[file].Replace(before, after, StringComparison.Ordinal));
        Assert.Empty(result.Diagnostics);
        return Regenerated(result);
    }

    private static int Regenerated(GeneratorRunResult result)
    {
        IncrementalGeneratorRunStep[] emits = [.. result.TrackedOutputSteps.SelectMany(pair => pair.Value).Where(step => step.Inputs.Any(input => input.Source.Name == "Model"))];
        Assert.NotEmpty(emits);
        return emits.SelectMany(step => step.Outputs).Count(output => output.Reason != IncrementalStepRunReason.Cached);
    }

    private static GeneratorRunResult Edit(string[] files, int file, string text)
    {
        CSharpCompilation input = Build.Compile(files);
        SyntaxTree tree = input.SyntaxTrees[file];
        CSharpCompilation edited = input.ReplaceSyntaxTree(tree, CSharpSyntaxTree.ParseText(text, path: tree.FilePath));
        return Build.NewDriver(input).RunGenerators(input).RunGenerators(edited).GetRunResult().Results[0];
    }
}
