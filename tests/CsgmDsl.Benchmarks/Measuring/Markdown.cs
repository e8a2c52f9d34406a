namespace CsgmDsl.Benchmarks.Measuring;

/// <summary>Prints tables a row at a time, so that a long run shows its progress.</summary>
internal static class Markdown
{
    /// <summary>The first column is aligned left and the others right.</summary>
    public static void Table(string title, params string[] columns)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(columns);
        Row([.. columns.Select((_, column) => column == 0 ? "---" : "---:")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Note(string text) => Console.WriteLine($"\n{text}");

    public static string Time(double seconds) => seconds switch
    {
        double.NaN => "–",
        < 1e-3 => $"{Digits(seconds * 1e6)} µs",
        < 1 => $"{Digits(seconds * 1e3)} ms",
        _ => $"{Digits(seconds)} s",
    };

    public static string Ratio(double ratio) => double.IsNaN(ratio) ? "–" : ratio < 0.1 ? $"{ratio:G2}×" : $"{Digits(ratio)}×";

    public static string Megabytes(double bytes) => $"{Digits(bytes / 1e6)} MB";

    private static string Digits(double value) => value < 10 ? $"{value:F2}" : value < 100 ? $"{value:F1}" : $"{value:N0}";
}
