using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CsgmDsl.Generator.Tests;

public class RealCSharpTests
{
    private const string Fit = """
        [Variable] public double X { get; set; }
        public double[] Values { get; } = [1.5, -2, 4];
        [SumOfAbs(Over = nameof(Values))] double Error(double value) => 0.25 * X - value;
        """;

    [Theory]
    [InlineData("Model", "[Objective] partial class Model { # }")]
    [InlineData("A.B.Model", "namespace A { namespace B { [Objective] public partial record Model { # } } }")]
    [InlineData("S+R+I+Model", "readonly partial struct S { partial record struct R { partial interface I { [Objective] partial record class Model { # } } } }")]
    [InlineData("Outer+Model", "static partial class Outer { [Objective] private sealed partial class Model { # } }")]
    [InlineData("Outer+Model", "ref partial struct Outer { [Objective] partial class Model { # } }")]
    [InlineData("namespace.class", "namespace @namespace; [Objective] partial class @class { # }")]
    [InlineData("Größe.Модель", "namespace Größe; [Objective] partial class Модель { # }")]
    [InlineData("Model", "using Goal = CsgmDsl.ObjectiveAttribute; [Goal] partial class Model { # public int Solve(int seed) => seed; }")]
    [InlineData("Model", "class Base { [Objective] partial class Inner { } } [Objective] partial class Model : Base { # }", "CSGM0013")]
    public void A_type_can_be_declared_anywhere(string name, string source, string? unrelated = null)
    {
        Build build = Build.Of(source.Replace("#", Fit, StringComparison.Ordinal));
        Assert.Equal(unrelated, build.Findings.SingleOrDefault()?.Id);
        Check(Activator.CreateInstance(build.LoadAccepted().GetType(name, throwOnError: true)!)!);
    }

    [Fact]
    public void Generic_types_use_their_parameters_in_data()
    {
        Type open = Build.Of("""
            using System.Numerics;
            partial interface IOuter<V>
            {
                [Objective]
                partial class Model<T, TRows>(TRows rows) where T : INumber<T> where TRows : IEnumerable<T>
                {
                    [Variable] double X;
                    [SumOf(Over = nameof(rows))] double Error(T value) => Math.Abs(Miss(value + T.One));
                    double Miss(T value) => X - double.CreateChecked(value);
                }
            }
            """).Load().GetType("IOuter`1+Model`2")!;
        Check(Activator.CreateInstance(open.MakeGenericType(typeof(string), typeof(int), typeof(HashSet<int>)), new HashSet<int> { 1, 5, -2 })!);
    }

    [Fact]
    public void Types_named_alike_each_get_their_own_files()
    {
        string[] names = ["A.Model", "B.Model", "A.model", "a.Model"];
        Assembly assembly = Build.Of(
            [.. names.Select(name => $"namespace {name[0]}; [Objective] partial class {name[2..]} {{ {Fit} }}"), $"namespace A; [Objective] partial class Model<T> {{ {Fit} }}"]).Load();
        Assert.All(names, name => Check(Activator.CreateInstance(assembly.GetType(name)!)!));
    }

    [Fact]
    public void Each_file_of_a_split_type_keeps_its_own_meaning_of_a_name()
    {
        object model = Build.Of(
            "using Unit = Metres; namespace N; [Objective] partial class Model { [Variable] double X; [SumOfAbs] double A => X - Unit.Size + Far(2); }",
            """
            using static System.Math;
            namespace N
            {
                using Unit = Feet;
                using Tools;
                partial class Model { double Far(int k) => Unit.Size.Times(k) * X + Sqrt(k); [SumOf] double B => Abs(X - Unit.Size); }
            }
            """,
            """
            class Metres { public static double Size = 1; }
            class Feet { public static double Size = 0.3; }
            namespace Tools { static class Extensions { public static double Times(this double a, int b) => a * b; } }
            """).Create("N.Model");
        Check(model);
    }

    [Fact]
    public void Constructor_parameters_and_inherited_members_are_data()
    {
        Assembly assembly = Build.Of("""
            abstract class Base(double[] values) { protected double[] Values => values; protected abstract double Weight { get; } protected double Half => Weight / 2; }
            [Objective]
            sealed partial class Model(double[] values, int count, double shift) : Base([.. values])
            {
                [Variable] double X;
                protected override double Weight => 3;
                [SumOfAbs(Over = nameof(Values))] double A(double value) => Half * X - value + shift;
                [SumOf(Over = nameof(count))] double B(int i) => Weight * Math.Abs(X - values[i]);
            }
            [Objective]
            partial record Positional([property: Variable] double[] X, (double Low, double High)[] Ranges)
            {
                [SumOfAbs(Over = nameof(Ranges))] double A((double From, double To) range) => X[0] - range.From + X[1] * range.To;
            }
            """).Load();
        Check(Activator.CreateInstance(assembly.GetType("Model")!, new[] { 1.0, 4 }, 2, 0.5)!);
        Check(Activator.CreateInstance(assembly.GetType("Positional")!, new double[2], new[] { (1.0, 2.0), (0.0, -1.0) })!);
    }

