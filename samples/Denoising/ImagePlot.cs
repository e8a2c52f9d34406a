using ScottPlot;

namespace Denoising;

internal static class ImagePlot
{
    private const int Side = 384, Margin = 16, TitleHeight = 44;

    /// <summary>Draws square images side by side, on one scale from black to white.</summary>
    public static void Save(string path, params (string Title, double[,] Pixels)[] images)
    {
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        figure.AddPlots(images.Length);
        foreach ((Plot plot, (string title, double[,] pixels)) in figure.GetPlots().Zip(images))
        {
            var map = plot.Add.Heatmap(pixels);
            (map.Colormap, map.ManualRange) = (new ScottPlot.Colormaps.Grayscale(), new ScottPlot.Range(0, 1));
            plot.Title(title);
            plot.HideGrid();
            plot.Axes.Left.TickGenerator = plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.EmptyTickGenerator();
            plot.Axes.Margins(0, 0);
            plot.Layout.Fixed(new PixelPadding(Margin, Margin, Margin, TitleHeight));
        }

        figure.SavePng(path, images.Length * (Side + 2 * Margin), Side + Margin + TitleHeight);
    }
}
