namespace CsgmDsl;

/// <summary>Minimises a convex function given as an oracle.</summary>
public static class Solver
{
    /// <summary>Minimises <paramref name="oracle"/>.</summary>
    public static SolveResult Minimize(IOracle oracle, Span<double> x, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        throw new NotImplementedException();
}
