using ScottPlot;
using ScottPlot.TickGenerators;

namespace PaperTables;

internal static class ConvergencePlot
{
    public static void Save(IEnumerable<Experiment> experiments, string path)
    {
        using var plot = new Plot();
        foreach (Experiment experiment in experiments)
        {
            Coordinates[] points = [.. experiment.Errors.Select((error, k) => new Coordinates(Math.Log10(k + 1), Math.Log10(error)))];
            var line = plot.Add.ScatterLine(points);
            (line.LegendText, line.LineWidth) = (experiment.Method, 2);
        }

        plot.Axes.Bottom.TickGenerator = PowersOfTen("#,0");
        plot.Axes.Left.TickGenerator = PowersOfTen("0.#####");
        plot.Axes.SetLimits(0, 4.7, -5, 2.1);
        plot.Title("Shor's problem");
        plot.XLabel("Evaluations");
        plot.YLabel("Least error so far");
        plot.ShowLegend(Alignment.LowerLeft);
        plot.SavePng(path, 900, 560);
    }

    private static NumericAutomatic PowersOfTen(string format) => new()
    {
        IntegerTicksOnly = true,
        MinorTickGenerator = new LogDecadeMinorTickGenerator(),
        LabelFormatter = exponent => Math.Pow(10, exponent).ToString(format, System.Globalization.CultureInfo.CurrentCulture),
    };
}
