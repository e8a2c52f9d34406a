using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>The default solve with one part left out at a time.</summary>
internal static class AblationSection
{
    private static readonly (string Name, Omit Omitted)[] Variants =
    [
        ("Everything", Omit.Nothing),
        ("No scaling", Omit.Scaling),
        ("No CSGI", Omit.Csgi),
        ("No folding", Omit.Folding),
        ("Interior point, not simplex", Omit.Simplex),
        ("Dilation, not simplex", Omit.Simplex | Omit.InteriorPoint),
        ("No finish", Omit.AnyFinish),
    ];

    public static void Run(Settings settings)
    {
        Case[] cases = settings.CasesOr(Case.Usual);
        var options = new SolveOptions { TimeLimit = settings.Cap };
        Table("Warm time and evaluations", ["Case", .. Variants.Select(variant => variant.Name)]);
        foreach (Case measured in cases)
        {
            Problem problem = measured.Load();
            double optimum = problem.Solve().Value;
            Row([measured.Name, .. Variants.Select(variant => Measure(problem, options with { Omit = variant.Omitted }, optimum))]);
        }

        Note("A solve that proves nothing shows its relative error in place of its evaluations.");
    }

    private static string Measure(Problem problem, SolveOptions options, double optimum)
    {
        SolveResult result = problem.Solve(options);
        double seconds = result.Elapsed.TotalSeconds > 1 ? result.Elapsed.TotalSeconds : Timing.Warm(() => problem.Solve(options));
        return result.Status == SolveStatus.Optimal
            ? $"{Time(seconds)}, {result.Evaluations}"
            : $"{Time(seconds)}, off by {Math.Abs((result.Value - optimum) / optimum):0e0}";
    }
}
