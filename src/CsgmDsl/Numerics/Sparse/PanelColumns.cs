using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Factors and solves with the batches and supernodes: the right-looking form of Ng and Peyton's (1993) supernodal method.</summary>
internal sealed unsafe class PanelColumns(int lanes, Pacer pacer)
{
    /// <summary>Below this many flops in an update, waking another thread costs about as much as it saves.</summary>
    private const double ParallelFlops = 2e7;

    /// <summary>The first columns of an update are the longest, so each thread needs several shares to even the work out.</summary>
    private const int SharesPerThread = 3;

    private PinnedBuffer _work;
    private PinnedBuffer _threadWork;
    private PinnedBuffer _solveWork;
    private double* _gathered;

    public PanelKernels Kernels { get; } = PanelKernels.For(lanes);

    public long BytesHeld => _work.Bytes + _threadWork.Bytes + _solveWork.Bytes;

    /// <summary>False if interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Factor(in FactorLayout layout, double* values, ref PivotRule rule, int maxThreads)
    {
        _gathered = _solveWork.Doubles(3L * layout.MaxHeight, pacer);
        new Span<double>(_gathered, layout.MaxHeight).Clear();
        double* scales = _work.Doubles(Panel.MaxBatch + PanelKernels.WorkSize(layout.MaxHeight), pacer), work = scales + Panel.MaxBatch;
        for (Panel* panel = layout.Panels, end = panel + layout.PanelCount; panel < end && !pacer.Stopped; panel++)
        {
            if (panel->IsBatch)
            {
                for (int j = 0; j < panel->Width; j++)
                    scales[j] = values[panel->Columns[j]] = 1 / rule.Checked(values[panel->Columns[j]], panel->Columns[j]);
            }
            else if (!Kernels.Factor(panel, values, scales, work, ref rule, pacer))
            {
                return false;
            }

            double rows = panel->Height - panel->Below;
            if (maxThreads > 1 && rows * rows * panel->Width >= ParallelFlops)
            {
                UpdateInParallel(panel, values, scales, maxThreads);
                continue;
            }

            for (int from = panel->Below; from < panel->Height && !pacer.Stopped; from += PanelKernels.MaxUpdateColumns)
                Kernels.Update(panel, values, scales, from, Math.Min(from + PanelKernels.MaxUpdateColumns, panel->Height), work, pacer, asks: true);
        }

        return !pacer.Stopped;
    }

    /// <summary><paramref name="second"/> is null for one right side.</summary>
    [MethodImpl(Jit.Hot)]
    public void Solve(in FactorLayout layout, double* values, double* first, double* second)
    {
        var sides = new RightSides(first, second, _gathered, layout.MaxHeight);
        for (int p = 0; p < layout.PanelCount; p++)
            Kernels.Forward(layout.Panels + p, values, sides);
        for (int p = layout.PanelCount - 1; p >= 0; p--)
            Kernels.Backward(layout.Panels + p, values, sides);
    }

    /// <summary>Threads take ranges of target columns, so no two write to one entry.</summary>
    private void UpdateInParallel(Panel* panel, double* values, double* scales, int maxThreads)
    {
        const int Step = PanelKernels.TileRows;
        int rows = panel->Height - panel->Below, threads = Math.Min(maxThreads, (rows + Step - 1) / Step);
        int share = Math.Clamp(rows / (SharesPerThread * threads) / Step * Step, Step, PanelKernels.MaxUpdateColumns);
        int size = PanelKernels.WorkSize(PanelKernels.MaxUpdateColumns), solvingThread = Environment.CurrentManagedThreadId, taken = panel->Below;
        double* work = _threadWork.Doubles((long)threads * size, pacer);
        Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, thread =>
        {
            bool asks = Environment.CurrentManagedThreadId == solvingThread;
            for (int from; !pacer.Stopped && (from = Interlocked.Add(ref taken, share) - share) < panel->Height;)
                Kernels.Update(panel, values, scales, from, Math.Min(from + share, panel->Height), work + ((long)thread * size), pacer, asks);
        });
    }
}
