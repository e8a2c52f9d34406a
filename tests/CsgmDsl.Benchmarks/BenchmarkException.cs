namespace CsgmDsl.Benchmarks;

/// <summary>The arguments are wrong, or a figure would be meaningless because a solve failed or two solvers disagree.</summary>
internal sealed class BenchmarkException(string message) : Exception(message)
{
    public static void RequireOptimal(SolveResult result)
    {
        if (result.Status != SolveStatus.Optimal)
            throw new BenchmarkException($"CsgmDsl ended with {result}");
    }
}
