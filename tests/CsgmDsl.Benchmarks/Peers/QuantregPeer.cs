using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A method of R's quantreg package, timed inside R.</summary>
internal sealed record QuantregPeer(string Method, string Variant) : IPeer
{
    private static readonly string s_script = Path.Combine(AppContext.BaseDirectory, "Peers", "quantreg.R");

    public static IReadOnlyList<QuantregPeer> All { get; } =
        [new("br", "simplex"), new("fn", "interior point"), new("pfn", "interior point with preprocessing")];

    public string Solver => $"quantreg {Method}";

    /// <summary>The versions of quantreg, R and its BLAS, or null if they are not installed.</summary>
    public static string? FindVersion() => Child.Output("Rscript", s_script);

    public bool Solves(ProblemKind kind) => kind == ProblemKind.Median;

    public ChildOutcome Run(Case measured, Problem problem, TimeSpan cap)
    {
        using var file = ProblemFile.Of(problem.Rows, problem.Targets);
        return Child.Run("Rscript", cap, s_script, file.Path, Method);
    }
}
