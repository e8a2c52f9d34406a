using Controller;
using CsgmDsl;

const double TickLength = 0.1, MaxSpeed = 1.5;
var plan = new CartPlan(horizon: 30, TickLength, MaxSpeed, effort: 0.1);
var gusts = new Random(1);
var ticks = new Tick[300];
Cart cart = new(Position: 0, Speed: 0);
for (int t = 0; t < ticks.Length; t++)
{
    (plan.Now, plan.Target) = (cart, t < 100 ? 6 : t < 200 ? -2 : 1);
    long allocated = GC.GetAllocatedBytesForCurrentThread();
    SolveResult result = plan.Solve();
    ticks[t] = new Tick(t * TickLength, plan.Target, cart, plan.Force[0], result.Elapsed, GC.GetAllocatedBytesForCurrentThread() - allocated);
    if (result.Status != SolveStatus.Optimal)
    {
        Console.Error.WriteLine($"Tick {t}: {result}");
        return 1;
    }

    // Only the first force is applied. A gust that the plan could not know of adds to it, and the next tick plans afresh.
    double force = plan.Force[0] + 0.4 * (gusts.NextDouble() - 0.5);
    cart = new Cart(cart.Position + TickLength * cart.Speed + TickLength * TickLength / 2 * force, cart.Speed + TickLength * force);
}

// The first solve compiles code and allocates the buffers that the others reuse.
double[] latencies = [.. ticks.Skip(1).Select(tick => tick.Latency.TotalMilliseconds).Order()];
string path = Path.GetFullPath("controller.png");
RunPlot.Save(ticks, MaxSpeed, path);
Console.WriteLine($"""
    {ticks.Length} ticks, each solved to a proved optimum. The cart ends {Math.Abs(cart.Position - plan.Target):F3} m from its target.
    First tick:  {ticks[0].Latency.TotalMilliseconds:F1} ms, {ticks[0].Bytes} bytes allocated
    Later ticks: median {latencies[latencies.Length / 2]:F3} ms, 99th percentile {latencies[latencies.Length * 99 / 100]:F3} ms, {ticks.Skip(1).Sum(tick => tick.Bytes)} bytes allocated
    Saved {path}
    """);
return 0;
