using Controller;
using CsgmDsl;

const double TickLength = 0.1, MaxSpeed = 1.5;

// A rehearsal lets the JIT compiler finish, which takes time and now and then allocates on the thread that waits for it.
// Each thread has its own buffers, so the run that is measured still starts without any.
var rehearsal = new Thread(() => Drive());
rehearsal.Start();
rehearsal.Join();
Tick[] ticks = Drive();

// The first solve allocates the buffers that the others reuse.
double[] latencies = [.. ticks.Skip(1).Select(tick => tick.Latency.TotalMilliseconds).Order()];
long laterBytes = ticks.Skip(1).Sum(tick => tick.Bytes);
double miss = Math.Abs(ticks[^1].Cart.Position - ticks[^1].Target);
double median = latencies[latencies.Length / 2], slow = latencies[latencies.Length * 99 / 100];
string path = Path.GetFullPath("controller.png");
RunPlot.Save(ticks, MaxSpeed, path);
Console.WriteLine($"""
    {ticks.Length} ticks, each solved to a proved optimum. The cart ends {miss:F3} m from its target.
    First tick:  {ticks[0].Latency.TotalMilliseconds:F1} ms, {ticks[0].Bytes} bytes allocated
    Later ticks: median {median:F3} ms, 99th percentile {slow:F3} ms, {laterBytes} bytes allocated
    Saved {path}
    """);

static Tick[] Drive()
{
    var plan = new CartPlan(horizon: 30, TickLength, MaxSpeed, effort: 0.1);
    var gusts = new Random(1);
    var ticks = new Tick[300];
    Cart cart = new(Position: 0, Speed: 0);
    for (int t = 0; t < ticks.Length; t++)
    {
        (plan.Now, plan.Target) = (cart, t < 100 ? 6 : t < 200 ? -2 : 1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        SolveResult result = plan.Solve();
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        if (result.Status != SolveStatus.Optimal)
            throw new InvalidOperationException($"Tick {t}: {result}");
        ticks[t] = new Tick(t * TickLength, plan.Target, cart, plan.Force[0], result.Elapsed, bytes);

        // Only the first force is applied. A gust that the plan could not know of adds to it, and the next tick plans afresh.
        double force = plan.Force[0] + 0.4 * (gusts.NextDouble() - 0.5);
        cart = new Cart(cart.Position + TickLength * cart.Speed + TickLength * TickLength / 2 * force, cart.Speed + TickLength * force);
    }

    return ticks;
}
