using System.Diagnostics;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Solving;

namespace CsgmDsl;

/// <summary>Minimises a convex function that is given as an oracle.</summary>
public static class Solver
{
    /// <summary>Minimises <paramref name="oracle"/>, which may be generated or hand-written, over all points.</summary>
    /// <param name="oracle">The function. It returns +∞ where it overflows.</param>
    /// <param name="x">The start point. It receives the best point seen, also if the oracle or a progress report throws.</param>
    /// <param name="options">Tolerances and limits, or null for the defaults.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">
    /// An option is out of range, or <paramref name="x"/> has the wrong length or is too long.
    /// </exception>
    /// <exception cref="ObjectiveDataException"><paramref name="x"/> holds a NaN or an infinity.</exception>
    /// <exception cref="InvalidOperationException">A generated oracle is already being minimised.</exception>
    public static SolveResult Minimize(
        IOracle oracle, Span<double> x, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        long started = Stopwatch.GetTimestamp();
        ArgumentNullException.ThrowIfNull(oracle);
        options ??= SolveOptions.Default;
        options.Validate();
        int dimension = oracle.Dimension;
        if (dimension > Limits.Variables)
        {
            FormattableString problem = $"The oracle has {dimension:N0} variables, and the limit is {Limits.Variables:N0}.";
            throw new ArgumentException(FormattableString.Invariant(problem), nameof(oracle));
        }

        if (x.Length != dimension)
        {
            FormattableString problem = $"The start point has {x.Length} elements, but the oracle has {dimension} variables.";
            throw new ArgumentException(FormattableString.Invariant(problem), nameof(x));
        }

        if (Vectors.FirstNonFinite(x) is int bad and >= 0)
            throw ObjectiveDataException.BadStart(nameof(x), bad, x[bad]);

        // A generated oracle works in its own buffers. A hand-written one may well be safe to share.
        SolveRun run = Reuse<SolveRun>.Take() ?? new SolveRun();
        if (oracle is DeclaredOracle)
            BusyOwners.Enter(oracle);
        try
        {
            return SolveMetrics.Record(run.Solve(oracle, x, constrained: false, options, started, cancellationToken), started);
        }
        finally
        {
            if (oracle is DeclaredOracle)
                BusyOwners.Leave(oracle);
            if (run.HasBestPoint)
                run.BestPoint.CopyTo(x);
            Reuse<SolveRun>.Return(run, run.BytesHeld, run.BytesNeeded);
        }
    }
}
