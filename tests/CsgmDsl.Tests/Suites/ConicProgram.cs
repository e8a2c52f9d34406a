namespace CsgmDsl.Tests.Suites;

/// <summary>Σ Values[k]·x[Indices[k]] + Constant.</summary>
internal sealed record ConeRow(int[] Indices, double[] Values, double Constant);

/// <summary>The rows s₀, s₁, … lie in a cone.</summary>
/// <param name="Kind">zero, nonneg, soc, rsoc, exp or pow, as the Conic Benchmark Library (Friberg, 2016) defines them.</param>
/// <param name="Alpha">The exponent of s₀ in a power cone.</param>
internal sealed record SuiteCone(string Kind, ConeRow[] Rows, double Alpha);

/// <summary>How an exponential cone is written.</summary>
internal enum ExponentialSpelling
{
    /// <summary>RelativeEntropy(s₁, s₀) ≤ −s₂.</summary>
    RelativeEntropy,

    /// <summary>Math.Exp(s₂) ≤ s₀, wherever an equation holds s₁ at 1.</summary>
    Exp,
}

/// <summary>Minimise Cost·x + Constant subject to the cones.</summary>
internal sealed record ConicProgram(double[] Cost, double Constant, SuiteCone[] Cones, ExponentialSpelling Spelling) : ISuiteProgram
{
    /// <summary>Reads a header, the costs, the cones, the rows' constants and the rows' entries.</summary>
    public static ConicProgram Read(string path, ExponentialSpelling spelling)
    {
        using var file = new SuiteFile(path);
        double[] header = file.Line();
        double[] cost = file.Vector(header[0]);
        string[][] shapes = [.. Enumerable.Range(0, (int)header[3]).Select(_ => file.Words())];
        double[] constants = file.Vector(header[1]);
        ConeRow[] rows = [.. file.Rows(constants.Length, header[2]).Zip(constants, (row, b) => new ConeRow(row.Indices, row.Values, b))];

        var cones = new List<SuiteCone>();
        int first = 0;
        foreach (string[] shape in shapes)
        {
            int end = first + (int)SuiteFile.Parse(shape[1]);
            cones.Add(new(shape[0], rows[first..end], Alpha: shape.Length > 2 ? SuiteFile.Parse(shape[2]) : 0));
            first = end;
        }

        return new(cost, header[4], [.. cones], spelling);
    }

    public SuiteCone[] ConesOf(string kind) => Array.FindAll(Cones, cone => cone.Kind == kind);

    public ConeRow[] RowsOf(string kind) => [.. ConesOf(kind).SelectMany(cone => cone.Rows)];

    /// <summary>The exponential cones, by the spelling that each gets.</summary>
    public ILookup<ExponentialSpelling, SuiteCone> Exponentials()
    {
        HashSet<int> ones =
            [.. RowsOf("zero").Where(row => row.Values is [double a] && a == -row.Constant && a != 0).Select(row => row.Indices[0])];
        bool IsOne(ConeRow row) => row is { Values: [1], Constant: 0 } && ones.Contains(row.Indices[0]);
        return ConesOf("exp").ToLookup(cone => IsOne(cone.Rows[1]) ? Spelling : ExponentialSpelling.RelativeEntropy);
    }

    public (SolveResult Result, double[] Point) Solve(SolveOptions? options)
    {
        var objective = new ConicObjective(this);
        return (objective.Solve(options), objective.X);
    }

    public double ValueAt(double[] x) => Constant + Atoms.Dot(Cost, x);

    public double ViolationAt(double[] x)
    {
        double Value(ConeRow row) => Atoms.Dot(row.Indices, row.Values, x) + row.Constant;
        double Size(ConeRow row) => Math.Abs(row.Constant) + row.Indices.Zip(row.Values, (j, a) => Math.Abs(a * x[j])).Sum();
        double Share(SuiteCone cone) => Miss(cone, Array.ConvertAll(cone.Rows, Value)) / Math.Max(1, cone.Rows.Sum(Size));
        IEnumerable<SuiteCone> Parts(SuiteCone cone) =>
            cone.Kind is "zero" or "nonneg" ? cone.Rows.Select(row => cone with { Rows = [row] }) : [cone];
        return Cones.SelectMany(Parts).Select(Share).Aggregate(0.0, Math.Max);
    }

    /// <summary>How far s must move to reach the cone. Where the boundary is steep in one coordinate, another is moved.</summary>
    private static double Miss(SuiteCone cone, double[] s) => cone.Kind switch
    {
        "zero" => Math.Abs(s[0]),
        "nonneg" => -s[0],
        "soc" => Atoms.Norm2(s.AsSpan(1)) - s[0],
        "rsoc" => double.Hypot(s[0] - s[1], Math.Sqrt(2) * Atoms.Norm2(s.AsSpan(2))) - (s[0] + s[1]),
        "exp" => Atoms.Max([-s[0], -s[1], ExponentialMiss(Atoms.Pos(s[0]), Atoms.Pos(s[1]), s[2])]),
        "pow" => Atoms.Max([-s[0], -s[1], PowerMiss(Atoms.Pos(s[0]), Atoms.Pos(s[1]), Math.Abs(s[2]), cone.Alpha)]),
        _ => throw new InvalidDataException($"There is no cone called {cone.Kind}."),
    };

    private static double ExponentialMiss(double s0, double s1, double s2) =>
        s1 == 0 ? s2 : Math.Min((s1 * Math.Exp(s2 / s1)) - s0, (s1 * Math.Log(s1 / s0)) + s2);

    private static double PowerMiss(double s0, double s1, double s2, double alpha) => s2 - (Math.Pow(s0, alpha) * Math.Pow(s1, 1 - alpha));
}
