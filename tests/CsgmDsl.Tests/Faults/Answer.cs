using static System.FormattableString;

namespace CsgmDsl.Tests.Faults;

/// <summary>Holds a result against the known answer, whether it minimises or maximises.</summary>
internal static class Answer
{
    /// <summary>ε, the distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    private const double RelativeTolerance = 1e-8;
    private const double DualTolerance = 1e-6;

    public static SolveOptions WithDuals { get; } = new() { ReportDuals = true };

    /// <summary>The gap that rounding may leave: 8ε·(Σ |terms| + Σ |multiplier|·|terms of a binding condition|).</summary>
    public static double Rounding(double sizes) => 8 * Epsilon * sizes;

    /// <summary>The most by which rounding to <paramref name="value"/> can have moved a number.</summary>
    public static double HalfUlp(double value) => (Math.BitIncrement(Math.Abs(value)) - Math.Abs(value)) / 2;

    /// <summary>The status is optimal, the bounds enclose the optimum, and the gap and the value's error are within tolerance.</summary>
    /// <param name="result">The result.</param>
    /// <param name="optimum">The optimum, to a few roundings.</param>
    /// <param name="uncertainty">How much further the true optimum may be, because the data or the figure was rounded.</param>
    /// <param name="floor">The gap that is allowed besides the relative tolerance. It does not loosen the enclosure.</param>
    public static void IsOptimal(SolveResult result, double optimum, double uncertainty = 0, double floor = 0)
    {
        Assert.True(result.Status == SolveStatus.Optimal, Describe("The status is not Optimal", result, optimum));
        Encloses(result, optimum, uncertainty);

        double tolerance = (RelativeTolerance * Math.Abs(optimum)) + Rounding(Math.Abs(optimum)) + floor;
        Assert.True(Math.Abs(result.Value - optimum) <= tolerance + uncertainty, Describe("The value is wrong", result, optimum));
        Assert.True(result.UpperBound - result.LowerBound <= tolerance, Describe("The gap is open", result, optimum));
    }

    /// <summary>The solve is optimal or stalled, and its bounds enclose the optimum within <paramref name="distance"/>.</summary>
    public static void IsEnclosed(SolveResult result, double optimum, double distance)
    {
        Assert.True(result.Status is SolveStatus.Optimal or SolveStatus.Stalled, Describe("The status is wrong", result, optimum));
        Encloses(result, optimum, uncertainty: 0);

        double farthest = Math.Max(optimum - result.LowerBound, result.UpperBound - optimum);
        Assert.True(farthest <= distance, Describe("A bound is far away", result, optimum));
        Assert.True(Math.Abs(result.Value - optimum) <= distance, Describe("The value is wrong", result, optimum));
    }

    /// <summary>For a minimisation: no point is feasible, so none gives an upper bound.</summary>
    public static void IsInfeasible(SolveResult result)
    {
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Equal(double.PositiveInfinity, result.UpperBound);
    }

    /// <summary>For a minimisation: the value falls without limit, so there is no lower bound.</summary>
    public static void IsUnbounded(SolveResult result)
    {
        Assert.Equal(SolveStatus.Unbounded, result.Status);
        Assert.Equal(double.NegativeInfinity, result.LowerBound);
    }

    public static void HasDual(SolveResult result, string member, int condition, double expected) =>
        Assert.Equal(expected, result.Duals[member][condition], DualTolerance * Math.Abs(expected));

    private static void Encloses(SolveResult result, double optimum, double uncertainty)
    {
        double room = uncertainty + (4 * Epsilon * Math.Abs(optimum));
        bool encloses = result.LowerBound <= optimum + room && result.UpperBound >= optimum - room;
        Assert.True(encloses, Describe("The bounds leave out the optimum", result, optimum));
    }

    private static string Describe(string fault, SolveResult result, double optimum) =>
        Invariant($"{fault}: {result.Status} {result.Value:R} in [{result.LowerBound:R}, {result.UpperBound:R}], for {optimum:R}.");
}
