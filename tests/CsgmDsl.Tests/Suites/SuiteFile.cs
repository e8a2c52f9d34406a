using System.Globalization;
using System.IO.Compression;

namespace CsgmDsl.Tests.Suites;

/// <summary>An entry of a sparse matrix.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, double Value);

/// <summary>Reads the gzip text of the suites, line by line.</summary>
internal sealed class SuiteFile(string path) : IDisposable
{
    private readonly StreamReader _reader = new(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));

    public static double Parse(string number) => number switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => double.Parse(number, CultureInfo.InvariantCulture),
    };

    public string[] Words() => _reader.ReadLine()!.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public double[] Line() => Array.ConvertAll(Words(), Parse);

    public double[][] Lines(double count) => [.. Enumerable.Range(0, (int)count).Select(_ => Line())];

    public double[] Vector(double count) => Array.ConvertAll(Lines(count), line => line[0]);

    public MatrixEntry[] Entries(double count) =>
        Array.ConvertAll(Lines(count), line => new MatrixEntry((int)line[0], (int)line[1], line[2]));

    /// <summary>The entries of a matrix, gathered by row.</summary>
    public (int[] Indices, double[] Values)[] Rows(int rows, double entries)
    {
        ILookup<int, MatrixEntry> byRow = Entries(entries).ToLookup(entry => entry.Row);
        (int[], double[]) Row(int i) => ([.. byRow[i].Select(entry => entry.Column)], [.. byRow[i].Select(entry => entry.Value)]);
        return [.. Enumerable.Range(0, rows).Select(Row)];
    }

    public void Dispose() => _reader.Dispose();
}
