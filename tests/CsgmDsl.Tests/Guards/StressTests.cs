namespace CsgmDsl.Tests.Guards;

/// <summary>Each family of problems that are hard on rounding, by each route that can solve it.</summary>
public sealed class StressTests
{
    private const int Seeds = 120;

    /// <summary>The least share that a route proves. It is low where only rows can show the answer, and the route sees none.</summary>
    public static TheoryData<Family, Route, double> Shares()
    {
        TheoryData<Family, Route, double> rows = [];
        foreach (Family family in Enum.GetValues<Family>())
        {
            double withoutRows = family switch
            {
                Family.NearClash => 0.1,
                Family.Endless => 0.35,
                Family.Valley => 0.8,
                Family.Wall or Family.EndlessClash => 0.9,
                _ => 0.97,
            };
            rows.Add(family, Route.Default, 1);
            rows.Add(family, Route.Simplex, withoutRows);
            rows.Add(family, Route.Dilation, withoutRows);
            if (family is Family.Planted or Family.Valley or Family.Cone or Family.Classes
                or Family.CollinearMedian or Family.CollinearSquares)
            {
                rows.Add(family, Route.Hidden, withoutRows);
            }
        }

        return rows;
    }

    [Theory]
    [MemberData(nameof(Shares))]
    public void No_claim_is_false_and_enough_are_proved(Family family, Route route, double share)
    {
        (int Seed, SolveResult Result, Grade Grade)[] runs =
        [
            .. from seed in Enumerable.Range(0, Seeds)
               let problem = StressProblems.Create(family, seed)
               where problem is not null && (route != Route.Hidden || problem.Oracle is not null)
               let result = problem.Run(route)
               select (seed, result, problem.Mark(result)),
        ];

        Assert.DoesNotContain(runs, run => run.Grade == Grade.False);
        Assert.InRange(runs.Count(run => run.Grade == Grade.Proved), share * runs.Length, runs.Length);
    }
}
