using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Suites;

/// <summary>A problem of Netlib or of Maros and Mészáros. The files are read from a folder beside the repository and are not part of it.</summary>
/// <param name="Set">lp, qp or infeasible.</param>
/// <param name="Optimum">+∞ for an infeasible problem.</param>
internal sealed record SuiteProblem(string Set, string Name, int Variables, int Rows, int NonZeros, double Optimum, string Source)
{
    /// <summary>The suites' own rule for a right value: relative, or absolute where the optimum is 0.</summary>
    public const double Agreement = 1e-6;

    /// <summary>How far a point that is called optimal may miss a row, by <see cref="QuadraticProgram.ViolationAt"/>.</summary>
    private const double Feasibility = 1e-8;

    private static readonly string Folder = FindFolder(AppContext.BaseDirectory);

    public static string? SkipReason => Directory.Exists(Folder) ? null : "The public test sets are not in ../shared/suites.";

    /// <summary>Each set in order of size. It is empty where the files are absent.</summary>
    public static IReadOnlyList<SuiteProblem> All { get; } = SkipReason is null ? [.. File.ReadLines(Path.Combine(Folder, "optima.csv")).Skip(1).Select(Parse)] : [];

    public string FilePath => Path.Combine(Folder, Set, Name + ".txt.gz");

    /// <summary>What errors are measured against.</summary>
    public double Scale => Optimum == 0 ? 1 : Math.Abs(Optimum);

    /// <summary>How far the listed optimum may be from the true one. Those that a simplex method found are the closest.</summary>
    public double Uncertainty => Scale * Source switch { "exact" => 0, "highs" => 1e-9, "published" => 1e-7, _ => 1e-8 };

    public QuadraticProgram Load() => QuadraticProgram.Read(FilePath);

    public (SolveResult Result, Verdict Verdict) Solve(QuadraticProgram program, SolveOptions? options = null)
    {
        var objective = new SuiteObjective(program);
        SolveResult result = objective.Solve(options);
        return (result, Judge(program, result, objective.X));
    }

    private Verdict Judge(QuadraticProgram program, SolveResult result, double[] x)
    {
        if (double.IsInfinity(Optimum))
            return Verdict.OnStatus(result, SolveStatus.Infeasible);
        Verdict verdict = Verdict.OnOptimum(result, Optimum, Uncertainty, slack: Agreement * Scale);
        if (verdict.Outcome != Outcome.Proved)
            return verdict;
        if (!(program.ViolationAt(x) <= Feasibility))
            return Verdict.False($"the point misses a row by {program.ViolationAt(x):G2} of its size");
        return Math.Abs(program.ValueAt(x) - Optimum) <= Agreement * Scale ? verdict : Verdict.False($"the point's value is {program.ValueAt(x):R}");
    }

    private static SuiteProblem Parse(string line)
    {
        string[] cells = line.Split(',');
        double Number(int column) => QuadraticProgram.Parse(cells[column]);
        return new(cells[0], cells[1], (int)Number(2), (int)Number(3), (int)Number(4), Number(5), cells[6]);
    }

    private static string FindFolder(string? folder) =>
        folder is null || File.Exists(Path.Combine(folder, "CsgmDsl.sln"))
            ? Path.GetFullPath(Path.Combine(folder ?? Environment.CurrentDirectory, "..", "shared", "suites"))
            : FindFolder(Path.GetDirectoryName(folder));
}
