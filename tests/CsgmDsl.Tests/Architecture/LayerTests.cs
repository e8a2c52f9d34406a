namespace CsgmDsl.Tests.Architecture;

public sealed class LayerTests
{
    [Fact]
    public void The_runtime_keeps_to_its_layers()
    {
        string project = Path.Combine(Repository.Root, "src", "CsgmDsl");
        FolderUse[] uses = FolderUse.In(
            from file in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
            let path = Path.GetRelativePath(project, file).Replace('\\', '/')
            where path.Split('/')[0] is not ("obj" or "bin")
            select (path, File.ReadAllText(file)));

        string[] violations = [.. Layers.Violations(uses)];

        Assert.Contains(uses, use => use is { From: "Solving/Stages", To: "Algorithms/Simplex" });
        Assert.True(violations.Length == 0, string.Join('\n', violations));
    }

    /// <summary>All types share a namespace, and a constant leaves no trace in compiled code.</summary>
    [Theory]
    [InlineData("Certificates", "Solving", "Certificates uses Solving, which is above it")]
    [InlineData("Model/Kernels", "Model/Conic", "Model/Kernels uses Model/Conic, which is above it")]
    [InlineData("Numerics/Sparse/Ordering", "Declaring", "Numerics/Sparse/Ordering uses Declaring, which is above it")]
    [InlineData("Algorithms/Dilation", "Algorithms/Simplex", "Algorithms/Dilation uses Algorithms/Simplex, another algorithm")]
    [InlineData("Extras", "Numerics", "Extras is in no layer")]
    public void A_planted_use_is_reported(string from, string to, string expected) => Assert.Equal(
        [$"{expected}: {from}/A.cs names B"],
        Violations(($"{from}/A.cs", "class A { int x = B.Limit; }"), ($"{to}/B.cs", "class B { public const int Limit = 1; }")));

    [Fact]
    public void A_cycle_within_a_layer_is_reported_and_a_chain_is_not()
    {
        (string, string)[] chain = [("Model/Problems/A.cs", "class A : B;"), ("Model/Piecewise/B.cs", "class B : C;")];

        Assert.Empty(Violations([.. chain, ("Model/Conic/C.cs", "class C;")]));
        Assert.Equal(3, Violations([.. chain, ("Model/Conic/C.cs", "class C { A a; }")]).Count(line => line.Contains("use each other", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_member_of_a_partial_type_belongs_to_the_folder_that_it_is_written_in()
    {
        (string, string) upper = ("Solving/A.Solve.cs", "partial class A { int Solve() => 1; }");

        Assert.Empty(Violations(upper, ("Model/Kernels/A.cs", "partial class A { A Self() => this; }")));
        Assert.Single(Violations(upper, ("Model/Kernels/A.cs", "partial class A { int Value() => Solve(); }")));
    }

    private static string[] Violations(params (string Path, string Text)[] sources) => [.. Layers.Violations(FolderUse.In(sources))];
}
