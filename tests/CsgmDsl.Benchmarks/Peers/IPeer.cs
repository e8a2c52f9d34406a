using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>One way to solve a problem with another solver.</summary>
internal interface IPeer
{
    /// <summary>A solver is ranked by the best of its variants.</summary>
    string Solver { get; }

    string Variant { get; }

    bool Solves(ProblemKind kind);

    /// <summary>Reports, for each run, the seconds to solve, the seconds to build the model, and the objective.</summary>
    ChildOutcome Run(Case measured, Problem problem, TimeSpan cap);
}

/// <summary>The medians of a peer's runs, with the objective that is furthest from ours.</summary>
internal sealed record PeerTime(IPeer Peer, double Solve, double WithBuilding, double Difference)
{
    public static PeerTime Of(IPeer peer, IReadOnlyList<double[]> reports, double ourValue)
    {
        // The first run warms up. It stands alone only where it took seconds, and so gained nothing from being warm.
        double[][] warm = [.. reports.Skip(reports.Count > 1 ? 1 : 0)];
        return new PeerTime(
            peer,
            Timing.Median(warm.Select(run => run[0])),
            Timing.Median(warm.Select(run => run[0] + run[1])),
            reports.Select(run => (run[2] - ourValue) / Math.Abs(ourValue)).MaxBy(difference => double.IsNaN(difference) ? double.PositiveInfinity : Math.Abs(difference)));
    }
}
