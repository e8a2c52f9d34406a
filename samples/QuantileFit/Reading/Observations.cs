namespace QuantileFit.Reading;

/// <summary>The numbers to fit, with the column names as the file spells them.</summary>
/// <param name="Predictors">One array for each column.</param>
/// <param name="Notes">What was left out or assumed, for the user to see.</param>
public sealed record Observations(string ResponseName, string[] PredictorNames, double[] Responses, double[][] Predictors, string[] Notes)
{
    /// <summary>Streams a table, however a spreadsheet or an editor saved it, and keeps only the chosen columns.</summary>
    /// <exception cref="InvalidDataException">The file is broken, ambiguous or over a limit. The message says where.</exception>
    public static Observations Read(Stream file, ReadOptions options, CancellationToken cancellationToken = default)
    {
        using IEnumerator<string> lines = TextFile.Lines(file).GetEnumerator();
        List<string> head = [];
        for (int length = 0; head.Count < Header.MaxLines && length < TextFile.MaxLineLength && lines.MoveNext(); length += lines.Current.Length)
            head.Add(lines.Current);
        Header header = Header.Find(head, [options.Response, .. options.Predictors]);

        string[] names = Array.ConvertAll(header.Chosen, place => header.Names[place]);
        var numbers = new NumberColumns(names, header.Separator, options.DecimalMark);
        var body = new TableBody(header, numbers, options.MaxNumbers);
        foreach (Row row in header.Separator.Split(head.Concat(Rest())).Where(row => row.Number > header.Row))
            body.Add(row);
        body.Finish();

        double[][] columns = numbers.Finish();
        var summaries = new SummaryRows(columns, [.. body.LastRows]);
        if (!options.KeepSummaries)
            summaries.Search();
        DropRows(columns, summaries.Found.Keys);

        string[] notes =
        [
            .. body.Missing.Report, .. body.Text.Report, .. Report(summaries, body.RowNumbers),
            .. numbers.InPercent.Select(name => $"Column {name} is in percent: 12% is read as 12."),
        ];
        return columns[0].Length > 0
            ? new Observations(names[0], names[1..], columns[0], columns[1..], notes)
            : throw new InvalidDataException(string.Join(' ', [$"There is no complete row of data below the header in row {header.Row}.", .. notes]));

        IEnumerable<string> Rest()
        {
            while (lines.MoveNext())
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return lines.Current;
            }
        }
    }

    /// <summary>Drops the given rows, and those with a missing value.</summary>
    private static void DropRows(double[][] columns, IEnumerable<int> rows)
    {
        foreach (int row in rows)
            columns[0][row] = double.NaN;
        int kept = 0;
        for (int row = 0; row < columns[0].Length; row++)
        {
            bool isComplete = true;
            foreach (double[] column in columns)
                isComplete &= !double.IsNaN(column[kept] = column[row]);
            kept += isComplete ? 1 : 0;
        }

        for (int column = 0; column < columns.Length; column++)
            Array.Resize(ref columns[column], kept);
    }

    private static IEnumerable<string> Report(SummaryRows summaries, List<long> rowNumbers)
    {
        var found = new RowList("summarising the others");
        foreach ((int index, string kind) in summaries.Found)
            found.Add(rowNumbers[index], kind);
        foreach (string report in found.Report)
            yield return report + " Pass --keep-summaries if that is data.";
        if (summaries.Doubtful is (int doubtful, string maybe))
            yield return $"Row {rowNumbers[doubtful]} is fitted as data, but may hold {maybe}. If it does, delete it.";
    }
}
