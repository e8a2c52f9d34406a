namespace QuantileFit.Reading;

/// <summary>Gathers the chosen cells as numbers. One decimal mark must fit them all, and one unit each column. Neither is guessed.</summary>
internal sealed class NumberColumns(string[] names, Separator separator, DecimalMark? chosenMark)
{
    private readonly List<double>[] _columns = Array.ConvertAll(names, _ => new List<double>());
    private readonly (string? Unit, long Row)[] _units = new (string?, long)[names.Length];

    // Until a cell shows the mark, one such as 1.234 is stored as read with a point, and its other reading waits here.
    private readonly List<(int Column, int Index, double WithComma)> _undecided = [];
    private string? _firstUndecided;
    private bool _hasUndecidedComma;
    private DecimalMark? _mark = chosenMark;
    private long? _rowOfMark;

    public IEnumerable<string> InPercent => names.Where((_, column) => _units[column].Unit == "%");

    /// <summary>Adds the next cell of a column. One that is no number is stored as NaN.</summary>
    public void Add(long row, int column, string text, CellValue cell)
    {
        if (!cell.IsNumber)
        {
            _columns[column].Add(double.NaN);
            return;
        }

        if (_mark is null && (double.IsNaN(cell.WithPoint) || double.IsNaN(cell.WithComma)))
        {
            (_mark, _rowOfMark) = (double.IsNaN(cell.WithComma) ? DecimalMark.Point : DecimalMark.Comma, row);
        }
        else if (_mark is null && cell.WithPoint != cell.WithComma)
        {
            _undecided.Add((column, _columns[column].Count, cell.WithComma));
            _firstUndecided ??= Place(row, column, text);
            _hasUndecidedComma |= text.Contains(',');
        }

        double value = _mark == DecimalMark.Comma ? cell.WithComma : cell.WithPoint;
        if (double.IsNaN(value))
        {
            string reason = _rowOfMark is null ? "" : $", which row {_rowOfMark} has";
            throw new InvalidDataException($"{Place(row, column, text)} is not a number with a decimal {(_mark == DecimalMark.Comma ? "comma" : "point")}{reason}.");
        }

        if (value != 0)
            RequireOneUnit(row, column, text, cell.Unit);
        _columns[column].Add(value);
    }

    /// <summary>Hands the columns over, and lets go of the room that they took.</summary>
    public double[][] Finish()
    {
        // Where commas separate the cells and no number holds one, the mark can only be the point.
        if (_mark is null && _firstUndecided is not null && (separator.Text != "," || _hasUndecidedComma))
            throw new InvalidDataException($"{_firstUndecided} may hold a decimal mark or a thousands mark. Pass --decimal point or --decimal comma.");
        if (_mark == DecimalMark.Comma)
            _undecided.ForEach(cell => _columns[cell.Column][cell.Index] = cell.WithComma);
        _undecided.Clear();
        _undecided.TrimExcess();
        double[][] columns = new double[names.Length][];
        for (int column = 0; column < columns.Length; column++)
            (columns[column], _columns[column]) = ([.. _columns[column]], []);
        return columns;
    }

    public string Place(long row, int column, string text) => $"Row {row}, column {names[column]}: {Excerpt.Quote(text)}";

    // Accounts show the currency on some rows only. But 0.5 among percentages could be either 0.5% or 50%.
    private void RequireOneUnit(long row, int column, string text, string unit)
    {
        (string? known, long knownRow) = _units[column];
        if (known is null || (known.Length == 0 && unit.Length > 0 && unit != "%"))
            _units[column] = (unit, row);
        else if (unit != known && (unit.Length > 0 || known == "%"))
            throw new InvalidDataException($"{Place(row, column, text)} is not in the unit of row {knownRow}, which has {(known.Length > 0 ? known : "no sign")}.");
    }
}
