using System.Globalization;

namespace QuantileFit.Reading;

/// <summary>What a spreadsheet would put under some rows of a column. Missing values, which are NaN, do not count.</summary>
internal sealed class ColumnStatistics
{
    private const int RowsThatShowPrecision = 20;

    /// <summary>The density near a cell is counted over this many times the width of its match.</summary>
    private const double Neighbourhood = 5;

    private readonly ArraySegment<double> _values;
    private readonly double _mean, _deviation, _least = double.PositiveInfinity, _most = double.NegativeInfinity, _step;
    private readonly int _count;

    public ColumnStatistics(ArraySegment<double> values)
    {
        _values = values;

        // Squares are taken about one of the values, so that a large offset does not cancel them.
        double origin = values.FirstOrDefault(double.IsFinite), squares = 0;
        foreach (double value in values.AsSpan())
        {
            if (!double.IsNaN(value))
                (_count, Sum, squares, _least, _most) = (_count + 1, Sum + value, squares + (value - origin) * (value - origin), Math.Min(_least, value), Math.Max(_most, value));
        }

        _mean = Sum / _count;
        _deviation = Math.Sqrt(Math.Max(0, squares - _count * (_mean - origin) * (_mean - origin)) / (_count - 1));
        _step = StepOf(values);
    }

    public double Sum { get; }

    public double LargestSize => Math.Max(-_least, _most);

    /// <summary>The value of the last digit to which a column is written.</summary>
    public static double StepOf(IEnumerable<double> column) => column.Where(double.IsFinite).Take(RowsThatShowPrecision).Select(StepOf).DefaultIfEmpty(1).Min();

    /// <summary>How far rounding can move a sum of values written to <paramref name="step"/>, since a spreadsheet adds the digits that it hides.</summary>
    public static double SumTolerance(double sum, int count, double step) => Math.Sqrt(count) * step + 1e-9 * Math.Abs(sum);

    /// <summary>The chance that a row of data would lie as near to a statistic as <paramref name="cell"/> does, or null if it is not that statistic.</summary>
    public double? ChanceOf(Statistic statistic, double cell)
    {
        double rounding = StepOf(cell) / 2 + 1e-9 * Math.Abs(cell), hidden = _step / Math.Sqrt(_count);
        (double value, double tolerance) = statistic switch
        {
            Statistic.Total => (Sum, rounding + SumTolerance(Sum, _count, _step)),
            Statistic.Average => (_mean, rounding + hidden),
            Statistic.Deviation => (_deviation, rounding + hidden),
            Statistic.Minimum => (_least, rounding),
            Statistic.Maximum => (_most, rounding),
            Statistic.Count => (_count, 0),
            _ => (IsMedian(cell, rounding) ? cell : double.NaN, rounding),
        };
        if (_count < 2 || !(Math.Abs(cell - value) <= tolerance))
            return null;

        // Cauchy's density allows for the heavy tails of real data, and a count of the neighbours for its clusters.
        double spread = Math.Max(_deviation, _step), distance = (value - _mean) / spread, width = 2 * Math.Max(Math.Abs(cell - value), rounding);
        double neighbours = _values.Sum(other => other == cell ? 1 : Math.Abs(other - cell) <= Neighbourhood * width / 2 ? 1 / Neighbourhood : 0);
        return Math.Min(1, Math.Max(width / (Math.PI * spread * (1 + distance * distance)), neighbours / _count));
    }

    // The middle values are found by counting, which spares sorting a long column.
    private bool IsMedian(double cell, double rounding)
    {
        (int below, int above, double under, double over) = (0, 0, double.NegativeInfinity, double.PositiveInfinity);
        foreach (double value in _values.AsSpan())
        {
            if (value < cell - rounding)
                (below, under) = (below + 1, Math.Max(under, value));
            else if (value > cell + rounding)
                (above, over) = (above + 1, Math.Min(over, value));
        }

        return 2 * Math.Max(below, above) <= _count && (below + above < _count || Math.Abs((under + over) / 2 - cell) <= rounding);
    }

    // A whole number such as 231000 may have been rounded to three digits.
    private static double StepOf(double value)
    {
        string[] parts = Math.Abs(value).ToString("E14", CultureInfo.InvariantCulture).Split('E');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture), last = exponent - (parts[0].TrimEnd('0').Length - 2);
        return Math.Pow(10, Math.Min(last, Math.Max(0, exponent - 2)));
    }
}

internal enum Statistic
{
    Total,
    Average,
    Minimum,
    Maximum,
    Count,
    Deviation,
    Median,
}
