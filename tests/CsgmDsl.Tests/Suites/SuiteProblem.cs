using CsgmDsl.Tests.Models;

namespace CsgmDsl.Tests.Suites;

/// <summary>
/// A problem of Netlib, of Maros and Mészáros, or of the Conic Benchmark Library.
/// The files are read from a folder beside the repository and are not part of it.
/// </summary>
/// <param name="Folder">lp, qp, infeasible, socp, exp or pow.</param>
/// <param name="Optimum">+∞ for an infeasible problem.</param>
internal sealed record SuiteProblem(string Folder, string Name, int Variables, int Rows, int NonZeros, double Optimum, string Source)
{
    public const string Conic = "conic";

    /// <summary>The suites' own rule for a right value: relative, or absolute where the optimum is 0.</summary>
    public const double Agreement = 1e-6;

    /// <summary>How far a point that is called optimal may miss a row, by <see cref="ISuiteProgram.ViolationAt"/>.</summary>
    private const double Feasibility = 1e-8;

    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string? SkipReason => Directory.Exists(Root) ? null : "The public test sets are not in ../shared/suites.";

    /// <summary>It is empty where the files are absent.</summary>
    public static IReadOnlyList<SuiteProblem> All { get; } = SkipReason is null ? [.. List("optima.csv"), .. List("conic-optima.csv")] : [];

    /// <summary>lp, qp, infeasible or conic.</summary>
    public string Set => Folder is "socp" or "exp" or "pow" ? Conic : Folder;

    public string FilePath => Path.Combine(Root, Folder, Name + ".txt.gz");

    /// <summary>What errors are measured against.</summary>
    public double Scale => Optimum == 0 ? 1 : Math.Abs(Optimum);

    /// <summary>How far the listed optimum may be from the true one. Those that a simplex method found are the closest.</summary>
    public double Uncertainty => Scale * Source switch
    {
        "exact" => 0,
        "highs" => 1e-9,
        _ when Source == "published" || Set == Conic => 1e-7,
        _ => 1e-8,
    };

    public bool IsCalled(string word) => word == Name || word == Set || word == Folder;

    /// <summary>Reads a problem of any set but the conic one.</summary>
    public QuadraticProgram Load() => QuadraticProgram.Read(FilePath);

    public (SolveResult Result, Verdict Verdict) Solve(SolveOptions? options = null, ExponentialSpelling spelling = default)
    {
        ISuiteProgram program = Set == Conic ? ConicProgram.Read(FilePath, spelling) : Load();
        (SolveResult result, double[] point) = program.Solve(options);
        return (result, Judge(program, result, point));
    }

    private Verdict Judge(ISuiteProgram program, SolveResult result, double[] x)
    {
        if (double.IsInfinity(Optimum))
            return Verdict.OnStatus(result, SolveStatus.Infeasible);
        Verdict verdict = Verdict.OnOptimum(result, Optimum, Uncertainty, slack: Agreement * Scale);
        if (verdict.Outcome != Outcome.Proved)
            return verdict;
        if (!(program.ViolationAt(x) <= Feasibility))
            return Verdict.False($"the point misses a row by {program.ViolationAt(x):G2} of its size");
        double value = program.ValueAt(x);
        return Math.Abs(value - Optimum) <= Agreement * Scale ? verdict : Verdict.False($"the point's value is {value:R}");
    }

    private static IEnumerable<SuiteProblem> List(string name) => File.ReadLines(Path.Combine(Root, name)).Skip(1).Select(Parse);

    private static SuiteProblem Parse(string line)
    {
        string[] cells = line.Split(',');
        double Number(int column) => SuiteFile.Parse(cells[column]);
        return new(cells[0], cells[1], (int)Number(2), (int)Number(3), (int)Number(4), Number(5), cells[6]);
    }

    private static string FindRoot(string? folder) =>
        folder is null || File.Exists(Path.Combine(folder, "CsgmDsl.sln"))
            ? Path.GetFullPath(Path.Combine(folder ?? Environment.CurrentDirectory, "..", "shared", "suites"))
            : FindRoot(Path.GetDirectoryName(folder));
}
