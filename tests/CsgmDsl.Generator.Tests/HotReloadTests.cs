using System.Text.RegularExpressions;
using CsgmDsl.CompilerServices;

namespace CsgmDsl.Generator.Tests;

/// <summary>Hot Reload replaces the generated methods, but not the model that a thread keeps from its last solve.</summary>
public partial class HotReloadTests
{
    private const string Original = "[Variable(Max = 9)] double X; double W = 2; [SumOf] double T => Math.Abs(X - 3);";

    [Theory]
    [InlineData("Max = 9", "Max = 1")]
    [InlineData("Math.Abs(X - 3)", "Math.Abs(X - 3) - 0.5 * X")]
    [InlineData("X - 3", "X - W")]
    [InlineData("X - 3", "X - 4")]
    [InlineData("[SumOf]", "[MaxOf]")]
    [InlineData("double W = 2;", "[Constraint] bool C => X <= 1;")]
    [InlineData("double W = 2;", "[Variable] double Y;")]
    public void An_edit_to_bounds_traits_uniforms_kernels_or_members_changes_the_fingerprint(string before, string after) =>
        Assert.NotEqual(FingerprintOf(Original), FingerprintOf(Original.Replace(before, after, StringComparison.Ordinal)));

    [Fact]
    public void A_comment_does_not() => Assert.Equal(FingerprintOf(Original), FingerprintOf("// A comment.\n" + Original));

    [Fact]
    public void A_kept_model_is_reused_until_its_code_changes()
    {
        object owner = new();
        (Reloadable.Max, Reloadable.Made) = (2, 0);
        Assert.Equal(-2, Solve(), 1e-9);
        Assert.Equal(-2, Solve(), 1e-9);
        Assert.Equal(1, Reloadable.Made);
        IOracle stale = ObjectiveModel.CreateOracle(new Reloadable(), owner);

        Reloadable.Max = 5;
        Assert.Equal(-5, Solve(), 1e-9);
        Assert.Throws<InvalidOperationException>(() => stale.Evaluate([0], new double[1]));

        double Solve() => ObjectiveModel.Solve(owner, static () => new Reloadable(), null, CancellationToken.None).Value;
    }

    private static string FingerprintOf(string members) => Fingerprint().Matches(Build.Of(Build.Objective(members)).Generated).Single().Value;

    [GeneratedRegex(@"Fingerprint => \d+L")]
    private static partial Regex Fingerprint();

    /// <summary>What is generated for minimising −x below a bound, with a field in place of the constants that an edit rewrites.</summary>
    private sealed class Reloadable : ObjectiveModel
    {
        private double _x;

        public Reloadable()
            : base([new VariableInfo("X", max: Max)], [new Term("T", TermKind.Sum, Part.Of<Negation>(PartTraits.PiecewiseLinear))], false, Max) => Made++;

        public static int Max { get; set; }

        public static int Made { get; set; }

        protected override long Fingerprint => Max;

        protected override void ReadVariables(object owner, VariableAccess variables) => variables.Scalar(_x);

        protected override void WriteScalars(object owner, VariableAccess variables) => _x = variables.Result(0);

        protected override double RunMember(object owner, int part, int row) => -_x;

        protected override void ReadPart(object owner, int part, RowWriter writer)
        {
            writer.Begin(1, "T");
            while (writer.NextRow())
                continue;
        }
    }

    private readonly struct Negation : IKernel
    {
        public static TLanes Accumulate<TLanes>(in Pass pass)
            where TLanes : struct, ILanes<TLanes>
        {
            pass.AddTotal(0, TLanes.Of(-1));
            return -pass.Element<TLanes>(0);
        }

        public static void Scan<TLanes>(in Pass pass)
            where TLanes : struct, ILanes<TLanes> => pass.Write(0, TLanes.Of(double.PositiveInfinity));

        public static void Describe(in Pass pass, RowShape shape)
        {
            shape.Element(0);
            shape.Scale(-1);
        }
    }
}
