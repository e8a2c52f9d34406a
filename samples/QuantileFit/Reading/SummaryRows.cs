using System.Text.RegularExpressions;

namespace QuantileFit.Reading;

/// <summary>Finds totals, averages and the like by their numbers, so their labels may be in any language or absent.</summary>
/// <param name="columns">The chosen columns, with NaN for a missing value.</param>
/// <param name="lastRows">The text of their last rows.</param>
internal sealed partial class SummaryRows(double[][] columns, Row[] lastRows)
{
    /// <summary>The most rows of statistics under a table.</summary>
    public const int MaxRows = 8;

    /// <summary>A match that data would give less often than the first is left out, and one rarer than the second is mentioned.</summary>
    private const double Coincidence = 1e-4, Suspicion = 1e-2;

    /// <summary>A row this many times larger than any other is a total even if it misses the sum by <see cref="StaleShare"/>.</summary>
    private const double StaleFactor = 5, StaleShare = 0.05;

    /// <summary>Small whole numbers add up by chance, so subtotals must average this many of their column's last digit.</summary>
    private const double LeastSubtotalSteps = 50;

    private readonly int _length = columns[0].Length;

    /// <summary>What each summary row holds, by its index in the columns.</summary>
    public SortedDictionary<int, string> Found { get; } = [];

    /// <summary>What the last row of data may hold, where the numbers cannot tell.</summary>
    public (int Index, string Kind)? Doubtful { get; private set; }

    public void Search()
    {
        if (FindSubtotals())
            return;
        int end = _length;
        while (FindBlockBefore(end) is int start)
            end = start;
        if (end > 2 && Judge(0, 1..end, Describe(1..end)) is { IsSure: true, Kind: Statistic.Total or Statistic.Average } first)
            Found[0] = Name(first.Kind);
    }

    /// <summary>Finds the fewest last rows that are all statistics of the rows above them, one of them beyond doubt.</summary>
    private int? FindBlockBefore(int end)
    {
        for (int start = end - 1; start >= Math.Max(2 * (end - start), _length - MaxRows); start--)
        {
            ColumnStatistics[] above = Describe(..start);
            var block = Enumerable.Range(start, end - start).Reverse().Where(IsComplete).Select(row => (Row: row, Match: Judge(row, ..start, above)));
            if (block.Any(each => each.Match is null) || !block.Any())
                continue;
            if (block.Any(each => each.Match!.IsSure) && block.CountBy(each => each.Match!.Kind).All(kind => kind.Value == 1))
            {
                foreach ((int row, Match? match) in block)
                    Found[row] = Name(match!.Kind);
                Doubtful = null;
                return start;
            }

            if (start == end - 1 && block.First().Match is { Kind: Statistic.Total or Statistic.Average, Chance: < Suspicion } near)
                Doubtful = (start, Name(near.Kind));
        }

        // A total of some of the rows only, or of rows that are gone.
        if (IsLabelled(end - 1) && columns.Any(column => end > 1 && column.Take(end - 1).All(value => !(value >= column[end - 1]))))
            Doubtful ??= (end - 1, Name(Statistic.Total));
        return null;
    }

    private Match? Judge(int row, Range others, ColumnStatistics[] statistics)
    {
        if (!IsComplete(row))
            return null;
        var cells = statistics.Zip(columns, (column, values) => (Column: column, Value: values[row])).ToArray();

        // One column can show a total, whatever is under the others: a price or a rate is not added up.
        if (cells.Any(cell => Math.Abs(cell.Value) > cell.Column.LargestSize && cell.Column.ChanceOf(Statistic.Total, cell.Value) < Coincidence)
            || cells.All(cell => Math.Abs(cell.Value) > StaleFactor * cell.Column.LargestSize && Math.Abs(cell.Value / cell.Column.Sum - 1) < StaleShare))
        {
            return new Match(Statistic.Total, Chance: 0);
        }

        foreach (Statistic kind in Enum.GetValues<Statistic>())
        {
            double? chance = 1;
            for (int column = 0; column < cells.Length && chance is not null; column++)
                chance *= cells[column].Column.ChanceOf(kind, cells[column].Value);
            if (chance is not null)
                return new Match(kind, IsLabelled(row) ? 0 : HasTwin(row, others) ? 1 : chance.Value);
        }

        return null;
    }

    /// <summary>Finds groups of rows that each end in their sum and together fill the table, and any grand total after them.</summary>
    private bool FindSubtotals()
    {
        double[] steps = Array.ConvertAll(columns, column => ColumnStatistics.StepOf(column)), sums = new double[columns.Length];
        List<int> subtotals = [];
        int start = 0;
        for (int row = 0; row < _length; row++)
        {
            if (row - start >= 2 && IsSum(row, row - start))
            {
                subtotals.Add(row);
                start = row + 1;
                Array.Clear(sums);
                continue;
            }

            for (int column = 0; column < columns.Length; column++)
                sums[column] += double.IsNaN(columns[column][row]) ? 0 : columns[column][row];
        }

        sums = Array.ConvertAll(columns, column => subtotals.Sum(row => column[row]));
        bool hasGrandTotal = start == _length - 1 && IsSum(start, start);
        bool areLarge = sums.Zip(steps).Any(column => Math.Abs(column.First) > subtotals.Count * LeastSubtotalSteps * column.Second);
        if (subtotals.Count < 2 || !(start == _length || hasGrandTotal) || !areLarge)
            return false;
        subtotals.ForEach(row => Found[row] = "subtotals");
        if (hasGrandTotal)
            Found[start] = Name(Statistic.Total);
        return true;

        bool IsSum(int row, int count)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                if (!(Math.Abs(columns[column][row] - sums[column]) <= ColumnStatistics.SumTolerance(sums[column], count, steps[column])))
                    return false;
            }

            return true;
        }
    }

    private ColumnStatistics[] Describe(Range rows) => Array.ConvertAll(columns, column => new ColumnStatistics(new ArraySegment<double>(column)[rows]));

    private bool IsComplete(int row) => Array.TrueForAll(columns, column => !double.IsNaN(column[row]));

    private bool HasTwin(int row, Range others) =>
        Enumerable.Range(others.Start.Value, others.End.Value - others.Start.Value).Any(other => Array.TrueForAll(columns, column => column[other] == column[row]));

    // A label only settles what the numbers suggest, since Total is also a brand.
    private bool IsLabelled(int row) => lastRows.ElementAtOrDefault(row - _length + lastRows.Length)?.Cells.Any(Label().IsMatch) == true;

    private static string Name(Statistic kind) => kind switch
    {
        Statistic.Minimum => "minima",
        Statistic.Maximum => "maxima",
        Statistic.Deviation => "standard deviations",
        _ => $"{kind}s".ToLowerInvariant(),
    };

    [GeneratedRegex(@"^(grand )?(totals?|sum|averages?|avg|mean|median)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    private sealed record Match(Statistic Kind, double Chance)
    {
        public bool IsSure => Chance < Coincidence;
    }
}
