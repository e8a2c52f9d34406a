using QuantileFit.Reading;
using ScottPlot;

namespace QuantileFit;

internal static class FitPlot
{
    /// <summary>Draws the response against the first predictor, with any others held at their means.</summary>
    public static void Save(Observations data, IEnumerable<QuantileRegression> fits, string path)
    {
        using var plot = new Plot();
        int stride = 1 + data.Responses.Length / 5000;
        Coordinates[] points = [.. data.Predictors[0].Zip(data.Responses, (x, y) => new Coordinates(x, y)).Where((_, i) => i % stride == 0)];
        plot.Add.ScatterPoints(points, Colors.Gray.WithAlpha(0.6));

        double[] ends = [data.Predictors[0].Min(), data.Predictors[0].Max()];
        double[] others = [.. data.Predictors.Skip(1).Select(column => column.Average())];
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
