using ScottPlot;

namespace FilterDesign;

internal static class ResponsePlot
{
    public static void Save(LowPassFilter filter, string path)
    {
        var figure = new Multiplot();
        figure.AddPlots(2);
        (Plot response, Plot errors) = (figure.GetPlot(0), figure.GetPlot(1));

        double[] frequencies = [.. Enumerable.Range(0, 2001).Select(i => i / 4000.0)];
        response.Add.ScatterLine(frequencies, Array.ConvertAll(frequencies, frequency => 20 * Math.Log10(Math.Abs(filter.Gain(frequency))))).LineWidth = 2;
        response.Axes.SetLimits(0, 0.5, -100, 10);
        response.Title($"Minimax low-pass filter, {filter.Taps.Length} taps");
        response.YLabel("Gain (dB)");

        foreach (var band in filter.Grid.GroupBy(point => point.Band))
            errors.Add.ScatterLine(band.Select(point => new Coordinates(point.Frequency, filter.Error(point))).ToArray()).LineWidth = 2;
        errors.Axes.SetLimitsX(0, 0.5);
        errors.XLabel("Frequency (cycles a sample)");
        errors.YLabel("Weighted error");

        // The same margins line the two frequency axes up.
        response.Layout.Fixed(new PixelPadding(80, 20, 35, 45));
        errors.Layout.Fixed(new PixelPadding(80, 20, 60, 15));
        figure.SavePng(path, 900, 640);
    }
}
