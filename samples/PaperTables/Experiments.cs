using CsgmDsl;
using static PaperTables.ComparisonMethods;

namespace PaperTables;

/// <summary>Section 5 of I. V. Konnov, "A Non-Monotone Conjugate Subgradient Type Method for Minimization of Convex Functions", arXiv:1904.06342.</summary>
public static class Experiments
{
    private static IOracle Oracle => new ShorProblem().CreateOracle();

    private static Vec Start => new(new ShorProblem().Point);

    public static Experiment[] FirstTable() =>
    [
        new("SGM", Values(Sgm(Oracle, Start, lambda: 0.1)), [81, 320, 1645, 8243], (0.00002, 35_000)),
        new("NASGM", Values(Nasgm(Oracle, Start)), [30, 63], (0.004, 10_000)),
        new("DSGM", Values(Dsgm(Oracle, Start)), [92, 352, 1058, 2809, 5909]),
        new("CSGI", Values(Csgi.Published), [141, 253, 466, 640, 860]),
    ];

    public static Experiment[] SecondTable()
    {
        // These methods need λ = ‖x⁰ − x*‖/‖g⁰‖, and so the minimiser itself.
        var minimiser = new Vec(1.12435101, 0.97946160, 1.47770775, 0.92023349, 1.12429159);
        double lambda = (Start - minimiser).Norm / Evaluate(Oracle, Start).Subgradient.Norm;
        return
        [
            new("SGMT", Values(Sgmt(Oracle, Start, lambda)), [116, 4510], (0.0013, 35_000)),
            new("ASG", Values(Asg(Oracle, Start, lambda)), [], (2.038, 10_000)),
            new("DASG", Values(Dasg(Oracle, Start, lambda)), [324, 3254, 34_169]),
        ];
    }

    public static Experiment[] Additions() =>
    [
        new("CSGM", Values(new Csgm()), []),

        // The default solve looks into the declared terms, which a recording oracle would hide, so it is stopped at each count instead.
        new("Default", Enumerable.Range(1, 2_000).Select(count => new ShorProblem().Solve(new() { MaxEvaluations = count }).Value), []),
    ];

    private static IEnumerable<double> Values(IEnumerable<Evaluation> run) => run.Select(evaluation => evaluation.Value);

    private static List<double> Values(SolveMethod method)
    {
        var recorder = new Recorder(Oracle);
        Solver.Minimize(recorder, Start.Elements, new() { Method = method, TargetValue = ShorProblem.Optimum + Experiment.Accuracies[^1] });
        return recorder.Values;
    }

    private sealed class Recorder(IOracle inner) : IOracle
    {
        public List<double> Values { get; } = [];

        public int Dimension => inner.Dimension;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            Values.Add(inner.Evaluate(x, subgradient));
            return Values[^1];
        }
    }
}