    [Fact]
    public void Keywords_and_the_names_that_generated_code_uses_are_free_to_use()
    {
        Check(Build.Of("""
            class Math { public static double Abs(double e) => 7; }
            class Vector; class Pass; class V; class IKernel; class MethodImplOptions; class RowWriter; class Term; class List<T>;
            [Objective]
            partial class Model
            {
                [Variable] double @event, x, row, total;
                [Variable] double[] @double = new double[3], pass = new double[1];
                double System = 2, CsgmDsl = 3, slot = 4, writer = 5, Source = 6, w = 7;
                double[] @foreach = [1, 2];
                int i => 2;
                [SumOfAbs(Over = nameof(@foreach))] double @class(double @int) => @event * @int - x * Math.Abs(System) + CsgmDsl;
                [SumOf(Over = nameof(i))] double I(int i) => Atoms.Sum(this.i, @for => double.Abs(@double[i + @for] - slot * row)) + @if(@in: w);
                [MaxOfAbs] double[] Kernel => [total - writer, pass[0] * Source];
                double @if(double @in) => @in * x;
            }
            """).Create());
    }

    [Fact]
    public void Data_keeps_the_arithmetic_of_CSharp()
    {
        object model = Build.Of(Build.Objective("""
            [Variable] double[] X = new double[7];
            int Seven = 7, Large = int.MaxValue;
            float Tenth = 0.1f;
            decimal Price = 1.10m;
            [SumOf] double T => 1 / 2 * X[0] + Seven / 2 * X[1] + X[2] * Seven / 2 + Tenth * X[3] + (double)(Price * 3) * X[4] + (Large + 1) * X[5] + 'a' * X[6];
            """)).Create();
        double[] slope = new double[7];
        new PlainObjective(model).CreateOracle().Evaluate(new double[7], slope);
        Assert.Equal([0, 3, 3.5, 0.100000001490116119384765625, 3.3, int.MinValue, 97], slope);
    }

