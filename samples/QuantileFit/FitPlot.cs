using ScottPlot;

namespace QuantileFit;

internal static class FitPlot
{
    /// <summary>Draws the response against the first predictor, with any others held at their means.</summary>
    public static void Save(Observations data, IEnumerable<QuantileRegression> fits, string path)
    {
        using var plot = new Plot();
        int stride = 1 + data.Responses.Length / 5000;
        Coordinates[] points = [.. data.Predictors.Zip(data.Responses, (row, y) => new Coordinates(row[0], y)).Where((_, i) => i % stride == 0)];
        plot.Add.ScatterPoints(points, Colors.Gray.WithAlpha(0.6));

        double[] ends = [data.Predictors.Min(row => row[0]), data.Predictors.Max(row => row[0])];
        double[] others = [.. Enumerable.Range(1, data.PredictorNames.Length - 1).Select(j => data.Predictors.Average(row => row[j]))];
        foreach (QuantileRegression fit in fits)
        {
            var line = plot.Add.ScatterLine(ends, Array.ConvertAll(ends, x => fit.Predict([x, .. others])));
            (line.LegendText, line.LineWidth) = ($"Quantile {fit.Tau}", 2);
        }

        plot.XLabel(data.PredictorNames[0] + (others.Length > 0 ? " (the other predictors at their means)" : ""));
        plot.YLabel(data.ResponseName);
        plot.Axes.Left.MinimumSize = 95;
        plot.ShowLegend(Edge.Right);
        plot.SavePng(path, 900, 560);
    }
}
