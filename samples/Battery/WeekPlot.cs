using ScottPlot;

namespace Battery;

internal static class WeekPlot
{
    private const int FirstDay = 120, Days = 7;

    public static void Save(double[] prices, double[] levels, double capacity, string path)
    {
        var figure = new Multiplot();
        figure.AddPlots(2);
        (Plot price, Plot level) = (figure.GetPlot(0), figure.GetPlot(1));
        int[] hours = [.. Enumerable.Range(24 * FirstDay, 24 * Days + 1)];

        var line = price.Add.ScatterLine(Array.ConvertAll(hours, t => new Coordinates(t / 24.0, prices[t])), Colors.C1);
        (line.LineWidth, line.ConnectStyle) = (2, ConnectStyle.StepHorizontal);
        price.Title("One week of the year: the battery fills when energy is cheap");
        price.YLabel("Price (euros a MWh)");
        price.Axes.Margins(0, 0.1);

        // An hour's level is that at its end.
        var area = level.Add.ScatterLine(Array.ConvertAll(hours, t => new Coordinates(t / 24.0, levels[t - 1])), Colors.C0);
        (area.LineWidth, area.FillY, area.FillYColor) = (2, true, Colors.C0.WithAlpha(0.2));
        level.Add.HorizontalLine(capacity, 1.5f, Colors.Gray, LinePattern.Dashed);
        level.Axes.SetLimits(FirstDay, FirstDay + Days, 0, 1.1 * capacity);
        level.XLabel("Day of the year");
        level.YLabel("Stored (MWh)");

        foreach (Plot plot in figure.GetPlots())
            plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericFixedInterval(1);
        price.Layout.Fixed(new PixelPadding(70, 25, 30, 45));
        level.Layout.Fixed(new PixelPadding(70, 25, 60, 15));
        figure.SavePng(path, 900, 600);
    }
}
