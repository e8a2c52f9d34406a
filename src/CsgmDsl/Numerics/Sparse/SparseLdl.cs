using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>The LDLᵀ factorisation of a sparse quasi-definite matrix, one row at a time.</summary>
internal sealed unsafe class SparseLdl
{
    private readonly Pacer _pacer = new();
    private int[] _starts = [], _rows = [], _work = [], _position = [], _order = [], _upperStart = [], _upperRow = [], _source = [];
    private int[] _parent = [], _columnStart = [], _index = [];
    private double[] _values = [], _pivots = [], _x = [];
    private DoubleDouble[] _wideValues = [], _wideInverses = [], _wideX = [];
    private int _size = -1;
    private bool _extended;

    public int Analyses { get; private set; }

    public long FactorEntries { get; private set; }

    public double FactorFlops { get; private set; }

    public long BytesHeld => (4L * _work.Length) + (12L * _index.Length) + (12L * _rows.Length) + (40L * _starts.Length) + (16L * _wideValues.Length);

    public int MaxThreads { get; set; } = 1;

    public int RepairedPivots { get; private set; }

    [MethodImpl(Jit.Hot)]
    public AnalysisOutcome Analyse(int size, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, long maxBytes, IInterrupt? interrupt)
    {
        starts = starts[..(size + 1)];
        rows = rows[..starts[size]];
        if (size == _size && starts.SequenceEqual(_starts.AsSpan(0, size + 1)) && rows.SequenceEqual(_rows.AsSpan(0, rows.Length)))
            return AnalysisOutcome.Ready;
        _size = -1;
        Analyses++;
        _pacer.Start(interrupt);
        starts.CopyTo(Arrays.Reserve(ref _starts, size + 1));
        rows.CopyTo(Arrays.Reserve(ref _rows, rows.Length));
        if (!Order(size, rows.Length))
            return AnalysisOutcome.Interrupted;
        Span<int> upper = Arrays.Cleared(ref _upperStart, size + 2);
        Arrays.Reserve(ref _upperRow, rows.Length);
        Arrays.Reserve(ref _source, rows.Length);
        for (int j = 0; j < size; j++)
        {
            for (int p = starts[j]; p < starts[j + 1]; p++)
                upper[Math.Max(_position[j], _position[rows[p]]) + 2]++;
        }

        for (int j = 0; j < size; j++)
            upper[j + 2] += upper[j + 1];
        for (int j = 0; j < size; j++)
        {
            for (int p = starts[j]; p < starts[j + 1]; p++)
            {
                int at = upper[Math.Max(_position[j], _position[rows[p]]) + 1]++;
                (_upperRow[at], _source[at]) = (Math.Min(_position[j], _position[rows[p]]), p);
            }
        }

        Arrays.Reserve(ref _parent, size).Fill(-1);
        Span<int> counts = Arrays.Cleared(ref _columnStart, size + 1);
        (FactorEntries, FactorFlops) = (size, 0);
        for (int k = 0; k < size; k++)
        {
            long before = FactorEntries;
            _work[k] = k;
            for (int p = upper[k]; p < upper[k + 1]; p++)
            {
                for (int i = _upperRow[p]; _work[i] != k; i = _parent[i])
                {
                    _parent[i] = _parent[i] < 0 ? k : _parent[i];
                    FactorFlops += 2 * ++counts[i + 1];
                    FactorEntries++;
                    _work[i] = k;
                }
            }

            if (12 * FactorEntries > maxBytes || FactorEntries > Array.MaxLength / 2)
                return AnalysisOutcome.TooLarge;
            if (_pacer.MustStop(FactorEntries - before))
                return AnalysisOutcome.Interrupted;
        }

        for (int j = 0; j < size; j++)
            counts[j + 1] += counts[j];
        Arrays.Reserve(ref _index, counts[size]);
        Arrays.Reserve(ref _values, counts[size]);
        Arrays.Reserve(ref _pivots, size);
        _size = size;
        return AnalysisOutcome.Ready;
    }

