namespace CsgmDsl.Tests.Suites;

/// <summary>Lower ≤ Σ Values[k]·x[Indices[k]] ≤ Upper. Either side may be infinite.</summary>
internal sealed record SparseRow(int[] Indices, double[] Values, double Lower, double Upper);

/// <summary>Minimise ½xᵀPx + Cost·x + Constant subject to the rows and Lower ≤ x ≤ Upper.</summary>
/// <param name="Hessian">The upper triangle of P.</param>
internal sealed record QuadraticProgram(
    MatrixEntry[] Hessian, double[] Cost, double Constant, SparseRow[] Rows, double[] Lower, double[] Upper) : ISuiteProgram
{
    /// <summary>½xᵀPx as a sum of terms value·x[row]·x[column].</summary>
    public (int[] Rows, int[] Columns, double[] Values) Form { get; } = (
        [.. Hessian.Select(e => e.Row)],
        [.. Hessian.Select(e => e.Column)],
        [.. Hessian.Select(e => e.Row == e.Column ? e.Value / 2 : e.Value)]);

    /// <summary>Reads a header, the variables, the rows' sides, and the entries of P and of the rows.</summary>
    public static QuadraticProgram Read(string path)
    {
        using var file = new SuiteFile(path);
        double[] header = file.Line();
        double[][] variables = file.Lines(header[0]);
        double[][] sides = file.Lines(header[1]);
        MatrixEntry[] hessian = file.Entries(header[2]);
        SparseRow[] rows =
            [.. file.Rows(sides.Length, header[3]).Zip(sides, (row, side) => new SparseRow(row.Indices, row.Values, side[0], side[1]))];
        double[] Column(int k) => Array.ConvertAll(variables, variable => variable[k]);
        return new(hessian, Column(0), header[4], rows, Column(1), Column(2));
    }

    public (SolveResult Result, double[] Point) Solve(SolveOptions? options)
    {
        var objective = new SuiteObjective(this);
        return (objective.Solve(options), objective.X);
    }

    public double ValueAt(double[] x) =>
        Constant + Atoms.Dot(Cost, x) + Form.Values.Select((value, k) => value * x[Form.Rows[k]] * x[Form.Columns[k]]).Sum();

    public double ViolationAt(double[] x)
    {
        static double Miss(double value, double size, double lower, double upper) =>
            Math.Max(lower - value, value - upper) / Math.Max(1, 2 * size);
        double Size(SparseRow row) => row.Indices.Zip(row.Values, (j, a) => Math.Abs(a * x[j])).Sum();
        IEnumerable<double> rows = Rows.Select(row => Miss(Atoms.Dot(row.Indices, row.Values, x), Size(row), row.Lower, row.Upper));
        return rows.Concat(x.Select((value, j) => Miss(value, Math.Abs(value), Lower[j], Upper[j]))).Aggregate(0.0, Math.Max);
    }
}
