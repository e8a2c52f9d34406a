using System.Globalization;
using System.IO.Compression;

namespace CsgmDsl.Tests.Suites;

/// <summary>Lower ≤ Σ Values[k]·x[Indices[k]] ≤ Upper. Either side may be infinite.</summary>
internal sealed record SparseRow(int[] Indices, double[] Values, double Lower, double Upper);

/// <summary>An entry of a sparse matrix.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, double Value);

/// <summary>Minimise ½xᵀPx + Cost·x + Constant subject to the rows and Lower ≤ x ≤ Upper.</summary>
/// <param name="Hessian">The upper triangle of P.</param>
internal sealed record QuadraticProgram(MatrixEntry[] Hessian, double[] Cost, double Constant, SparseRow[] Rows, double[] Lower, double[] Upper)
{
    /// <summary>½xᵀPx as a sum of terms value·x[row]·x[column].</summary>
    public (int[] Rows, int[] Columns, double[] Values) Form { get; } =
        ([.. Hessian.Select(e => e.Row)], [.. Hessian.Select(e => e.Column)], [.. Hessian.Select(e => e.Row == e.Column ? e.Value / 2 : e.Value)]);

    /// <summary>Reads the gzip text of the suites: a header, the variables, the rows' sides, and the entries of P and of the rows.</summary>
    public static QuadraticProgram Read(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        double[] Line() => Array.ConvertAll(reader.ReadLine()!.Split(' ', StringSplitOptions.RemoveEmptyEntries), Parse);
        double[][] Lines(double count) => [.. Enumerable.Range(0, (int)count).Select(_ => Line())];
        MatrixEntry[] Entries(double count) => Array.ConvertAll(Lines(count), line => new MatrixEntry((int)line[0], (int)line[1], line[2]));

        double[] header = Line();
        (double[][] variables, double[][] sides, MatrixEntry[] hessian) = (Lines(header[0]), Lines(header[1]), Entries(header[2]));
        ILookup<int, MatrixEntry> entries = Entries(header[3]).ToLookup(e => e.Row);
        SparseRow[] rows = [.. sides.Select((side, i) => new SparseRow([.. entries[i].Select(e => e.Column)], [.. entries[i].Select(e => e.Value)], side[0], side[1]))];
        return new(hessian, [.. variables.Select(v => v[0])], header[4], rows, [.. variables.Select(v => v[1])], [.. variables.Select(v => v[2])]);
    }

    public static double Parse(string number) => number switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => double.Parse(number, CultureInfo.InvariantCulture),
    };

    public double ValueAt(double[] x) => Constant + Atoms.Dot(Cost, x) + Form.Values.Select((value, k) => value * x[Form.Rows[k]] * x[Form.Columns[k]]).Sum();

    /// <summary>The most by which a point misses a row or a bound, as a share of the sizes of its terms, or of 1 if they are smaller.</summary>
    public double ViolationAt(double[] x)
    {
        static double Miss(double value, double size, double lower, double upper) => Math.Max(lower - value, value - upper) / Math.Max(1, 2 * size);
        IEnumerable<double> rows = Rows.Select(row =>
            Miss(Atoms.Dot(row.Indices, row.Values, x), row.Indices.Zip(row.Values, (j, a) => Math.Abs(a * x[j])).Sum(), row.Lower, row.Upper));
        return rows.Concat(x.Select((value, j) => Miss(value, Math.Abs(value), Lower[j], Upper[j]))).Aggregate(0.0, Math.Max);
    }
}
