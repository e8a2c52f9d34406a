using System.IO.Compression;
using CsgmDsl.Tests.Suites;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>A temporary file from which a peer reads the very numbers that we solve.</summary>
internal sealed class ProblemFile : IDisposable
{
    public string Path { get; } = System.IO.Path.GetTempFileName();

    /// <summary>Binary: the two sizes, the rows, then the targets.</summary>
    public static ProblemFile Of(double[][] rows, double[] targets)
    {
        var file = new ProblemFile();
        using var writer = new BinaryWriter(File.Create(file.Path));
        writer.Write(rows.Length);
        writer.Write(rows[0].Length);
        foreach (double value in rows.SelectMany(row => row).Concat(targets))
            writer.Write(value);
        return file;
    }

    /// <summary>The gzip text that <see cref="QuadraticProgram.Read"/> reads.</summary>
    public static ProblemFile Of(QuadraticProgram program)
    {
        var file = new ProblemFile();
        using var writer = new StreamWriter(new GZipStream(File.Create(file.Path), CompressionLevel.Fastest));
        void Line(params double[] numbers) => writer.WriteLine(string.Join(' ', numbers).Replace("Infinity", "inf", StringComparison.Ordinal));

        Line(program.Cost.Length, program.Rows.Length, program.Hessian.Length, program.Rows.Sum(row => row.Indices.Length), program.Constant);
        foreach ((double cost, double lower, double upper) in program.Cost.Zip(program.Lower, program.Upper))
            Line(cost, lower, upper);
        foreach (SparseRow row in program.Rows)
            Line(row.Lower, row.Upper);
        foreach (MatrixEntry entry in program.Hessian.Concat(program.Rows.SelectMany((row, i) => row.Indices.Zip(row.Values, (j, value) => new MatrixEntry(i, j, value)))))
            Line(entry.Row, entry.Column, entry.Value);
        return file;
    }

    public void Dispose() => File.Delete(Path);
}
