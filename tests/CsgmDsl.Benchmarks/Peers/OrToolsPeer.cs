using System.Diagnostics;
using CsgmDsl.Benchmarks.Cases;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Tests.Suites;
using Google.OrTools.LinearSolver;
using static Google.OrTools.LinearSolver.MPSolverParameters;
using Lp = Google.OrTools.LinearSolver.Solver;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A solver of Google OR-Tools, with one algorithm, on the primal or the dual linear program.</summary>
/// <param name="Parameters">Settings in the solver's own syntax.</param>
internal sealed record OrToolsPeer(string Solver, string Algorithm, string Parameters, bool Presolve) : IPeer
{
    public const string Command = "--or-tools";
    public const string FileCommand = "--or-tools-file";

    /// <summary>
    /// The defaults can be many times slower here than the dual simplex method without presolve, so each solver gets several
    /// settings. The likeliest come first, which cuts the others short.
    /// </summary>
    private static readonly OrToolsPeer[] s_settings =
    [
        new("GLOP", "dual simplex", "use_dual_simplex: true use_preprocessing: false", Presolve: false),
        new("GLOP", "primal simplex", "", Presolve: true),
        new("CLP", "simplex", "", Presolve: false),
        new("CLP", "barrier", "", Presolve: true),
        new("HiGHS", "interior point", "output_flag=false\nsolver=ipm\npresolve=off", Presolve: false),
        new("HiGHS", "dual simplex", "output_flag=false\npresolve=off", Presolve: false),
        new("PDLP", "to 1e-8", "termination_criteria { simple_optimality_criteria { eps_optimal_absolute: 1e-8 eps_optimal_relative: 1e-8 } }", Presolve: false),
    ];

    public static IReadOnlyList<OrToolsPeer> All { get; } = [.. s_settings.Select(setting => setting with { Dual = true }), .. s_settings];

    /// <summary>On sparse programs presolve often pays, so the simplex methods run with it too.</summary>
    public static IReadOnlyList<OrToolsPeer> ForFiles { get; } =
    [
        new("CLP", "simplex with presolve", "", Presolve: true),
        new("GLOP", "dual simplex with presolve", "use_dual_simplex: true", Presolve: true),
        new("HiGHS", "dual simplex with presolve", "output_flag=false", Presolve: true),
        new("HiGHS", "interior point with presolve", "output_flag=false\nsolver=ipm\nrun_crossover=off", Presolve: true),
        .. s_settings,
    ];

    public static string Version => $"OR-Tools {Google.OrTools.Init.OrToolsVersion.VersionString()}";

    public string Variant => $"{(Dual ? "dual" : "primal")} LP, {Algorithm}";

    private bool Dual { get; init; }

    public bool Solves(ProblemKind kind) => true;

    public ChildOutcome Run(Case measured, Problem problem, TimeSpan cap) => Child.RunSelf(cap, Command, measured.Name, Solver, Variant);

    public Entrant On(string file) => new(Solver, Algorithm, cap => Child.RunSelf(cap, FileCommand, file, Solver, Algorithm));

    public void RunAsChild(Problem problem) => RunAsChild(lp => LinearPrograms.Build(lp, problem, Dual), seconds: 0.5);

    public void RunAsChild(QuadraticProgram program) => RunAsChild(lp => LinearPrograms.Build(lp, program), seconds: 0.05);

    /// <summary>Every run builds a new model, since a second solve of the same one would start from the answer.</summary>
    /// <param name="seconds">How long to repeat for. To fit in six runs, it may take six times as long.</param>
    private void RunAsChild(Action<Lp> build, double seconds)
    {
        using var parameters = new MPSolverParameters();
        if (!Presolve)
            parameters.SetIntegerParam(IntegerParam.PRESOLVE, (int)PresolveValues.PRESOLVE_OFF);
        if (Algorithm == "barrier")
            parameters.SetIntegerParam(IntegerParam.LP_ALGORITHM, (int)LpAlgorithmValues.BARRIER);

        var clock = Stopwatch.StartNew();
        for (int runs = 0; clock.Elapsed.TotalSeconds < (runs < 6 ? 6 * seconds : seconds); runs++)
        {
            using Lp lp = Lp.CreateSolver(Solver == "HiGHS" ? "HIGHS_LP" : Solver) ?? throw new BenchmarkException($"OR-Tools has no {Solver}");
            lp.SetSolverSpecificParametersAsString(Parameters);
            double building = Timing.Once(() => build(lp));
            Child.Start();
            Lp.ResultStatus status = default;
            double solving = Timing.Once(() => status = lp.Solve(parameters));
            if (status != Lp.ResultStatus.OPTIMAL)
                throw new BenchmarkException($"ended {status}");
            Child.Report(solving, building, lp.Objective().Value());
        }
    }
}
