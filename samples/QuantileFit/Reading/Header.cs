namespace QuantileFit.Reading;

/// <summary>The row that names every chosen column. Finding it skips any title, and settles the separator.</summary>
/// <param name="Chosen">Where each chosen column is among <paramref name="Names"/>.</param>
internal sealed record Header(Separator Separator, long Row, string[] Names, int[] Chosen)
{
    public const int MaxLines = 200;

    private const int MaxNamesShown = 20;

    /// <summary>The columns up to the last that has a name.</summary>
    public int NamedWidth { get; } = Array.FindLastIndex(Names, name => name.Length > 0) + 1;

    /// <summary>Searches the first lines of a file. Failing, it quotes the row that looks most like a header.</summary>
    public static Header Find(IReadOnlyList<string> lines, string[] columns)
    {
        Header header = Separator.All.Select(separator => Best(separator, lines, columns)).Where(found => found.Header is not null)
            .OrderBy(found => found.Header!.Chosen.Count(place => place < 0)).ThenByDescending(found => found.RowsAsWide)
            .FirstOrDefault().Header ?? throw new InvalidDataException("The file is empty.");
        string[] absent = [.. columns.Where((_, k) => header.Chosen[k] < 0)];
        if (absent.Length > 0)
        {
            string names = Excerpt.List(header.Names.Select(Excerpt.Of), header.Names.Length, MaxNamesShown);
            throw new InvalidDataException($"There is no column called {string.Join(" or ", absent)}. Row {header.Row} has: {names}. Choose with -x and -y.");
        }

        return columns.FirstOrDefault(column => header.Names.Count(name => Same(name, column)) > 1) is string repeated
            ? throw new InvalidDataException($"Row {header.Row} has more than one column called {repeated}.")
            : header;
    }

    /// <summary>The likeliest header under one separator, and how many rows below it have as many cells.</summary>
    private static (Header? Header, int RowsAsWide) Best(Separator separator, IReadOnlyList<string> lines, string[] columns)
    {
        Row[] rows = [.. separator.Split(lines)];
        return (
            from row in rows
            let names = columns.Any(column => column.StartsWith('#')) ? row.Cells : Uncommented(row.Cells, separator)
            let chosen = Array.ConvertAll(columns, column => Array.FindIndex(names, name => Same(name, column)))
            let asWide = names.Length < 2 ? 0 : rows.Count(below => below.Number > row.Number && below.Cells.Length == names.Length)
            orderby chosen.Count(place => place < 0), asWide descending
            select (new Header(separator, row.Number, names, chosen), asWide)).FirstOrDefault();
    }

    // NumPy and gnuplot write the header as a comment.
    private static string[] Uncommented(string[] cells, Separator separator) => cells switch
    {
        ["#", .. var rest] when separator.IsSpaces => rest,
        [['#', ' ', .. var first], .. var rest] => [first.Trim(), .. rest],
        _ => cells,
    };

    private static bool Same(string name, string column) => Plain(name).Equals(Plain(column), StringComparison.OrdinalIgnoreCase);

    private static string Plain(string name) => string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
}
