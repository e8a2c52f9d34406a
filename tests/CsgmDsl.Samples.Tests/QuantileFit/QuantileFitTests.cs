using System.Diagnostics;
using System.Text;

namespace CsgmDsl.Samples.Tests;

public class QuantileFitTests
{
    [Fact]
    public async Task With_no_arguments_it_fits_engel_and_saves_the_plot()
    {
        using var sample = new SampleRun();

        AssertEngel(await sample.Run("QuantileFit"));
        sample.AssertPlot("quantiles.png");
    }

    [Fact]
    public async Task Engel_as_a_German_spreadsheet_saves_it_gives_the_same_fit()
    {
        using var sample = new SampleRun();
        string engel = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "engel.csv"));
        string saved = "Haushalte;\r\n;\r\n" + engel.ToUpperInvariant().Replace(',', ';').Replace('.', ',').ReplaceLineEndings("\r\n");
        await File.WriteAllTextAsync(sample.PathOf("budgets.csv"), saved, Encoding.Unicode);

        AssertEngel(await sample.Run("QuantileFit", "budgets.csv"));
    }

    [Fact]
    public async Task Engel_with_a_row_of_totals_gives_the_same_fit_and_says_so()
    {
        using var sample = new SampleRun();
        string totals = $"Totals,{Tables.Engel.Sum(row => row.X):F2},{Tables.Engel.Sum(row => row.Y):F2}";
        await File.WriteAllTextAsync(sample.PathOf("budgets.csv"), $"town,income,foodexp\n{Tables.Lines(Tables.Engel)}{totals}");
        SampleOutput output = await sample.Run("QuantileFit", "budgets.csv");

        AssertEngel(output);
        Assert.Contains("row 237 (totals)", output.Errors);
    }

    [Fact]
    public async Task A_file_larger_than_the_memory_is_fitted()
    {
        using var sample = new SampleRun { HeapLimit = 32 << 20 };
        string remark = new('r', 4000);
        await File.WriteAllLinesAsync(sample.PathOf("wide.csv"), Enumerable.Range(0, 10_000).Select(i => $"{remark},{i},{3 * i + (i % 10 == 0 ? 50 : 0)}").Prepend("remark,income,foodexp"));
        SampleOutput output = await sample.Run("QuantileFit", "wide.csv", "-q", "0.5");

        output.AssertSuccess();
        Assert.Equal(0.5 * 50 * 1000, output.NumberAfter("Optimal"), 1e-3);
    }

    [Fact]
    public async Task Columns_larger_than_the_memory_get_a_message()
    {
        using var sample = new SampleRun { HeapLimit = 32 << 20 };
        await File.WriteAllLinesAsync(sample.PathOf("long.csv"), Enumerable.Repeat("1,2", 2_000_000).Prepend("income,foodexp"));
        SampleOutput output = await sample.Run("QuantileFit", "long.csv");

        Assert.Equal(1, output.ExitCode);
        Assert.Contains("not enough memory", output.Errors);
    }

    [Fact]
    public async Task Several_predictors_give_the_stack_loss_fit()
    {
        using var sample = new SampleRun();
        string file = Path.Combine(AppContext.BaseDirectory, "stackloss.csv");
        SampleOutput output = await sample.Run("QuantileFit", file, "-y", "stackloss", "-x", "airflow", "-x", "watertemp", "-x", "acidconc", "-q", "0.5");

        output.AssertSuccess();
        Assert.Equal(42.0811594203 / 2, output.NumberAfter("Optimal"), 21 * 1e-8);
        Assert.Equal(0.57391304, output.NumberAfter("WATERTEMP"), 1e-6);
    }

    [Fact]
    public async Task Column_names_print_as_plain_text()
    {
        using var sample = new SampleRun();
        await File.WriteAllTextAsync(sample.PathOf("marked.csv"), "[red]x[/],y \e[2J[kg]\n0,1\n1,3\n2,5\n3,20\n4,9\n");
        SampleOutput output = await sample.Run("QuantileFit", "marked.csv", "-x", "[red]x[/]", "-y", "y \e[2J[kg]", "-q", "0.5");

        output.AssertSuccess();
        Assert.Equal(2, output.NumberAfter(@"\[red\]x\[/\]"), 1e-6);
        Assert.Contains("y  [2J[kg]", output.Text);
    }

    [Theory]
    [InlineData("absent.csv", "absent.csv")]
    [InlineData("-q 90", "quantile 90 is not between 0 and 1")]
    [InlineData("-y rent", "no column called rent")]
    [InlineData("--plot data.csv", "must end in .png")]
    public async Task Bad_arguments_get_a_message(string arguments, string message)
    {
        using var sample = new SampleRun();
        SampleOutput output = await sample.Run("QuantileFit", arguments.Split(' '));

        Assert.Equal(1, output.ExitCode);
        Assert.Contains(message, output.Errors);
    }

    [UnixFact]
    public async Task An_interruption_prints_and_plots_the_fits_so_far()
    {
        // Far more work than can finish before the signal arrives.
        const int Quantiles = 5_000;
        using var sample = new SampleRun();
        await File.WriteAllLinesAsync(sample.PathOf("long.csv"), ["income,foodexp", .. Enumerable.Range(0, 50_000).Select(i => $"{i},{i + i * 7919 % 10_007}")]);
        sample.Start("QuantileFit", ["long.csv", .. Enumerable.Repeat("-q=0.5", Quantiles)]);
        Assert.Contains("50000 rows", await sample.Process.StandardOutput.ReadLineAsync().WaitAsync(SampleRun.Patience));

        // SIGTERM takes the same path as Ctrl+C's SIGINT, which a test run in the background would inherit as ignored.
        using Process kill = Process.Start("sh", ["-c", $"kill -TERM {sample.Process.Id}"]);
        SampleOutput output = await sample.Finish();

        Assert.Equal(130, output.ExitCode);
        Assert.Contains("best fits so far", output.Errors);
        Assert.InRange(output.Text.Split("(intercept)").Length - 1, 1, Quantiles - 1);
        Assert.True(File.Exists(sample.PathOf("quantiles.png")));
    }

    // The optima are from HiGHS.
    private static void AssertEngel(SampleOutput output)
    {
        output.AssertSuccess();
        foreach ((string quantile, double loss) in new[] { ("0.1", 3869.93216099), ("0.5", 8779.96632381), ("0.9", 3391.98371103) })
            Assert.Equal(loss, output.NumberAfter(quantile + @"\W+Optimal"), loss * 1e-8);
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no signal to send to one process." : null;
    }
}
