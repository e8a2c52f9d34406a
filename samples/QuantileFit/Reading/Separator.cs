using System.Text;

namespace QuantileFit.Reading;

/// <summary>A row that is not blank, numbered as in a spreadsheet.</summary>
internal sealed record Row(long Number, string[] Cells)
{
    /// <summary>Whether a quoted cell runs on to the end of the file, or beyond the limit of a row.</summary>
    public bool IsUnclosed { get; init; }
}

/// <summary>What stands between cells. One made of spaces stands for any run that is at least as long.</summary>
internal sealed record Separator(string Text)
{
    public static Separator[] All { get; } = [new(","), new(";"), new("\t"), new("|"), new("  "), new(" ")];

    public bool IsSpaces => Text[0] == ' ';

    public IEnumerable<Row> Split(IEnumerable<string> lines)
    {
        using IEnumerator<string> source = lines.GetEnumerator();
        List<string> cells = [];
        for (long number = 1; source.MoveNext(); number++)
        {
            cells.Clear();
            if (!TryReadRow(source, cells))
                yield return new Row(number, [.. cells]) { IsUnclosed = true };
            else if (cells.Exists(cell => cell.Length > 0))
                yield return new Row(number, [.. cells]);
        }
    }

    // As in a spreadsheet, a quotation mark opens a quoted cell only at the cell's start. Elsewhere it is an inch mark.
    private bool TryReadRow(IEnumerator<string> lines, List<string> cells)
    {
        ReadOnlySpan<char> rest = Next();
        int room = TextFile.MaxLineLength - rest.Length;
        while (true)
        {
            rest = rest.TrimStart(' ');
            StringBuilder? quoted = null;
            while (rest is ['"', ..])
            {
                // Two marks in a row stand for one.
                quoted = quoted?.Append('"') ?? new StringBuilder();
                for (rest = rest[1..]; !rest.Contains('"'); room -= rest.Length + 1)
                {
                    if (room < 0 || !lines.MoveNext())
                        return false;
                    quoted.Append(rest).Append('\n');
                    rest = Next();
                }

                quoted.Append(rest[..rest.IndexOf('"')]);
                rest = rest[(rest.IndexOf('"') + 1)..];
            }

            int end = rest.IndexOf(Text);
            ReadOnlySpan<char> tail = (end < 0 ? rest : rest[..end]).Trim();

            // Text after the closing mark shows that it belongs to another row, and that the rows between would be lost.
            if (quoted is not null && tail.Length > 0 && quoted.ToString().Contains('\n'))
                return false;
            cells.Add(quoted?.Append(tail).ToString().Trim() ?? tail.ToString());
            if (end < 0)
                return true;
            rest = rest[(end + Text.Length)..];
        }

        string Next() => IsSpaces ? lines.Current.Replace("\t", "  ").TrimEnd() : lines.Current;
    }
}
