namespace CsgmDsl.Tests.Architecture;

/// <summary>The order of the runtime's folders, which docs/architecture.md draws.</summary>
internal static class Layers
{
    public const string Root = ".";

    private const string EachAlgorithm = "Methods/*";

    /// <summary>From the bottom up. A folder may use those on earlier lines, and those on its own line that do not use it.</summary>
    private static readonly string[][] Order =
    [
        ["Numerics"],
        ["Numerics/Dense", "Numerics/Sparse"],
        [Root, "Declaring"],
        ["Kernels"],
        ["Problems"],
        ["Programs/Cones"],
        ["Programs"],
        ["Programs/Lowering"],
        ["Programs/Folded"],
        ["Proof"],
        ["Preparation"],
        ["Methods"],
        [EachAlgorithm],
        ["Solving/Search"],
        ["Solving/Stages"],
        ["Solving"],
        ["Sharding"],
    ];

    /// <summary>One line for each pair of folders that breaks a rule, with a use that shows it.</summary>
    public static IEnumerable<string> Violations(IEnumerable<FolderUse> uses)
    {
        FolderUse[] pairs = [.. uses.Where(use => use.From != use.To).DistinctBy(use => (use.From, use.To))];
        foreach (FolderUse use in pairs)
        {
            if (Level(use.From) < 0 || Level(use.To) < 0)
            {
                yield return $"{(Level(use.From) < 0 ? use.From : use.To)} is in no layer: {use.Example}";
            }
            else if (Level(use.From) < Level(use.To))
            {
                yield return $"{use.From} uses {use.To}, which is above it: {use.Example}";
            }
            else if (Algorithm(use.From) is { } one && Algorithm(use.To) is { } other && one != other)
            {
                yield return $"{use.From} uses {use.To}, another method: {use.Example}";
            }
            else if (Level(use.From) == Level(use.To)
                && Reaches([.. pairs.Where(pair => Level(pair.To) == Level(use.From))], use.To, use.From, []))
            {
                yield return $"{use.From} and {use.To} use each other: {use.Example}";
            }
        }
    }

    /// <summary>A folder that is not listed has the level of its parent.</summary>
    private static int Level(string folder)
    {
        int level = Array.FindIndex(Order, line => line.Contains(Algorithm(folder) is null ? folder : EachAlgorithm));
        return level < 0 && folder.Contains('/') ? Level(folder[..folder.LastIndexOf('/')]) : level;
    }

    private static string? Algorithm(string folder) => folder.Split('/') is ["Methods", string name, ..] ? name : null;

    private static bool Reaches(FolderUse[] pairs, string from, string to, HashSet<string> seen) =>
        from == to || (seen.Add(from) && pairs.Any(use => use.From == from && Reaches(pairs, use.To, to, seen)));
}
