using System.Globalization;

namespace CsgmDsl.Benchmarks.Cases;

/// <summary>Reads the real data, which is kept beside the repository and not in it.</summary>
internal static class DataSets
{
    public const string Folder = "../shared/data";

    public static bool Has(string file) => File.Exists(PathOf(file));

    public static Problem Fit(ProblemKind kind, string file, string response)
    {
        string[][] lines = Read(file);
        int target = Array.IndexOf(lines[0], response);
        if (target < 0)
            throw new InvalidDataException($"{file} has no column called {response}.");
        double[][] rows = [.. lines.Skip(1).Select(line => line.Where((_, column) => column != target).Select(Number).ToArray())];
        return new Problem(kind, rows, [.. lines.Skip(1).Select(line => Number(line[target]))]);
    }

    /// <summary>Turns a date and a price for each asset into simple daily returns.</summary>
    public static Problem Portfolio(string file)
    {
        double[][] prices = [.. Read(file).Skip(1).Select(line => line.Skip(1).Select(Number).ToArray())];
        double[][] returns = [.. prices.Zip(prices.Skip(1), (before, after) => after.Zip(before, (now, then) => (now / then) - 1).ToArray())];
        return new Problem(ProblemKind.Cvar, returns, []);
    }

    private static string[][] Read(string file) => [.. File.ReadLines(PathOf(file)).Select(line => line.Split(','))];

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static string PathOf(string file)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (root is not null && !File.Exists(Path.Combine(root.FullName, "CsgmDsl.sln")))
            root = root.Parent;
        return Path.Combine(root?.FullName ?? Environment.CurrentDirectory, Folder, file);
    }
}
