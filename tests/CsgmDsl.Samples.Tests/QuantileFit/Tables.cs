using System.Text;
using QuantileFit.Reading;

namespace CsgmDsl.Samples.Tests;

/// <summary>Reads tables that the tests write in place.</summary>
internal static class Tables
{
    public static ReadOptions XAndY { get; } = new("y", ["x"]);

    /// <summary>Engel's incomes and food budgets, read without the code under test.</summary>
    public static (double X, double Y)[] Engel { get; } =
    [
        .. from line in File.ReadLines(Path.Combine(AppContext.BaseDirectory, "engel.csv")).Skip(1)
           let cells = Array.ConvertAll(line.Split(','), double.Parse)
           select (cells[0], cells[1]),
    ];

    public static Observations Read(string text, ReadOptions? options = null) => Observations.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), options ?? XAndY);

    public static string Refusal(string text, ReadOptions? options = null) => Assert.Throws<InvalidDataException>(() => Read(text, options)).Message;

    public static string Lines(IEnumerable<(double X, double Y)> rows, string label = "Town") => string.Concat(rows.Select(row => $"{label},{row.X},{row.Y}\n"));
}