    [Theory]
    [InlineData("=> (Large + 1) * X;", true)]
    [InlineData("=> unchecked((Large + 1) * X);", false)]
    [InlineData("=> unchecked(Large + 1) * X;", false)]
    [InlineData("{ unchecked { int k = Large + 1; return (k - 1) * X; } }", false)]
    [InlineData("{ int k; unchecked { k = Large + 1; } return k * X; }", false)]
    [InlineData("{ if (Large > 0) unchecked { return (Large + 1) * X; } return X; }", false)]
    [InlineData("=> unchecked(checked((Large + 1) * X));", true)]
    public void A_checked_build_checks_what_the_source_checks(string body, bool overflows)
    {
        CSharpCompilation input = Build.Compile([Build.Objective($"{Fit} int Large = int.MaxValue; [SumOf] double T() {body}")]);
        object model = new Build(input.WithOptions(input.Options.WithOverflowChecks(true))).Create();
        if (overflows)
            Assert.IsType<OverflowException>(Assert.Throws<ObjectiveDataException>(new PlainObjective(model).CreateOracle).InnerException);
        else
            Check(model);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_culture_of_the_build_changes_nothing(string name)
    {
        string source = Build.Objective("""
            [Variable(Min = -0.5, Max = 1e-7)] double[] Item = new double[4];
            int Index => 2;
            [SumOf(Over = nameof(Index))] double Inner(int i) => i == 0 ? 0 : Pinball(-1.25e-9 * Item[i - 1] + 1234567.5, 0.75);
            """);
        string expected = Under(CultureInfo.InvariantCulture);
        Assert.Contains("-1.25E-09", expected, StringComparison.Ordinal);
        Assert.Equal(",", new CultureInfo(name).NumberFormat.NumberDecimalSeparator);
        Assert.Equal(expected, Under(new CultureInfo(name)));

        string Under(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return Build.Of(source).Generated;
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }
    }

    [Fact]
    public void A_strict_CSharp_11_build_with_docs_and_a_friend_assembly_has_no_warnings()
    {
        static string Source(string name) => $$"""
            /// <summary>An objective.</summary>
            [Objective]
            public partial class {{name}}
            {
                /// <summary>The unknown.</summary>
                [Variable] public double X { get; set; }
                private List<string?> Names { get; } = new() { "a", null };
                [SumOfAbs(Over = nameof(Names))] private double[] Error(string? name) => new[] { X - (name?.Length ?? 0), X };
            }
            """;
        var options = new CSharpParseOptions(LanguageVersion.CSharp11, DocumentationMode.Diagnose);
        var friend = new Build(Build.Compile([Source("First"), "[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"Second\")]"], options));
        CSharpCompilation input = Build.Compile([Source("Second")], options).WithAssemblyName("Second").AddReferences(MetadataReference.CreateFromImage(friend.Emit()));
        var build = new Build(input.WithOptions(input.Options.WithWarningLevel(9999).WithGeneralDiagnosticOption(ReportDiagnostic.Error)));
        Assert.DoesNotContain(build.Output.GetDiagnostics().Concat(build.Findings), diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        Check(build.Create("Second"));
    }

    [Fact]
    public void Comments_directives_and_raw_strings_survive_in_data()
    {
        Check(Build.Of(Build.Objective(""""
            [Variable] double X;
            [SumOfAbs] double T => X * (1 + // one
            #if NEVER
                100 +
            #else
                """
                  two "lines"
                long
                """.Length
            #endif
                ) - $"{2:0.0} }}".Length - @"a
            b".Length;
            """")).Create());
    }

    [Theory]
    [InlineData("double _x; [Variable] double X { get => _x; set => _x = value; } [SumOfAbs] double T => _x + X - 1;")]
    [InlineData("[Variable] double[] V = new double[2]; double[] _old = [1, 2]; void Keep() => _old = V.ToArray(); [SumOfAbs] double T => V[0] - _old[1];")]
    [InlineData("[Variable] double X; static Model Prior = new() { X = 3 }; [SumOfAbs] double T => X - Prior.X;")]
    [InlineData("[Variable] double X; [SumOfAbs] double Inner => X - 1; [SumOf] double Outer => 3 * Inner;")]
    [InlineData("[Variable] double X; int Fib(int k) => k < 2 ? k : Fib(k - 1) + Fib(k - 2); [SumOfAbs] double T => X - Fib(6);")]
    [InlineData("[Variable] double X; [SumOf] private partial double T(); private partial double T() => H(X); double H(in double e, int k = 2) => k * e * e;")]
    [InlineData("[Variable] double X; [SumOfAbs] double[] T => Pieces(2); double[] Pieces(int k) { double[] both = [X - k, X + k]; return both; }")]
    [InlineData("[Variable] double X; [SumOf] double[] None => []; [SumOf] double Fixed => 3; [SumOf] double T => X; [Constraint] bool Always => true;")]
    [InlineData("[Variable] double X; double W = -2; [SumOf] double T => -(W * Pos(X)) + Math.Min(X, 1) / W;")]
    [InlineData("[Variable] double X; double[][,] Grids = [new double[1, 2]]; [SumOfAbs(Over = nameof(Grids))] double T(double[,] g) => X - g.Length;")]
    [InlineData("[Variable] double X; const int N = 3; [SumOfAbs(Over = nameof(N))] double T(int N) => X - N;")]
    [InlineData("[Variable] double X; IEnumerable<int> Rows() { yield return 4; } [SumOfAbs(Over = nameof(Rows))] double T(double r) => X - r;")]
    [InlineData("[Variable] double X; [SumOf] double T => H(X, 2); double H(double e, int k) => k < 0 ? throw new ArgumentException(nameof(e)) : k * e;")]
    public void These_only_look_like_mistakes(string members) => Check(Build.Of(Build.Objective(members)).Create());

    [Fact]
    public void A_broken_objective_does_not_stop_the_others()
    {
        Build build = Build.Of(
            "[Objective] partial class Concave { [Variable] double X; [SumOf] double T => -X * X; }",
            "[Objective] class Whole { }",
            $"[Objective] partial class Model {{ {Fit} }}");
        Assert.Equal(["CSGM0001", "CSGM0013"], build.Findings.Select(finding => finding.Id));
        Check(Activator.CreateInstance(build.LoadAccepted().GetType("Model")!)!);
    }

    private static void Check(object objective)
    {
        OracleCheck.At(4, objective);
        new PartCheck(objective).Run(points: 2);
    }
}
