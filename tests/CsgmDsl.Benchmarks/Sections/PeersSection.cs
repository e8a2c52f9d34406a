using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Benchmarks.Peers;
using static CsgmDsl.Benchmarks.Measuring.Markdown;

namespace CsgmDsl.Benchmarks.Sections;

/// <summary>Solves each case with CsgmDsl and with every peer, then ranks them.</summary>
internal static class PeersSection
{
    /// <summary>The largest relative difference between two objectives that counts as agreement.</summary>
    private const double Agreement = 1e-6;

    public static void Run(Settings settings)
    {
        string? quantreg = QuantregPeer.FindVersion();
        IPeer[] peers = quantreg is null ? [.. OrToolsPeer.All] : [.. OrToolsPeer.All, .. QuantregPeer.All];
        peers = Array.FindAll(peers, peer => settings.Admits(peer.Solver));
        Note($"{OrToolsPeer.Version}; {quantreg ?? "quantreg is skipped, because Rscript or the package (r-cran-quantreg on Debian) is absent"}.");
        Note($"Times are medians of warm runs. Each peer shows its fastest variant and is ranked on its solve alone, capped at {settings.Cap.TotalSeconds} s.");

        var race = new Race(settings.Cap);
        List<string[]> summary = [];
        List<string> disagreements = [];
        foreach (Case measured in settings.CasesOr(Case.All))
        {
            Problem problem = measured.Load();
            SolveResult ours = problem.Solve();
            BenchmarkException.RequireOptimal(ours);
            double warm = Timing.Warm(() => problem.Solve());
            double oneThread = Timing.Warm(() => problem.Solve(Settings.OneThread));
            double cold = Timing.Median(Enumerable.Range(0, 3).Select(_ => FreshSolve.Measure(measured, thenWarm: false).Seconds));

            Table($"{measured.Name}: {problem.Kind}, {problem.Size}, optimum {ours.Value:G12}", "Solver", "Variant", "Solve", "With model building", "Objective against ours");
            Row("CsgmDsl", "default options", Time(warm), Time(warm), "");
            List<PeerTime> times = RunPeers(race, peers, measured, problem, ours.Value);
            disagreements.AddRange(times.Where(time => !(Math.Abs(time.Difference) <= Agreement))
                .Select(time => $"{time.Peer.Solver} ({time.Peer.Variant}) by {time.Difference:0.0e0} on {measured.Name}"));
            string[] rival = times.MinBy(time => time.Solve) is PeerTime fastest
                ? [fastest.Peer.Solver, Time(fastest.Solve), Ratio(fastest.Solve / warm)]
                : ["none finished", "", ""];
            summary.Add([measured.Name, problem.Size, Time(warm), Time(oneThread), Time(cold), .. rival]);
        }

        if (summary.Count == 0)
            return;
        Table("Summary", "Case", "Size", "CsgmDsl", "On one thread", "First call", "Fastest peer", "Its solve", "Speed-up");
        summary.ForEach(Row);
        if (disagreements.Count > 0)
            throw new BenchmarkException($"Objectives differ from ours: {string.Join("; ", disagreements)}.");
        Note($"Every objective agrees with ours to {Agreement:0e0}.");
    }

    /// <summary>Prints a row for each solver, and returns the time of every variant that finished.</summary>
    private static List<PeerTime> RunPeers(Race race, IPeer[] peers, Case measured, Problem problem, double ourValue)
    {
        List<PeerTime> times = [];
        List<string> failures = [];
        foreach (IGrouping<string, IPeer> variants in peers.Where(peer => peer.Solves(problem.Kind)).GroupBy(peer => peer.Solver))
        {
            (List<PeerTime> finished, List<string> failed, string excuse) = race.Run(variants, measured, problem, ourValue);
            times.AddRange(finished);
            failures.AddRange(failed);
            Row(finished.MinBy(time => time.Solve) is PeerTime best
                ? [variants.Key, best.Peer.Variant, Time(best.Solve), Time(best.WithBuilding), $"{best.Difference:0.0e0}"]
                : [variants.Key, "", excuse, "", ""]);
        }

        if (failures.Count > 0)
            Note($"Gave no answer: {string.Join("; ", failures)}.");
        return times;
    }
}
