using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>Our times beside a peer's best, and their geometric mean. A speed-up above 1 is a win.</summary>
internal sealed class RaceTable
{
    private readonly List<(string Name, double Ours, double OursOnTwo, double Theirs)> _rows = [];

    public RaceTable(string title) =>
        Table(title, "Problem", "One thread", "Two threads", "Peer", "Its best variant", "Its error", "Its time", "Speed-up on one", "On two");

    public void Add(string name, OurTime ours, Finisher? peer)
    {
        double theirs = peer?.Seconds ?? double.NaN;
        _rows.Add((name, ours.OneThread, ours.TwoThreads, theirs));
        string[] rival = peer is null ? ["no answer", "", ""] : [peer.Entrant.Solver, peer.Entrant.Variant, $"{peer.Error:0e0}"];
        Row([name, Time(ours.OneThread), Time(ours.TwoThreads), .. rival, Time(theirs), Ratio(theirs / ours.OneThread), Ratio(theirs / ours.TwoThreads)]);
    }

    public void Summarise()
    {
        var both = _rows.FindAll(row => double.IsFinite(row.Ours + row.Theirs));
        Note($"Of {_rows.Count}, we prove {_rows.Count(row => double.IsFinite(row.Ours))} and the peer reaches {_rows.Count(row => double.IsFinite(row.Theirs))}.");
        if (both.Count == 0)
            return;
        var worst = both.MinBy(row => row.Theirs / row.Ours);
        Note($"On the {both.Count} that both solve, the geometric mean speed-up is {Ratio(Timing.GeometricMean(both.Select(row => row.Theirs / row.Ours)))} on one thread "
            + $"and {Ratio(Timing.GeometricMean(both.Select(row => row.Theirs / row.OursOnTwo)))} on two. The least on one is {Ratio(worst.Theirs / worst.Ours)}, on {worst.Name}.");
    }
}
