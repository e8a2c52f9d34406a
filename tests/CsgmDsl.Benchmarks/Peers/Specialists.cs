using System.Diagnostics;
using CsgmDsl.Benchmarks.Measuring;
using CsgmDsl.Tests.Models;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>glmnet, LIBLINEAR and CVXOPT, each timed inside R or Python at the loosest tolerance that gives our accuracy.</summary>
internal static class Specialists
{
    private static readonly string s_glmnet = Path.Combine(AppContext.BaseDirectory, "Peers", "glmnet.R");
    private static readonly string s_script = Path.Combine(AppContext.BaseDirectory, "Peers", "specialists.py");
    private static readonly Lazy<string?> s_r = new(() => Child.Output("Rscript", s_glmnet) is null ? null : "Rscript");

    // A system's packages serve its own interpreter, which need not be the first on the path.
    private static readonly Lazy<string?> s_python = new(() => Array.Find(["python3", "/usr/bin/python3"], python => Child.Output(python, s_script) is not null));

    public static string Versions =>
        $"{(s_r.Value is string r ? Child.Output(r, s_glmnet) : "glmnet is absent (r-cran-glmnet on Debian)")}; "
        + (s_python.Value is string python ? Child.Output(python, s_script) : "CVXOPT or LIBLINEAR is absent (python3-cvxopt, python3-liblinear and python3-scipy on Debian)");

    /// <summary>For each solver that suits a model, its entrants.</summary>
    /// <param name="target">The objective that counts as our accuracy.</param>
    public static IEnumerable<(string Solver, IEnumerable<Entrant> Entrants)> For(string model, double target)
    {
        (string, IEnumerable<Entrant>) Glmnet(int rows, int columns) => ("glmnet", Entrants(
            "glmnet", [s_r.Value, s_glmnet], () => ModelData.Regression(rows, columns), target,
            ("naive updates", $"{LassoModel.PenaltyPerRow * rows} naive"), ("covariance updates", $"{LassoModel.PenaltyPerRow * rows} covariance")));
        (string, IEnumerable<Entrant>) Python(string solver, Func<(double[][], double[])> data, params (string, string)[] variants) =>
            (solver, Entrants(solver, [s_python.Value, s_script], data, target, variants));

        return model switch
        {
            "lasso-tall" => [Glmnet(2000, 400)],
            "lasso-wide" => [Glmnet(200, 5000)],
            "svm" => [Python("LIBLINEAR", () => ModelData.Classification(5000, 300), ("dual coordinate descent", "liblinear 3"))],
            "logistic" =>
            [
                Python("LIBLINEAR", () => ModelData.Classification(50_000, 50), ("trust-region Newton", "liblinear 0"), ("dual coordinate descent", "liblinear 7")),
                Python("CVXOPT", () => ModelData.Classification(50_000, 50), ("cp", "logistic")),
            ],
            "group-lasso" => [Python("CVXOPT", () => ModelData.Regression(300, 200), ("coneqp", $"group-lasso {GroupLassoModel.Penalty} {GroupLassoModel.GroupSize}"))],
            _ => [],
        };
    }

    private static IEnumerable<Entrant> Entrants(string solver, string?[] command, Func<(double[][], double[])> data, double target, params (string Name, string Arguments)[] variants)
    {
        if (command is not [string program, string script])
            yield break;
        (double[][] rows, double[] targets) = data();
        using var file = ProblemFile.Of(rows, targets);
        foreach ((string name, string arguments) in variants)
        {
            // Only CVXOPT spends its time in the BLAS.
            for (int threads = 1; threads <= (solver == "CVXOPT" ? 2 : 1); threads++)
            {
                var start = new ProcessStartInfo(program, [script, file.Path, $"{target:R}", .. arguments.Split(' ')]) { Environment = { ["OPENBLAS_NUM_THREADS"] = $"{threads}" } };
                yield return new Entrant(solver, threads == 1 ? name : $"{name}, two threads", cap => Child.Run(start, cap));
            }
        }
    }
}