    [MethodImpl(Jit.Hot)]
    public bool Factor(ReadOnlySpan<double> offDiagonal, ReadOnlySpan<double> diagonal, ReadOnlySpan<double> pivotFloors, double repairFactor, bool extended, IInterrupt? interrupt)
    {
        int n = _size;
        (_extended, RepairedPivots) = (extended, 0);
        _pacer.Start(interrupt);
        Span<double> x = Arrays.Cleared(ref _x, n);
        Span<DoubleDouble> wide = Arrays.Cleared(ref _wideX, extended ? n : 0);
        Arrays.Reserve(ref _wideValues, extended ? _columnStart[n] : 0);
        Arrays.Reserve(ref _wideInverses, wide.Length);
        Span<int> mark = _work.AsSpan(0, n), stack = _work.AsSpan(n, n), end = _work.AsSpan(2 * n, n);
        for (int k = 0; k < n; k++)
        {
            (mark[k], end[k]) = (k, _columnStart[k]);
            int top = n;
            for (int p = _upperStart[k]; p < _upperStart[k + 1]; p++)
            {
                int i = _upperRow[p], length = 0;
                if (extended)
                    wide[i] = new(offDiagonal[_source[p]], 0);
                else
                    x[i] = offDiagonal[_source[p]];
                for (; mark[i] != k; i = _parent[i])
                    (stack[length++], mark[i]) = (i, k);
                while (length > 0)
                    stack[--top] = stack[--length];
            }

            double pivot = diagonal[_order[k]];
            var widePivot = new DoubleDouble(pivot, 0);
            foreach (int i in stack[top..])
            {
                int last = end[i]++;
                _index[last] = k;
                if (extended)
                {
                    (DoubleDouble y, wide[i]) = (wide[i], default);
                    for (int p = _columnStart[i]; p < last; p++)
                        wide[_index[p]] -= _wideValues[p] * y;
                    widePivot -= y * (_wideValues[last] = y * _wideInverses[i]);
                    pivot = widePivot.High;
                }
                else
                {
                    (double y, x[i]) = (x[i], 0);
                    for (int p = _columnStart[i]; p < last; p++)
                        x[_index[p]] -= _values[p] * y;
                    pivot -= y * (_values[last] = y / _pivots[i]);
                }

                if (_pacer.MustStop(1 + last - _columnStart[i]))
                    return false;
            }

            double floor = pivotFloors[_order[k]];
            if (!(pivot / floor >= 0.5))
            {
                pivot = Math.CopySign(Math.Abs(pivot) > Math.Abs(floor) ? pivot : floor, floor) * repairFactor;
                widePivot = new(pivot, 0);
                RepairedPivots++;
            }

            _pivots[k] = pivot;
            if (extended)
                _wideInverses[k] = widePivot.Reciprocal();
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    public void Solve(Span<double> rhs)
    {
        if (_extended)
        {
            SolveExtended(rhs);
            return;
        }

        double[] x = _x;
        for (int k = 0; k < _size; k++)
            x[k] = rhs[_order[k]];
        for (int k = 0; k < _size; k++)
        {
            for (int p = _columnStart[k]; p < _columnStart[k + 1]; p++)
                x[_index[p]] -= _values[p] * x[k];
        }

        for (int k = _size - 1; k >= 0; k--)
        {
            double sum = x[k] / _pivots[k];
            for (int p = _columnStart[k]; p < _columnStart[k + 1]; p++)
                sum -= _values[p] * x[_index[p]];
            rhs[_order[k]] = x[k] = sum;
        }
    }

    public void Solve(Span<double> first, Span<double> second)
    {
        Solve(first);
        Solve(second);
    }

    /// <summary>The column of L whose unit entry is at the caller's index <paramref name="k"/>.</summary>
    public int Column(int k, Span<int> indices, Span<double> values, out double pivot)
    {
        int j = _position[k], length = 1;
        (indices[0], values[0], pivot) = (k, 1, _pivots[j]);
        for (int p = _columnStart[j]; p < _columnStart[j + 1]; p++)
        {
            if (_values[p] != 0)
                (indices[length], values[length++]) = (_order[_index[p]], _values[p]);
        }

        return length;
    }

    [MethodImpl(Jit.Hot)]
    private void SolveExtended(Span<double> rhs)
    {
        DoubleDouble[] x = _wideX;
        for (int k = 0; k < _size; k++)
            x[k] = new(rhs[_order[k]], 0);
        for (int k = 0; k < _size; k++)
        {
            for (int p = _columnStart[k]; p < _columnStart[k + 1]; p++)
                x[_index[p]] -= _wideValues[p] * x[k];
        }

        for (int k = _size - 1; k >= 0; k--)
        {
            DoubleDouble sum = x[k] * _wideInverses[k];
            for (int p = _columnStart[k]; p < _columnStart[k + 1]; p++)
                sum -= _wideValues[p] * x[_index[p]];
            rhs[_order[k]] = (x[k] = sum).High;
        }
    }

    [MethodImpl(Jit.Hot)]
    private bool Order(int n, int entries)
    {
        int capacity = (2 * entries) + (entries / 2) + n;
        Arrays.Reserve(ref _work, ((MinimumDegree.Columns + 3) * n) + capacity);
        Span<int> local = Arrays.Cleared(ref _position, n), order = Arrays.Reserve(ref _order, n);
        for (int j = 0; j < n; j++)
        {
            local[j] += _starts[j + 1] - _starts[j];
            for (int p = _starts[j]; p < _starts[j + 1]; p++)
                local[_rows[p]]++;
        }

        fixed (int* work = _work)
        {
            var graph = new Graph { Start = work, Length = work + n, Lists = work + ((MinimumDegree.Columns + 3) * n), Capacity = capacity };
            int* hidden = work + (2 * n), positions = work + (3 * n);
            int dense = n;
            for (int j = 0; j < n; j++)
            {
                if (local[j] > 10 * Math.Sqrt(n))
                {
                    (order[--dense], positions[dense], local[j]) = (j, local[j], -1);
                    continue;
                }

                (graph.Start[graph.Size], graph.Length[graph.Size], hidden[graph.Size]) = (graph.Used, 0, local[j]);
                new Span<int>(graph.Lists + graph.Used, local[j]).Clear();
                graph.Used += local[j];
                local[j] = graph.Size++;
            }

            new Span<int>(positions + dense, n - dense).Sort(order[dense..]);
            for (int j = 0; j < n; j++)
            {
                for (int p = _starts[j], b = local[j]; b >= 0 && p < _starts[j + 1]; p++)
                {
                    int a = local[_rows[p]];
                    if (a < 0)
                        continue;
                    graph.Lists[graph.Start[a] + graph.Length[a]++] = b;
                    graph.Lists[graph.Start[b] + graph.Length[b]++] = a;
                    hidden[a]--;
                    hidden[b]--;
                }
            }

            if (!new MinimumDegree(graph, hidden, positions).Order(_pacer))
                return false;
            for (int j = 0; j < n; j++)
            {
                if (local[j] >= 0)
                    order[positions[local[j]]] = j;
            }
        }

        for (int k = 0; k < n; k++)
            local[order[k]] = k;
        return true;
    }
}
