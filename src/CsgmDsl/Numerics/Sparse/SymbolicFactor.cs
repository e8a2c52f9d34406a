using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Lays the factor out, and works out every index that factoring and solving need. A node is a scalar column or a supernode, named by
/// its first vertex. A batch has the rows of its parent's column, so its columns count as part of the parent's node.
/// </summary>
internal unsafe ref struct SymbolicFactor
{
    /// <summary>The work space for each vertex, in integers.</summary>
    public const int Columns = 6;

    private const int None = EliminationTree.None;
    private const int CacheLine = 8;

    /// <summary>Columns that are a multiple of this apart compete for a few sets of the cache.</summary>
    private const int ClashingStride = 128;

    private readonly ref FactorLayout _layout;
    private readonly EliminationTree _tree;
    private readonly Pacer _pacer;
    private readonly int _batchEnd;
    private readonly int _lanes;
    private readonly int* _node;

    /// <summary>For each node, the index in the rows of the last one that it has been given.</summary>
    private readonly int* _cursor;

    /// <summary>For each vertex, the place of an entry of its column less the index of that entry's row.</summary>
    private readonly int* _base;
    private readonly int* _mark;
    private readonly int* _nextUpdate;
    private readonly int* _stack;
    private long _scalarEntries;
    private long _rows;
    private long _updates;
    private long _values;

    public SymbolicFactor(ref FactorLayout layout, in EliminationTree tree, Partition partition, int lanes, Pacer pacer)
    {
        _layout = ref layout;
        (_tree, _pacer, _batchEnd, _lanes) = (tree, pacer, partition.BatchEnd, lanes);
        layout.ScalarColumns = partition.ScalarEnd;
        _node = tree.Rest;
        _cursor = _node + tree.Size;
        _base = _cursor + tree.Size;
        _mark = _base + tree.Size;
        _nextUpdate = _mark + tree.Size;
        _stack = _nextUpdate + tree.Size;
    }

    private readonly int* Widths => _tree.Order;

    public AnalysisOutcome Build(ref PinnedBuffer indices, ref PinnedBuffer relativeIndices, long maxBytes)
    {
        ref FactorLayout layout = ref _layout;
        MeasureScalarColumns();
        layout.Panels = null;
        layout.PanelCount = layout.MaxHeight = 0;
        _rows = _scalarEntries;
        _values = layout.Size + _scalarEntries;
        bool hasPanels = layout.ScalarColumns < layout.Size;
        if (hasPanels)
            LayPanels(null);
        long panelIntegers = (long)layout.PanelCount * (sizeof(Panel) / sizeof(int)), supernodeRows = _rows - _scalarEntries;
        long integers = panelIntegers + layout.ScalarColumns + 1 + _rows + _updates + (2 * supernodeRows);
        long spare = maxBytes - (8 * _values) - (4 * integers);
        if (spare < 0 || Math.Max(_values, integers) > PinnedBuffer.MaxBytes / 8)
            return AnalysisOutcome.TooLarge;

        layout.Panels = (Panel*)indices.Integers(integers, _pacer);
        layout.Starts = (int*)layout.Panels + panelIntegers;
        layout.Rows = layout.Starts + layout.ScalarColumns + 1;
        layout.Updates = layout.Rows + _rows;
        int* targets = layout.Updates + _updates - _scalarEntries;
        if (hasPanels)
            LayPanels(targets);
        layout.ValueCount = (int)_values;
        if (!LayScalarColumns() || !FillRows())
            return AnalysisOutcome.Interrupted;
        if (!hasPanels)
            return AnalysisOutcome.Ready;
        var relative = new RelativeIndices(layout, _batchEnd, Widths, _node, _tree.Count, _cursor, _pacer);
        return relative.Build(ref relativeIndices, spare, targets, targets + supernodeRows, _base, _mark);
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureScalarColumns()
    {
        for (int k = 0; k < _layout.Size; k++)
        {
            int v = _layout.Order[k];
            (_layout.Position[v], _node[v]) = (k, v);
            long count = k < _layout.ScalarColumns ? _tree.Count[v] : 0;
            _scalarEntries += count;
            _updates += count * (count - 1) / 2;
        }
    }

    /// <summary>From here on the tree's counts hold where each node's rows start, and its parents lead from node to node.</summary>
    [MethodImpl(Jit.Hot)]
    private readonly bool LayScalarColumns()
    {
        int start = 0, update = 0;
        for (int k = 0; k < _layout.ScalarColumns && !_pacer.MustStop(8); k++)
        {
            int v = _layout.Order[k], count = _tree.Count[v];
            (_layout.Starts[k], _tree.Count[v], _cursor[v], _base[v], _nextUpdate[v]) = (start, start, start - 1, _layout.Size, update);
            if (count > 0)
                _tree.Parent[v] = _node[_tree.Parent[v]];
            start += count;
            update += (int)((long)count * (count - 1) / 2);
        }

        _layout.Starts[_layout.ScalarColumns] = start;
        return !_pacer.Stopped;
    }

    /// <summary>Runs twice: to measure, and then with memory to write to.</summary>
    [MethodImpl(Jit.Hot)]
    private void LayPanels(int* targets)
    {
        int* order = _layout.Order, parent = _tree.Parent;
        (_rows, _layout.PanelCount) = (_scalarEntries, 0);
        _values = (_layout.Size + _scalarEntries + CacheLine - 1) & -CacheLine;
        for (int k = _batchEnd; k < _layout.Size; k += Widths[k])
        {
            int first = order[k], height = _stack[first] = Widths[k] + _tree.Count[order[k + Widths[k] - 1]];
            for (int j = k; j < k + Widths[k]; j++)
                _node[order[j]] = first;
            _cursor[first] = (int)_rows - 1;
            _rows += height;
            _layout.MaxHeight = Math.Max(_layout.MaxHeight, (height + (2 * CacheLine) - 1) & -CacheLine);
        }

        for (int k = _layout.ScalarColumns, width; k < _batchEnd; k += width)
        {
            int host = parent[order[k]];
            for (width = 0; width < Panel.MaxBatch && k + width < _batchEnd && parent[order[k + width]] == host; width++)
                _node[order[k + width]] = _node[host];
            LayPanel(k, width, _layout.Position[host] - _layout.Position[_node[host]], targets);
        }

        for (int k = _batchEnd; k < _layout.Size; k += Widths[k])
        {
            for (int done = 0; done < Widths[k]; done += Panel.MaxDepth)
                LayPanel(k + done, Math.Min(Panel.MaxDepth, Widths[k] - done), done, targets);
            int first = order[k], above = parent[order[k + Widths[k] - 1]];
            if (targets != null)
                (_tree.Count[first], parent[first]) = (_cursor[first] + 1, above == None ? None : _node[above]);
        }

        _values += Panel.Overrun;
    }

    /// <summary>The panel has its node's rows, but for the first <paramref name="skipped"/>.</summary>
    [MethodImpl(Jit.Hot)]
    private void LayPanel(int position, int width, int skipped, int* targets)
    {
        int* columns = _layout.Order + position;
        int node = _node[*columns], height = _stack[node] - skipped, firstRow = _cursor[node] + 1 + skipped;
        int stride = (height + _lanes - 1) & -_lanes;
        stride += stride % ClashingStride == 0 ? CacheLine : 0;
        if (targets != null)
        {
            _layout.Panels[_layout.PanelCount] = new Panel
            {
                Start = (int)_values,
                Stride = stride,
                Width = width,
                Height = height,
                Below = position < _batchEnd ? 0 : width,
                Columns = columns,
                Rows = _layout.Rows + firstRow,
                Targets = targets + firstRow,
            };
            for (int j = 0; j < width; j++)
                _base[columns[j]] = (int)_values + (j * stride) - firstRow;
        }

        _layout.PanelCount++;
        _values += (long)width * stride;
    }

    /// <summary>Hands each row to the nodes of its subtree. Rows come in order, so each node's are sorted, and the latest is at its cursor.</summary>
    [MethodImpl(Jit.Hot)]
    private readonly bool FillRows()
    {
        int* node = _node, cursor = _cursor, mark = _mark, rows = _layout.Rows, bases = _base, parent = _tree.Parent, places = _layout.Places;
        int scalarEntries = (int)_scalarEntries;
        for (int k = 0; k < _layout.Size; k++)
        {
            if (k >= _batchEnd)
                rows[++cursor[node[_layout.Order[k]]]] = _layout.Order[k];
            int v = _layout.Order[k];
            int* top = _stack;
            mark[node[v]] = v;
            for (int p = _tree.Start[v], end = _tree.Start[v + 1]; p < end; p++)
            {
                int j = _tree.Earlier[p];
                for (int s = node[j]; mark[s] != v; s = parent[s])
                {
                    int at = ++cursor[s];
                    (mark[s], rows[at], *top) = (v, v, s);
                    top += (at - scalarEntries) >>> 31;
                }

                places[_tree.Source[p]] = bases[j] + cursor[node[j]];
            }

            long work = 4 + (4L * (_tree.Start[v + 1] - _tree.Start[v]));
            while (top > _stack)
            {
                int s = *--top;
                int* update = _layout.Updates + _nextUpdate[s], row = rows + _tree.Count[s], end = rows + cursor[s];
                _nextUpdate[s] += (int)(end - row);
                work += 4 + end - row;
                for (; row < end; row++)
                    *update++ = bases[*row] + cursor[node[*row]];
            }

            if (_pacer.MustStop(work))
                return false;
        }

        return true;
    }
}
