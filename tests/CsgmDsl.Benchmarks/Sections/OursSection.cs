using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>CsgmDsl alone, with where its evaluations go.</summary>
internal static class OursSection
{
    public static void Run(Settings settings)
    {
        Case[] cases = settings.CasesOr(Case.All);
        Table("Evaluations by stage", "Case", "Status", "Value", "Gap", "Scale", "CSGI", "Finish", "Prove", "Warm time");
        foreach (Case measured in cases)
        {
            Problem problem = measured.Load();
            SolveResult result = problem.Solve();
            (int scale, int csgi, int finish, int prove) = result.StageEvaluations;
            Row(
                measured.Name, $"{result.Status}", $"{result.Value:G12}", $"{(result.Value - result.LowerBound) / Math.Abs(result.Value):0.0e0}",
                $"{scale}", $"{csgi}", $"{finish}", $"{prove}", Time(Timing.Warm(() => problem.Solve())));
        }
    }
}
