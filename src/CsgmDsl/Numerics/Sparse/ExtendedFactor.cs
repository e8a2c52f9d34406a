using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>The factorisation and the solve in double-double arithmetic. The usual values are the high parts, and this holds the low parts.</summary>
internal sealed unsafe class ExtendedFactor(int lanes, Pacer pacer)
{
    private readonly PanelKernels _kernels = PanelKernels.For(lanes);
    private PinnedBuffer _memory;
    private PinnedBuffer _work;
    private ExtendedVector _values;
    private ExtendedVector _gathered;
    private ExtendedVector _scales;
    private ExtendedVector _factors;
    private double* _lowSolution;

    public long BytesHeld => _memory.Bytes + _work.Bytes;

    /// <summary>Makes room, and returns the low parts for the caller to clear.</summary>
    public double* Prepare(in FactorLayout layout, double* values)
    {
        _values = new(values, _memory.Doubles(layout.ValueCount, pacer));
        int size = layout.MaxHeight + (2 * Panel.MaxBatch);
        double* work = _work.Doubles((2L * size) + layout.Size, pacer);
        _gathered = new(work, work + size);
        _scales = _gathered.From(layout.MaxHeight);
        _factors = _scales.From(Panel.MaxBatch);
        _lowSolution = work + (2L * size);
        return _values.Low;
    }

    /// <summary>False if interrupted.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Factor(in FactorLayout layout, ref PivotRule rule)
    {
        ExtendedVector values = _values, entries = values.From(layout.Size);
        int* update = layout.Updates;
        for (int k = 0; k < layout.ScalarColumns; k++)
        {
            int v = layout.Order[k], start = layout.Starts[k], end = layout.Starts[k + 1];
            DoubleDouble inverse = values[v] = rule.Checked(values[v], v).Reciprocal();
            for (int i = start; i < end; i++)
            {
                DoubleDouble entry = entries[i];
                values[layout.Rows[i]] -= entry * (entries[i] = entry * inverse);
                for (int j = start; j < i; j++, update++)
                    values[*update] -= entry * entries[j];
            }

            if (pacer.MustStop(16 + (2L * (end - start) * (end - start))))
                return false;
        }

        for (int p = 0; p < layout.PanelCount && !pacer.Stopped; p++)
            Factor(layout.Panels + p, ref rule);
        return !pacer.Stopped;
    }

    [MethodImpl(Jit.Hot)]
    public void Solve(in FactorLayout layout, double* rhs)
    {
        new Span<double>(_lowSolution, layout.Size).Clear();
        ExtendedVector x = new(rhs, _lowSolution), entries = _values.From(layout.Size);
        for (int k = 0; k < layout.ScalarColumns; k++)
        {
            DoubleDouble solved = x[layout.Order[k]];
            for (int p = layout.Starts[k]; p < layout.Starts[k + 1]; p++)
                x[layout.Rows[p]] -= entries[p] * solved;
        }

        for (int p = 0; p < layout.PanelCount; p++)
            Forward(layout.Panels + p, x);
        for (int p = layout.PanelCount - 1; p >= 0; p--)
            Backward(layout.Panels + p, x);
        for (int k = layout.ScalarColumns - 1; k >= 0; k--)
        {
            int v = layout.Order[k];
            DoubleDouble sum = x[v] * _values[v];
            for (int p = layout.Starts[k + 1] - 1; p >= layout.Starts[k]; p--)
                sum -= entries[p] * x[layout.Rows[p]];
            x[v] = sum;
        }
    }

    /// <summary>Each row of the panel names a column, its own or a later one, which takes one matrix-vector product.</summary>
    [MethodImpl(Jit.Hot)]
    private void Factor(Panel* panel, ref PivotRule rule)
    {
        ExtendedVector values = _values, matrix = values.From(panel->Start), sums = _gathered, scales = _scales, factors = _factors;
        int height = panel->Height;
        for (int j = 0; panel->IsBatch && j < panel->Width; j++)
            scales[j] = values[panel->Columns[j]] = rule.Checked(values[panel->Columns[j]], panel->Columns[j]).Reciprocal();
        for (int j = 0; j < height; j++)
        {
            int depth = j < panel->Below ? j : panel->Width;
            for (int k = 0; k < depth; k++)
                factors[k] = -(matrix[j + ((nint)k * panel->Stride)] * scales[k]);
            sums.Clear(j & -lanes, height + lanes);
            _kernels.Subtract(sums, j, height, matrix, panel->Stride, factors, depth);
            ExtendedVector target = values.From(panel->Targets[j]);
            int* positions = panel->Positions + panel->Lists[j];
            for (int i = j; i < height; i++)
                target[positions[i]] -= sums[i];
            if (j < panel->Below)
            {
                int v = panel->Columns[j];
                ExtendedVector column = matrix.From((nint)j * panel->Stride);
                scales[j] = rule.Checked(column[j] - -values[v], v);
                DoubleDouble inverse = values[v] = scales[j].Reciprocal();
                column[j] = default;
                for (int i = j + 1; i < height; i++)
                    column[i] *= inverse;
            }

            if (pacer.MustStop((long)(height - j) * (4 + (2 * depth / lanes))))
                return;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Forward(Panel* panel, ExtendedVector x)
    {
        ExtendedVector y = Gather(panel, x, 0), factor = _factors;
        for (int j = 0; j < panel->Width; j++)
        {
            factor[0] = panel->IsBatch ? x[panel->Columns[j]] * _values[panel->Columns[j]] : y[j];
            _kernels.Subtract(y, Math.Min(j, panel->Below), panel->Height, _values.From(panel->Start + ((nint)j * panel->Stride)), 0, factor, 1);
        }

        for (int i = 0; i < panel->Height; i++)
            x[panel->Rows[i]] = y[i];
    }

    [MethodImpl(Jit.Hot)]
    private void Backward(Panel* panel, ExtendedVector x)
    {
        ExtendedVector y = Gather(panel, x, panel->Below);
        for (int j = panel->Width - 1; j >= 0; j--)
        {
            int v = panel->Columns[j];
            ExtendedVector column = _values.From(panel->Start + ((nint)j * panel->Stride));
            if (panel->IsBatch)
                x[v] = _kernels.SubtractDot(x[v], column, y, 0, panel->Height) * _values[v];
            else
                x[v] = y[j] = _kernels.SubtractDot(x[v] * _values[v], column, y, j, panel->Height);
        }
    }

    /// <summary>The panel's rows of x, with zeros before <paramref name="from"/> and in the padding.</summary>
    [MethodImpl(Jit.Hot)]
    private ExtendedVector Gather(Panel* panel, ExtendedVector x, int from)
    {
        ExtendedVector y = _gathered;
        y.Clear(0, panel->Height + lanes);
        for (int i = from; i < panel->Height; i++)
            y[i] = x[panel->Rows[i]];
        return y;
    }
}
