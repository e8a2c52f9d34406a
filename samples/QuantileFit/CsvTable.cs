using System.Text;
using nietras.SeparatedValues;

namespace QuantileFit;

/// <summary>The text of one cell, with where it stands in the file.</summary>
public readonly record struct Cell(int Row, string Column, string Text)
{
    public InvalidDataException Fault(string problem) => new($"Row {Row}, column {Column}: {problem}");
}

/// <summary>The chosen columns of a table, however a spreadsheet or an editor saved it.</summary>
public sealed record CsvTable(char Separator, IReadOnlyList<Cell[]> Rows)
{
    /// <exception cref="InvalidDataException">The file is no table with these columns. The message says where.</exception>
    public static CsvTable Read(byte[] file, string[] columns, CancellationToken cancellationToken = default)
    {
        string text = Decode(file);
        (char separator, int headerRow, string[] header) = FindHeader(text, columns);
        if (columns.FirstOrDefault(column => header.Count(name => Same(name, column)) > 1) is string repeated)
            throw new InvalidDataException($"Row {headerRow} has more than one column called {repeated}.");
        int[] chosen = Array.ConvertAll(columns, column => Array.FindIndex(header, name => Same(name, column)));

        List<Cell[]> rows = [];
        string[] last = [];
        foreach ((int row, string[] cells) in Split(text, separator).Where(line => line.Row > headerRow))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (cells.Any(HasStrayQuote))
                throw new InvalidDataException($"Row {row} has a quotation mark that is not closed.");
            if (cells.Length != header.Length)
                throw new InvalidDataException($"Row {row} has {cells.Length} cell(s), but the header in row {headerRow} has {header.Length}.");
            rows.Add(Array.ConvertAll(chosen, column => new Cell(row, Unquote(header[column]), Unquote(cells[column]))));
            last = cells;
        }

        if (last.Any(cell => Same(cell, "Total") || Same(cell, "Grand Total") || Same(cell, "Sum")))
            throw new InvalidDataException($"Row {rows[^1][0].Row} is labelled as a total, which would be fitted as data. Delete or rename it.");
        return rows.Count > 0 ? new CsvTable(separator, rows) : throw new InvalidDataException($"There is no data below the header in row {headerRow}.");
    }

    /// <summary>A byte-order mark decides. Without one, bytes that are not UTF-8 are Windows-1252.</summary>
    private static string Decode(byte[] file)
    {
        Encoding unmarked = System.Text.Unicode.Utf8.IsValid(file) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(file), unmarked, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        return text.Contains('\0') ? throw new InvalidDataException("This is not a text file. Save it as CSV.") : text;
    }

    /// <summary>The header is the first row that names every column. That skips any title, and settles the separator.</summary>
    /// <remarks>Failing that, the message quotes the row that looks most like a header.</remarks>
    private static (char Separator, int Row, string[] Names) FindHeader(string text, string[] columns)
    {
        var (separator, row, names, missing) = (
            from candidate in ",;\t"
            from line in Split(text, candidate).Take(100)
            let absent = columns.Where(column => !line.Cells.Any(name => Same(name, column))).ToArray()
            let words = line.Cells.Count(name => name.Any(char.IsLetter))
            orderby absent.Length, absent.Length == 0 ? 0 : -words, line.Row
            select (candidate, line.Row, line.Cells, absent)).FirstOrDefault();
        if (names is null)
            throw new InvalidDataException("The file is empty.");
        if (missing.Length > 0)
            throw new InvalidDataException($"There is no column called {string.Join(" or ", missing)}. Row {row} has: {string.Join(", ", names.Select(Unquote))}. Choose with -x and -y.");
        return (separator, row, names);
    }

    /// <summary>The rows that are not blank, numbered as in a spreadsheet, with their quotation marks left in.</summary>
    private static IEnumerable<(int Row, string[] Cells)> Split(string text, char separator)
    {
        using SepReader reader = Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).FromText(text);
        foreach ((int Row, string[] Cells) line in reader.Enumerate(row => (row.RowIndex + 1, row[..].ToStringsArray())))
        {
            if (line.Cells.Any(cell => Unquote(cell).Length > 0))
                yield return line;
        }
    }

    // An inch mark would otherwise swallow the rows after it.
    private static bool HasStrayQuote(string cell) => cell.AsSpan().ContainsAny('\r', '\n') && cell.Trim() is not ['"', .., '"'];

    private static string Unquote(string cell) => cell.Trim() is ['"', .. string inner, '"'] ? inner.Replace("\"\"", "\"").Trim() : cell.Trim();

    private static bool Same(string name, string column) => Unquote(name).Equals(column.Trim(), StringComparison.OrdinalIgnoreCase);
}
