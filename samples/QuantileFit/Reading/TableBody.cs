using System.Buffers;
using System.Text.RegularExpressions;

namespace QuantileFit.Reading;

/// <summary>Sorts the rows below the header into data, rows with a missing value, and text around the table.</summary>
internal sealed partial class TableBody(Header header, NumberColumns numbers, int maxNumbers)
{
    private const int MaxFootnoteRows = 50;

    /// <summary>What a line under a header, or a code fence, is drawn with.</summary>
    private static readonly SearchValues<char> s_rule = SearchValues.Create("-=+:`~_ ");

    private readonly string[] _texts = new string[header.Chosen.Length];
    private readonly CellValue[] _values = new CellValue[header.Chosen.Length];

    // Text is a footnote if no data follows it. If data does, its fault is reported; without one, it only lacks its values.
    private readonly List<(Row Row, string? Fault)> _trailing = [];
    private int? _width;
    private int _offset;

    public RowList Missing { get; } = new("with a missing value");
    public RowList Text { get; } = new("of text");

    /// <summary>The number in the file of each row that went to the columns.</summary>
    public List<long> RowNumbers { get; } = [];

    /// <summary>The last rows that went to the columns, where a summary's label may be.</summary>
    public Queue<Row> LastRows { get; } = [];

    public void Add(Row row)
    {
        if (row.IsUnclosed)
            throw new InvalidDataException($"Row {row.Number} has a quotation mark that is not closed.");
        if (Array.TrueForAll(row.Cells, cell => !cell.AsSpan().ContainsAnyExcept(s_rule)) && row.Cells.Any(cell => cell.Length >= 3))
            return;

        // R and pandas print a first column of row numbers that has no name.
        if (_width is null)
            _offset = header.Separator.IsSpaces && row.Cells.Length == header.Names.Length + 1 && row.Cells[0] is "0" or "1" ? 1 : 0;
        string? fault = ReadCells(row);
        bool hasNumber = Array.Exists(_values, value => value.IsNumber);
        if (fault is null && hasNumber)
            AddData(row);
        else if (fault is null)
            AddEmpty(row);
        else if (!LooksLikeText(row))
            throw new InvalidDataException(fault);
        else if ((_width is null && !hasNumber) || row.Cells[0] is ['#', not '#', ..] || row.Cells.SequenceEqual(header.Names))
            AddText(row);
        else
            Postpone(row, fault);
    }

    public void Finish() => _trailing.ForEach(footnote => AddText(footnote.Row));

    /// <summary>Reads the chosen cells, and says why the row is not data if it is not.</summary>
    private string? ReadCells(Row row)
    {
        string? fault = null;
        for (int column = 0; column < _values.Length; column++)
        {
            string text = _texts[column] = row.Cells.ElementAtOrDefault(header.Chosen[column] + _offset) ?? "";
            _values[column] = CellValue.Parse(text);
            if (!_values[column].IsNumber && !CellValue.IsMissing(text))
                fault ??= $"{numbers.Place(row.Number, column, text)} is not a number.";
        }

        // The first row of data may differ from the header in empty cells at its end. All others must be as wide as it is.
        int count = row.Cells.Length, expected = header.Names.Length + _offset;
        bool fits = _width is null ? count == expected || (count >= header.NamedWidth && row.Cells.Skip(header.NamedWidth).All(cell => cell.Length == 0)) : count == _width;
        if (fits || (fault is null && count < header.NamedWidth && !Array.TrueForAll(_values, value => value.IsNumber)))
            return fault;
        string other = _width is int width && width != expected ? $"the rows above it have {width}" : $"the header in row {header.Row} has {header.Names.Length}";
        return $"Row {row.Number} has {count} cell(s), but {other}.";
    }

    private void AddData(Row row)
    {
        SettleTrailing();
        if ((RowNumbers.Count + 1L) * _values.Length > maxNumbers)
            throw new InvalidDataException($"Row {row.Number} passes the limit of {maxNumbers:N0} numbers in the chosen columns. Fit a sample of the rows.");
        if (row.Cells.Length >= header.NamedWidth)
            _width ??= row.Cells.Length;

        // The numbers of an incomplete row are kept for now, since a total counts them.
        for (int column = 0; column < _values.Length; column++)
            numbers.Add(row.Number, column, _texts[column], _values[column]);
        if (!Array.TrueForAll(_values, value => value.IsNumber))
            Missing.Add(row.Number);
        RowNumbers.Add(row.Number);
        LastRows.Enqueue(row);
        if (LastRows.Count > SummaryRows.MaxRows)
            LastRows.Dequeue();
    }

    private void AddEmpty(Row row)
    {
        if (Array.TrueForAll(_texts, text => text.Length == 0) && LooksLikeText(row))
        {
            Postpone(row, null);
            return;
        }

        if (_trailing.TrueForAll(earlier => earlier.Fault is null))
            SettleTrailing();
        Missing.Add(row.Number);
    }

    private void AddText(Row row) => Text.Add(row.Number, Excerpt.Quote(FirstCell(row)));

    private void Postpone(Row row, string? fault)
    {
        _trailing.Add((row with { Cells = [FirstCell(row)] }, fault));
        if (_trailing.Count > MaxFootnoteRows)
            SettleTrailing();
    }

    private void SettleTrailing()
    {
        foreach ((Row row, string? fault) in _trailing)
            Missing.Add(fault is null ? row.Number : throw new InvalidDataException(fault));
        _trailing.Clear();
    }

    private static string FirstCell(Row row) => row.Cells.First(cell => cell.Length > 0);

    // "1) In francs" is text, while "12 kg" and "1;2" are data that cannot be read.
    private static bool LooksLikeText(Row row) =>
        !StartsAsNumber().IsMatch(FirstCell(row)) || row.Cells.Sum(cell => cell.Count(char.IsLetter)) > Math.Max(4, row.Cells.Sum(cell => cell.Count(char.IsDigit)));

    [GeneratedRegex(@"^[-+\p{Sc}]?[.,]?\d")]
    private static partial Regex StartsAsNumber();
}
