namespace CsgmDsl.Tests.Architecture;

public sealed class LayerTests
{
    [Fact]
    public void The_runtime_keeps_to_its_layers()
    {
        FolderUse[] uses = FolderUse.In(Sources.Runtime);

        string[] violations = [.. Layers.Violations(uses)];

        Assert.Contains(uses, use => use is { From: "Solving/Stages", To: "Methods/Simplex" });
        Assert.True(violations.Length == 0, string.Join('\n', violations));
    }

    /// <summary>All types share a namespace, and a constant leaves no trace in compiled code.</summary>
    [Theory]
    [InlineData("Proof", "Solving", "Proof uses Solving, which is above it")]
    [InlineData("Kernels", "Programs", "Kernels uses Programs, which is above it")]
    [InlineData("Numerics/Sparse/Ordering", "Declaring", "Numerics/Sparse/Ordering uses Declaring, which is above it")]
    [InlineData("Methods/Dilation", "Methods/Simplex", "Methods/Dilation uses Methods/Simplex, another method")]
    [InlineData("Extras", "Numerics", "Extras is in no layer")]
    public void A_planted_use_is_reported(string from, string to, string expected) => Assert.Equal(
        [$"{expected}: {from}/A.cs names B"],
        Violations(($"{from}/A.cs", "class A { int x = B.Limit; }"), ($"{to}/B.cs", "class B { public const int Limit = 1; }")));

    [Fact]
    public void A_cycle_within_a_layer_is_reported_and_a_chain_is_not()
    {
        (string, string)[] chain = [("Sharding/Worker/A.cs", "class A : B;"), ("Sharding/Messages/B.cs", "class B : C;")];

        Assert.Empty(Violations([.. chain, ("Sharding/Coordinator/C.cs", "class C;")]));
        string[] cycle = Violations([.. chain, ("Sharding/Coordinator/C.cs", "class C { A a; }")]);
        Assert.Equal(3, cycle.Count(line => line.Contains("use each other", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_member_of_a_partial_type_belongs_to_the_folder_that_it_is_written_in()
    {
        (string, string) upper = ("Solving/A.Solve.cs", "partial class A { int Solve() => 1; }");

        Assert.Empty(Violations(upper, ("Kernels/A.cs", "partial class A { A Self() => this; }")));
        Assert.Single(Violations(upper, ("Kernels/A.cs", "partial class A { int Value() => Solve(); }")));
    }

    private static string[] Violations(params (string Path, string Text)[] sources) =>
        [.. Layers.Violations(FolderUse.In(Sources.Compile(sources)))];
}
