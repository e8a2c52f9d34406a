using QuantileFit.Reading;
using static CsgmDsl.Samples.Tests.Tables;

namespace CsgmDsl.Samples.Tests;

public class SummaryRowTests
{
    private const string Header = "town,x,y\n";

    // Engel's statistics are from Python's statistics module.
    [Theory]
    [InlineData("Totals,230881.165338383,146675.276158639", "row 237 (totals)")]
    [InlineData("Total:,230881.17,146675.28", "row 237 (totals)")]
    [InlineData(",230881,146675", "row 237 (totals)")]
    [InlineData("合計,2.31E+05,1.47E+05", "row 237 (totals)")]
    [InlineData("Sum of spending at a typical income,1000,146675.28", "row 237 (totals)")]
    [InlineData("Before the last edit,230000.12,146000.34", "row 237 (totals)")]
    [InlineData("Mittelwert,982.47,624.15", "row 237 (averages)")]
    [InlineData(",982,624", "row 237 (averages)")]
    [InlineData("Médiane,883.98,582.54", "row 237 (medians)")]
    [InlineData("Moyenne,982.47,624.15\nSomme,230881.17,146675.28\n\nSource: Engel", "rows 237 (averages), 238 (totals)")]
    [InlineData("n,235,235\nmean,982.473,624.150\nstd,519.231,276.457\nmin,377.058,242.320\nmax,4957.813,2032.679", "237 (counts), 238 (averages), 239 (standard deviations), 240 (minima), 241 (maxima)")]
    [InlineData("Summe,,146675.28\nMittel,982.47,624.15", "row 238 (averages)")]
    public void Statistics_under_the_table_are_left_out(string rows, string note) => AssertEngel(Read(Header + Lines(Engel) + rows), note);

    [Fact]
    public void Totals_above_the_table_are_left_out() => AssertEngel(Read(Header + "Belgium,230881.17,146675.28\n" + Lines(Engel)), "row 2 (totals)");

    [Theory]
    [InlineData("")]
    [InlineData("All,230881.165338383,146675.276158639")]
    public void Subtotals_are_left_out(string grandTotal)
    {
        IEnumerable<string> groups = Engel.Chunk(100).Select(group => Lines([.. group, (group.Sum(row => row.X), group.Sum(row => row.Y))]));

        AssertEngel(Read(Header + string.Concat(groups) + grandTotal), "rows 102 (subtotals), 203 (subtotals), 239 (subtotals)");
    }

    [Fact]
    public void An_average_counts_the_cells_of_incomplete_rows() =>
        AssertEngel(Read(Header + "Town,,10000\n" + Lines(Engel) + ",982.47,663.88"), "row 238 (averages)");

    [Fact]
    public void A_total_may_count_digits_that_the_rows_do_not_show()
    {
        Observations data = Read(Header + "A,110,21\nB,250,43\nC,370,64\n,731,127\n");

        Assert.Equal([21, 43, 64], data.Responses);
    }

    [Fact]
    public void A_brand_called_Total_is_data()
    {
        Observations data = Read(Header + Lines(Engel[..^1]) + Lines(Engel[^1..], "Total"));

        Assert.Equal(Engel.Select(row => row.Y), data.Responses);
        Assert.Empty(data.Notes);
    }

    [Theory]
    [InlineData("A,1,2\nB,3,4\nTOTAL,4,6\n", 2, "Left out 1 row")]
    [InlineData("A,2,3\nB,4,6\nC,6,9\n", 3, "Row 4 is fitted as data, but may hold totals")]
    [InlineData("A,10,20\nB,30,40\nC,20,10\nTotal,45,52\n", 4, "Row 5 is fitted as data, but may hold totals")]
    public void Where_the_numbers_cannot_tell_the_user_hears_of_it(string rows, int kept, string note)
    {
        Observations data = Read(Header + rows);

        Assert.Equal(kept, data.Responses.Length);
        Assert.Contains(note, Assert.Single(data.Notes));
    }

    [Fact]
    public void The_option_keeps_a_summary() =>
        Assert.Equal(236, Read(Header + Lines(Engel) + ",230881,146675", XAndY with { KeepSummaries = true }).Responses.Length);

    [Fact]
    public void Plain_data_loses_no_row()
    {
        var random = new Random(1);
        Func<int, (double, double)>[] kinds =
        [
            _ => (random.Next(1, 6), random.Next(1, 6)),
            _ => (random.Next(2), random.Next(-3, 4)),
            i => (i, 2 * i),
            i => (i % 3 * 0.125, Math.Round(random.NextDouble(), 3)),
            _ => (Math.Round(1 / random.NextDouble(), 1), Math.Round(1 / random.NextDouble(), 1)),
            i => (Math.Min(i, 7) * 1.001, Math.Min(i, 7) * 2.503),
        ];
        for (int trial = 0; trial < 1200; trial++)
        {
            (double, double)[] rows = [.. Enumerable.Range(1, random.Next(5, 40)).Select(kinds[trial % kinds.Length])];

            Assert.True(Read(Header + Lines(rows)).Responses.Length == rows.Length, Lines(rows));
        }
    }

    private static void AssertEngel(Observations data, string note)
    {
        Assert.Equal(Engel, data.Predictors[0].Zip(data.Responses));
        Assert.Contains(note, string.Join(' ', data.Notes));
    }
}
