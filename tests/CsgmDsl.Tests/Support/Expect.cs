namespace CsgmDsl.Tests.Support;

internal static class Expect
{
    /// <summary>The result is proved optimal, within 1e-8 of <paramref name="optimum"/>, absolutely if that is zero, and its bound is not above it.</summary>
    /// <param name="result">The result.</param>
    /// <param name="optimum">The least value.</param>
    /// <param name="given">How far the optimum as written may be from the true one, relatively. The default suits twelve digits.</param>
    public static void Optimal(SolveResult result, double optimum, double given = 5e-12)
    {
        string context = FormattableString.Invariant($"{result} against {optimum:R}");
        Assert.True(result.Status == SolveStatus.Optimal, context);
        Assert.True(Math.Abs(result.Value - optimum) <= 1e-8 * (optimum == 0 ? 1 : Math.Abs(optimum)), context);
        Assert.True(result.LowerBound <= optimum + (given * Math.Abs(optimum)), context);
    }
}
