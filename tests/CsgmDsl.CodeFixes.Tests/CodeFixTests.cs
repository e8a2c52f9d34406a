namespace CsgmDsl.CodeFixes.Tests;

public class CodeFixTests
{
    private const string Body = "{ [Variable] double X; [SumOf] double Cost => X * X; }";
    private const string WithAtom = "[Objective] partial class Model { [Variable] double X; [SumOf] double Cost => Square(X) + Pos(X); }";
    private const string Import = "using static CsgmDsl.Atoms;";

    [Theory]
    [InlineData($"[Objective]\nclass Model {Body}", $"[Objective]\npartial class Model {Body}")]
    [InlineData($"[Objective] public sealed record class Model {Body}", $"[Objective] public sealed partial record class Model {Body}")]
    [InlineData($"// Outer\nstruct A {{\n  partial class B {{\n    [Objective]\n    class Model {Body} }} }}", $"// Outer\npartial struct A {{\n  partial class B {{\n    [Objective]\n    partial class Model {Body} }} }}")]
    [InlineData($"static class A {{ [Objective] partial class Model {Body} }}", $"static partial class A {{ [Objective] partial class Model {Body} }}")]
    [InlineData($"// Local\nfile class A {{ [Objective] class Model {Body} }}", $"// Local\npartial class A {{ [Objective] partial class Model {Body} }}")]
    [InlineData(WithAtom, $"{Import}\n\n{WithAtom}")]
    [InlineData($"using System.Linq;\r\n\r\n{WithAtom}", $"using System.Linq;\r\n{Import}\r\n\r\n{WithAtom}")]
    [InlineData($"// Licence\n\n/// <summary>A model.</summary>\n{WithAtom}", $"// Licence\n\n{Import}\n\n/// <summary>A model.</summary>\n{WithAtom}")]
    [InlineData($"#define FAST\nnamespace Shop;\n{WithAtom}", $"#define FAST\n{Import}\n\nnamespace Shop;\n{WithAtom}")]
    [InlineData($"#if true\nusing System.Linq;\n#endif\n\n{WithAtom}", $"#if true\nusing System.Linq;\n#endif\n{Import}\n\n{WithAtom}")]
    public Task One_fix_mends_the_file(string before, string after) => AssertMends(before, after, fixes: 1);

    [Theory]
    [InlineData("[Variable] public double Y { get; init; }", "[Variable] public double Y { get; set; }")]
    [InlineData("[Variable] public double Y { get; } = 1;", "[Variable] public double Y { get; private set; } = 1;")]
    [InlineData("[Variable] double Y { get; }", "[Variable] double Y { get; set; }")]
    [InlineData("[Variable]\n    readonly double Y;", "[Variable]\n    double Y;")]
    [InlineData("[Variable] public static double Y;", "[Variable] public double Y;")]
    [InlineData("[Variable] public virtual double Y { get; set; }", "[Variable] public double Y { get; set; }")]
    [InlineData("[Variable] float Y = 1;", "[Variable] double Y = 1;")]
    [InlineData("[Variable] public decimal Y { get; set; }", "[Variable] public double Y { get; set; }")]
    [InlineData("[SumOf] static double Fixed() => 1;", "[SumOf] double Fixed() => 1;")]
    [InlineData("[SumOf] float More => (float)(X * X);", "[SumOf] double More => (X * X);", 2)]
    [InlineData("[SumOf] double More => -(float)-X;", "[SumOf] double More => - -X;")]
    [InlineData("[Constraint] bool Inside => X > 0 && 2 * X < 1;", "[Constraint] bool Inside => X >= 0 && 2 * X <= 1;", 2)]
    [InlineData("[CsgmDsl.MaxOfAffine] double[] Worst => [X * X, 1];", "[CsgmDsl.MaxOf] double[] Worst => [X * X, 1];")]
    [InlineData("List<float> Rows = []; [SumOfAbs] double Error(float row) => X - row;", "List<float> Rows = []; [SumOfAbs(Over = nameof(Rows))] double Error(float row) => X - row;")]
    public Task Fixes_mend_a_member(string before, string after, int fixes = 1) => AssertMends(Model(before), Model(after), fixes);

    [Fact]
    public async Task Each_collection_of_data_is_offered_as_Over()
    {
        using var editor = new Editor(Model("double[] Costs = []; int[] Days = []; [Variable] double[] V = []; [Constraint] bool Above(double floor) => X >= floor;", "(double[] @params)"));

        Assert.Equal(["Add Over = nameof(Costs)", "Add Over = nameof(@params)"], (await editor.Offers()).Select(offer => offer.Title));
    }

    [Theory]
    [InlineData("[Variable] int Y;")]
    [InlineData("[Variable] double[] Y => [1, 2];")]
    [InlineData("[Constraint] int Limit => 1;")]
    [InlineData("[SumOf] double More => (int)X;")]
    [InlineData("[SumOf] double More => Cube(X);")]
    [InlineData("[SumOfAbs] double More => X * X - 1;")]
    [InlineData("[Constraint] bool Apart => X != 1;")]
    [InlineData("[Objective] partial struct Inner { }")]
    public async Task No_fix_guesses_at_what_was_meant(string member)
    {
        using var editor = new Editor(Model(member));

        Assert.NotEmpty(await editor.Errors());
        Assert.Empty(await editor.Offers());
    }

    private static string Model(string member, string parameters = "") =>
        $"[Objective]\npartial class Model{parameters}\n{{\n    [Variable] double X;\n    [SumOf] double Cost => X * X;\n    {member}\n}}\n";

    private static async Task AssertMends(string before, string after, int fixes)
    {
        using var editor = new Editor(before);
        for (int applied = 0; applied < fixes; applied++)
            await editor.Apply((await editor.Offers())[0]);

        Assert.Equal(after, await editor.Text());
        Assert.Empty(await editor.Errors());
    }
}
