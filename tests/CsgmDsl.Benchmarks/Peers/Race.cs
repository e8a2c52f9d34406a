using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>Times the variants of one solver, and spends little time on those that cannot be its best.</summary>
internal sealed class Race(TimeSpan cap)
{
    /// <summary>Where a variant had to be stopped. It does not run on a larger problem of the same kind.</summary>
    private readonly List<(IPeer Peer, ProblemKind Kind, int Rows, int Columns)> _stopped = [];

    /// <summary>The variants that finished, those that failed and, for when none finished, the reason.</summary>
    public (List<PeerTime> Finished, List<string> Failures, string Excuse) Run(IEnumerable<IPeer> variants, Case measured, Problem problem, double ourValue)
    {
        List<PeerTime> finished = [];
        List<string> failures = [];
        bool timedOut = false;
        foreach (IPeer peer in variants.Where(peer => !IsHopeless(peer, problem)))
        {
            // The margin lets a variant that would be the best once warm get through its first run.
            double seconds = finished.Select(time => (2 * time.Solve) + 0.5).Append(cap.TotalSeconds).Min();
            ChildOutcome outcome = peer.Run(measured, problem, TimeSpan.FromSeconds(seconds));
            if (outcome.Error is not null)
            {
                failures.Add($"{peer.Solver} ({peer.Variant}): {outcome.Error}");
            }
            else if (outcome.Reports.Count > 0)
            {
                finished.Add(PeerTime.Of(peer, outcome.Reports, ourValue));
            }
            else
            {
                timedOut = true;
                _stopped.Add((peer, problem.Kind, problem.Rows.Length, problem.Columns));
            }
        }

        string over = $"over {cap.TotalSeconds} s";
        return (finished, failures, timedOut ? over : failures.Count > 0 ? "failed" : $"{over} on a smaller case");
    }

    private bool IsHopeless(IPeer peer, Problem problem) =>
        _stopped.Any(stop => stop.Peer == peer && stop.Kind == problem.Kind && stop.Rows <= problem.Rows.Length && stop.Columns <= problem.Columns);
}
