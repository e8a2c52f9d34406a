using System.Globalization;

namespace CsgmDsl.Tests.Support;

/// <summary>The reference tables, which are read from a folder beside the repository and are not part of it.</summary>
internal static class SharedData
{
    private static readonly string Folder = Path.Combine(Repository.Root, "..", "shared", "data");

    public static string? SkipReason => Directory.Exists(Folder) ? null : "The reference tables are not in ../shared/data.";

    /// <summary>The rows of a table. A diagnosis reads as ±1, and any other text as NaN.</summary>
    public static double[][] Table(string name) => [.. Lines(name).Skip(1).Select(line => line.Split(',').Select(Parse).ToArray())];

    /// <summary>One column as the response, and all others as predictors.</summary>
    public static (double[][] Rows, double[] Targets) Regression(string name, string response)
    {
        int column = Array.IndexOf(Lines(name).First().Split(','), response);
        double[][] table = Table(name);
        return ([.. table.Select(row => row.Where((_, j) => j != column).ToArray())], [.. table.Select(row => row[column])]);
    }

    private static IEnumerable<string> Lines(string name) => File.ReadLines(Path.Combine(Folder, name + ".csv"));

    private static double Parse(string cell) =>
        double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : cell == "M" ? 1 : cell == "B" ? -1 : double.NaN;
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class SharedDataFactAttribute : FactAttribute
{
    public SharedDataFactAttribute() => Skip = SharedData.SkipReason;
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class SharedDataTheoryAttribute : TheoryAttribute
{
    public SharedDataTheoryAttribute() => Skip = SharedData.SkipReason;
}
