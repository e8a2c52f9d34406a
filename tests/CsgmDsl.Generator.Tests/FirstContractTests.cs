using System.Reflection;
using System.Runtime.Loader;
using CsgmDsl.CompilerServices;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Tests;

/// <summary>Generated code and a runtime of different ages, with the real generator and runtime of the first release.</summary>
public class FirstContractTests
{
    private const string Objectives = """
        using static CsgmDsl.Atoms;

        [Objective]
        partial class Curved
        {
            [Variable] double X = 2, Y = 2;
            [MaxOf] double[] Cb3 => [Math.Pow(X, 4) + Y * Y, Square(2 - X) + Square(2 - Y), 2 * Math.Exp(Y - X)];
        }

        [Objective]
        partial class Disc
        {
            [Variable] double[] V = new double[2];
            [SumOf] double Cost => 3 * V[0] + 4 * V[1];
            [Constraint] bool Inside => Norm2(V) <= 1 && V[0] >= -2;
        }

        [Objective]
        partial class Median
        {
            [Variable(Min = 0)] double X;
            double[] Values = [1, 5, 2];
            [SumOfAbs(Over = nameof(Values))] double Error(double value) => X - value;
        }

        [Objective]
        partial class Portfolio(double[,] covariance)
        {
            [Variable(Min = 0)] double[] W = new double[covariance.GetLength(0)];
            [SumOf] double Risk => QuadForm(covariance, W);
            [Constraint] bool Invested => Sum(W) == 1;
        }
        """;

    private static readonly Lazy<Assembly> s_compiledThen = new(() => Release.First.Load(Objectives));

    [HistoryFact]
    public void Objectives_that_the_first_generator_compiled_are_still_solved()
    {
        AssertOptimal(2, Create("Curved"));
        AssertOptimal(-5, Create("Disc"));
        AssertOptimal(4, Create("Median"));

        // The weights are in inverse proportion to the variances.
        AssertOptimal(0.8, Create("Portfolio", new double[,] { { 1, 0 }, { 0, 4 } }));
    }

    [HistoryFact]
    public void Only_their_curved_parts_are_opaque()
    {
        Assert.Equal([false, true, false], new PartCheck(Create("Disc")).Parts.Select(part => part.IsOpaque));
        Assert.Equal([false, false, false], new PartCheck(Build.Of(Objectives).Create("Disc")).Parts.Select(part => part.IsOpaque));
    }

    [HistoryFact]
    public void They_accept_a_matrix_that_rounding_has_left_indefinite()
    {
        double[,] covariance = QuadFormTests.RoundedOuterProduct([1 / 3.0, 1 / 7.0, 1 / 11.0]);
        SolveResult result = new PlainObjective(Create("Portfolio", covariance)).Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(0.00826446, result.Value, 3e-8);
        Assert.Throws<ObjectiveDataException>(() => new PlainObjective(Create("Portfolio", new double[,] { { 1, 2 }, { 2, 1 } })).Solve());
    }

    [HistoryFact]
    public void Compiling_against_the_first_runtime_says_that_it_is_too_old()
    {
        var build = new Build(Release.First.Against(Build.Compile([Objectives])));
        Assert.Equal(["CSGM0025"], build.Findings.Select(finding => finding.Id).Distinct());
        Assert.DoesNotContain(build.Output.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }

    [HistoryFact]
    public void Running_on_the_first_runtime_says_what_to_do()
    {
        var context = new FirstRuntimeContext();
        Assembly assembly = context.LoadFromStream(new MemoryStream(Build.Of(Objectives).Emit()));
        var error = Assert.Throws<TypeLoadException>(() => assembly.GetType("Median", throwOnError: true));
        Assert.Contains("UpdateTheCsgmDslPackage", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Generated_code_passes_its_contract_and_a_later_one_is_refused()
    {
        Assert.Contains($"RequireContract({ObjectiveModel.Contract});", Build.Of(Objectives).Generated, StringComparison.Ordinal);
        var error = Assert.Throws<NotSupportedException>(() => ObjectiveModel.RequireContract(ObjectiveModel.Contract + 1));
        Assert.Contains("Update the application's CsgmDsl package", error.Message, StringComparison.Ordinal);
    }

    private static object Create(string type, params object[] arguments) =>
        Activator.CreateInstance(s_compiledThen.Value.GetType(type)!, arguments)!;

    private static void AssertOptimal(double expected, object objective)
    {
        SolveResult result = new PlainObjective(objective).Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(expected, result.Value, 1e-6);
    }

    /// <summary>Hands out the first runtime whatever version is asked for, as an application that pins it would.</summary>
    private sealed class FirstRuntimeContext : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == "CsgmDsl" ? LoadFromStream(new MemoryStream(Release.First.Runtime)) : null;
    }
}
