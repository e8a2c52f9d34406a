using System.Globalization;
using System.Text.RegularExpressions;

namespace CsgmDsl.Benchmarks.Cases;

/// <summary>A named problem, which a child process can load again from the name alone.</summary>
/// <param name="File">The data set that it reads, or null if it is generated.</param>
internal sealed partial record Case(string Name, string? File, Func<Problem> Load)
{
    /// <summary>The median fits come in order of size, so that a peer that is too slow for one can skip the rest.</summary>
    public static IReadOnlyList<Case> Usual { get; } =
    [
        Fit("stackloss", ProblemKind.Median, "stackloss.csv", "STACKLOSS"),
        Gaussian(1_000, 10),
        Fit("california", ProblemKind.Median, "california_housing.csv", "median_house_value"),
        Gaussian(100_000, 50),
        Gaussian(1_000_000, 10),
        Fit("california-minimax", ProblemKind.Minimax, "california_housing.csv", "median_house_value"),
        new("cvar", "stock_prices.csv", () => DataSets.Portfolio("stock_prices.csv")),
    ];

    /// <summary>The usual cases, then those with many variables, which suit the peers better.</summary>
    public static IReadOnlyList<Case> All { get; } =
    [
        .. Usual,
        Gaussian(400, 200),
        new("denoising", null, () => new Problem(ProblemKind.Denoising, [.. Enumerable.Repeat<double[]>([], 1000)], TotalVariation.Staircase(1000))),
    ];

    /// <summary>A listed case, or a generated median fit of any size such as 5000x20.</summary>
    public static Case? Find(string name) =>
        SizePattern().Match(name) is { Success: true } size
            ? Gaussian(int.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture), int.Parse(size.Groups[2].Value, CultureInfo.InvariantCulture))
            : All.FirstOrDefault(listed => listed.Name == name);

    public static Case Gaussian(int rows, int columns) => new($"{rows}x{columns}", null, () => RandomFit.Create(rows, columns, seed: 1));

    /// <summary>Leaves out, and says so, the cases whose data set is absent.</summary>
    public static Case[] Available(IEnumerable<Case> cases)
    {
        ILookup<bool, Case> present = cases.ToLookup(each => each.File is null || DataSets.Has(each.File));
        foreach (Case absent in present[false])
            Console.WriteLine($"Skipped {absent.Name}: {DataSets.Folder}/{absent.File} is absent.\n");
        return [.. present[true]];
    }

    private static Case Fit(string name, ProblemKind kind, string file, string response) => new(name, file, () => DataSets.Fit(kind, file, response));

    [GeneratedRegex("^([1-9][0-9]{0,8})x([1-9][0-9]{0,3})$")]
    private static partial Regex SizePattern();
}
