using ScottPlot;

namespace Controller;

internal readonly record struct Tick(double Time, double Target, Cart Cart, double Force, TimeSpan Latency, long Bytes);

internal static class RunPlot
{
    public static void Save(Tick[] ticks, double maxSpeed, string path)
    {
        var figure = new Multiplot();
        figure.AddPlots(3);
        Plot position = Panel(0, "Position (m)", tick => tick.Cart.Position);
        Panel(1, "Speed (m/s)", tick => tick.Cart.Speed, -maxSpeed, maxSpeed);
        Panel(2, "Force (N)", tick => tick.Force, -1, 1).XLabel("Time (s)");

        var target = position.Add.ScatterLine(Array.ConvertAll(ticks, tick => new Coordinates(tick.Time, tick.Target)), Colors.Gray);
        (target.LinePattern, target.LineWidth, target.ConnectStyle) = (LinePattern.Dashed, 1.5f, ConnectStyle.StepHorizontal);
        position.Title("A cart steered by a new plan at every tick (dashed: its target and limits)");
        figure.SavePng(path, 900, 720);

        Plot Panel(int index, string label, Func<Tick, double> value, params double[] limits)
        {
            Plot plot = figure.GetPlot(index);
            foreach (double limit in limits)
                plot.Add.HorizontalLine(limit, 1.5f, Colors.Gray, LinePattern.Dashed);
            plot.Add.ScatterLine(Array.ConvertAll(ticks, tick => new Coordinates(tick.Time, value(tick))), Colors.C0).LineWidth = 2;
            plot.YLabel(label);
            plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericFixedInterval(5);
            plot.Axes.Margins(0, 0.15);
            plot.Layout.Fixed(new PixelPadding(70, 20, index == 2 ? 55 : 30, index == 0 ? 40 : 10));
            return plot;
        }
    }
}
