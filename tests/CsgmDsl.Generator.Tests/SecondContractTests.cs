using System.Reflection;

namespace CsgmDsl.Generator.Tests;

/// <summary>Objectives compiled by the generator of the second release, solved by today's runtime. The optima are closed forms.</summary>
public class SecondContractTests
{
    private const string Objectives = """
        using static CsgmDsl.Atoms;

        [Objective(Maximize = true)]
        partial class Utility
        {
            [Variable] double X, Y;
            [SumOf] double Gain => Math.Log(X) + Math.Log(Y);
            [Constraint] bool Budget => X + 2 * Y <= 4;
        }

        [Objective(Maximize = true)]
        partial class Reach
        {
            [Variable(Min = 0)] Dictionary<string, double> Spend = new() { ["radio"] = 0, ["web"] = 0 };
            [SumOf] double Gain => 3 * Math.Sqrt(Spend["radio"]) + 4 * Math.Pow(Spend["web"], 0.5);
            [Constraint] bool Budget => Spend.Values.Sum() <= 4;
        }

        [Objective(Maximize = true)]
        partial class Spread
        {
            [Variable] double[,] P = new double[2, 2];
            [SumOf(Over = nameof(P))] double Gain(int i, int j) => Entropy(P[i, j]);
            [Constraint] bool Whole => P.Cast<double>().Sum() == 1;
        }

        [Objective(Maximize = true)]
        partial class Crate
        {
            [Variable] double[] Side = new double[3];
            [SumOf] double Size => GeoMean(Side);
            [Constraint] bool Girth => Side[0] + 2 * Side[1] + 4 * Side[2] <= 6;
        }

        [Objective]
        partial class Divergence
        {
            [Variable] double A, B;
            [SumOf] double Cost => RelativeEntropy(A, B);
            [Constraint] bool Limits => A >= 2 && B <= 1;
        }

        [Objective]
        partial class Quotient
        {
            [Variable] double A, B, C;
            [SumOf] double Cost => QuadOverLin(A, B) + B + 4 / C + C;
            [Constraint] bool Load => A == 3;
        }

        [Objective]
        partial class Soft
        {
            [Variable] double X, Y, Z;
            [SumOf] double Cost => LogSumExp([X - 1, 1 - X]) + Softplus(Y) - Y / 2 + Math.Exp(Z) - Z;
        }

        [Objective]
        partial class Norms
        {
            [Variable] double[][] R = [new double[2], new double[2], new double[2]];
            int[] Both = [0, 1];
            double[] Ones = [1, 1];
            [SumOf] double Cost => Norm(R[0], 3) + Norm2(R[1]) + QuadForm(Both, Both, Ones, R[2]);
            [Constraint] bool Sums => R.All(row => Sum(row) == 2);
        }

        [Objective]
        partial class Robust
        {
            [Variable] double X;
            double[] Values = [-4, 0, 4];
            [SumOf] double Cost => Values.Sum(value => Huber(X - value, 1)) + Math.Pow(X, 4);
        }

        [Objective]
        partial class Priced
        {
            [Variable] double X, Y, Z;
            [Variable(Min = 1)] double W;
            [SumOf] double Cost => Square(X - 3) + Square(Y - 3) + Z * Z + 3 * W;
            [Constraint] bool Limits => X <= 2 && Y >= 5 && Z == 1 && X + Y <= 100;
        }

        [Objective]
        partial class Clash
        {
            [Variable] double X, Y;
            [SumOf] double Cost => X + Y;
            [Constraint] bool Rules => X - Y <= 9 && X + Y >= 3 && X + Y <= 2;
        }
        """;

    private static readonly Lazy<Assembly> s_compiledThen = new(() => Release.Second.Load(Objectives));
    private static readonly Lazy<Assembly> s_compiledNow = new(() => Build.Of(Objectives).Load());

    public static TheoryData<string, double> Optima => new()
    {
        { "Utility", Math.Log(2) },
        { "Reach", 10 },
        { "Spread", Math.Log(4) },
        { "Crate", 1 },
        { "Divergence", 2 * Math.Log(2) },
        { "Quotient", 6 + 4 },
        { "Soft", (2 * Math.Log(2)) + 1 },
        { "Norms", Math.Cbrt(2) + Math.Sqrt(2) + 2 },
        { "Robust", 7 },
        { "Priced", 1 + 4 + 1 + 3 },
    };

    [HistoryTheory]
    [MemberData(nameof(Optima))]
    public void Objectives_are_proved_optimal_whichever_generator_compiled_them(string type, double optimum)
    {
        foreach (Assembly assembly in new[] { s_compiledThen.Value, s_compiledNow.Value })
        {
            SolveResult result = Solve(assembly, type);
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.Equal(optimum, result.Value, 1e-6);
        }
    }

    [HistoryFact]
    public void Dual_values_keep_their_order_and_sign()
    {
        static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-5;
        DualValues duals = Solve(s_compiledThen.Value, "Priced").Duals;
        Assert.Equal([-2, 4, 2, 0], duals["Limits"], Close);
        Assert.Equal([3], duals["W"], Close);
        Assert.Equal([0.5], Solve(s_compiledThen.Value, "Utility").Duals["Budget"], Close);
    }

    [HistoryFact]
    public void Conflicting_conditions_are_named()
    {
        SolveResult result = Solve(s_compiledThen.Value, "Clash");
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal([new ConflictingRow("Rules", 0, 1), new ConflictingRow("Rules", 0, 2)], result.ConflictingRows);
    }

    private static SolveResult Solve(Assembly assembly, string type) =>
        new PlainObjective(Activator.CreateInstance(assembly.GetType(type, throwOnError: true)!)!).Solve(new() { ReportDuals = true });
}
