using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A peer's way to solve one problem.</summary>
/// <param name="Run">Takes a cap, and reports for each run the seconds to solve, the seconds to build the model, and the objective.</param>
internal sealed record Entrant(string Solver, string Variant, Func<TimeSpan, ChildOutcome> Run)
{
    /// <summary>−1 for a dual formulation, whose minimum is the negative of the problem's.</summary>
    public int Sign { get; init; } = 1;

    /// <summary>The fastest entrant that reaches the optimum, or null. Each is stopped once it cannot be the fastest.</summary>
    /// <param name="agreement">The relative error that counts as reaching it. It is absolute where the optimum is 0.</param>
    public static Finisher? Fastest(IEnumerable<Entrant> entrants, double optimum, double agreement, TimeSpan cap)
    {
        Finisher? best = null;
        foreach (Entrant entrant in entrants)
        {
            // The margin lets an entrant that would be the best once warm get through its first run.
            (IReadOnlyList<double[]> runs, _, string? failure) = entrant.Run(best is null ? cap : TimeSpan.FromSeconds(Math.Min(cap.TotalSeconds, (1.1 * best.Seconds) + 0.1)));
            if (failure is not null)
                Console.Error.WriteLine($"{entrant.Solver} ({entrant.Variant}) failed: {failure}");
            if (runs.Count == 0)
                continue;
            double error = Math.Abs((entrant.Sign * runs[^1][2]) - optimum) / (optimum == 0 ? 1 : Math.Abs(optimum));
            double seconds = Timing.Median(runs.Skip(runs.Count > 1 ? 1 : 0).Select(run => run[0]));
            if (error <= agreement && !(best?.Seconds <= seconds))
                best = new Finisher(entrant, seconds, error);
        }

        return best;
    }
}

/// <summary>The median of an entrant's warm runs, and the relative error of its objective.</summary>
internal sealed record Finisher(Entrant Entrant, double Seconds, double Error);
