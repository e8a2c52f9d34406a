using System.Globalization;
using System.Text.RegularExpressions;

namespace QuantileFit;

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Reads a table's cells as numbers. One decimal mark must fit them all, and it is never guessed.</summary>
public static partial class Numbers
{
    /// <exception cref="InvalidDataException">A cell is empty, ambiguous or not a number. The message names it.</exception>
    public static double[][] Read(CsvTable table, DecimalMark? chosen = null)
    {
        DecimalMark mark = chosen ?? Infer(table);
        return [.. table.Rows.Select(row => Array.ConvertAll(row, cell => Parse(cell.Text, mark) ?? throw cell.Fault(
            cell.Text.Length == 0 ? "the cell is empty." : $"\"{cell.Text}\" is not a number with a decimal {mark.ToString().ToLowerInvariant()}.")))];
    }

    private static DecimalMark Infer(CsvTable table)
    {
        IEnumerable<Cell> cells = table.Rows.SelectMany(row => row);
        if (table.Separator == ',' && !cells.Any(cell => cell.Text.Contains(',')))
            return DecimalMark.Point;

        // The cells that only one mark can read decide, and any that disagree with them are then reported.
        int lead = 0;
        Cell? ambiguous = null;
        foreach (Cell cell in cells)
        {
            (double? point, double? comma) = (Parse(cell.Text, DecimalMark.Point), Parse(cell.Text, DecimalMark.Comma));
            lead += (point is null ? 0 : 1) - (comma is null ? 0 : 1);
            if (point is not null && comma is not null && point != comma)
                ambiguous ??= cell;
        }

        if (lead == 0 && ambiguous is Cell unclear)
            throw unclear.Fault($"\"{unclear.Text}\" may hold a decimal mark or a thousands mark. Pass --decimal point or --decimal comma.");
        return lead >= 0 ? DecimalMark.Point : DecimalMark.Comma;
    }

    private static double? Parse(string text, DecimalMark mark)
    {
        if (mark == DecimalMark.Comma)
            text = string.Concat(text.Select(character => character switch { ',' => '.', '.' => ',', _ => character }));
        text = text.Replace('−', '-');
        if (Grouped().Match(text) is { Success: true } grouped)
            text = text.Replace(grouped.Groups["mark"].Value, "");
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
    }

    // NumberStyles.AllowThousands takes a mark anywhere, so it would read 12,5 as 125.
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<mark>[,'’\s])[0-9]{3}(\k<mark>[0-9]{3})*(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}
