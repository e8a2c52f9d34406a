using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Nested dissection by level structures (George and Liu, 1978), which suits grids and meshes. It finds the separators only:
/// minimum degree orders what lies between them.
/// </summary>
internal sealed unsafe class NestedDissection
{
    /// <summary>A part of fewer vertices is left to minimum degree.</summary>
    private const int LeafSize = 200;

    /// <summary>The least share of a part that lies on each side of its separator.</summary>
    private const double MinBalance = 0.2;

    /// <summary>A factorisation takes at least about this many times the flops of its separators' diagonal blocks.</summary>
    private const double FlopsPerSeparatorFlop = 2;

    private const int Separator = -1;

    private PinnedBuffer _memory;
    private Graph _graph;

    /// <summary>For each vertex, the number of the last search that reached it; the greatest integer once it is in a separator.</summary>
    private int* _seen;
    private int* _level;
    private int _search;

    public long BytesHeld => _memory.Bytes;

    /// <summary>The cost of the best order so far.</summary>
    public double FlopsToBeat { get; set; }

    /// <summary>
    /// Marks the separators as held, and writes them at the end of the graph's share of the order.
    /// False if interrupted, or if the separators' own blocks show that the order will not be better.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public bool HoldSeparators(in Graph graph, int* order, Pacer pacer)
    {
        int n = graph.Size;
        _graph = graph;
        _seen = _memory.Integers((4L * n) + 1, pacer);
        _level = _seen + n;
        _search = 1;
        int* queue = _level + n, seeds = queue + n, top = seeds, last = order + n;
        new Span<int>(_seen, n).Clear();
        for (int root = 0; root < n; root++)
        {
            if (_seen[root] == 0 && Search(root, queue, pacer) is int size && size >= LeafSize)
                *top++ = queue[size - 1];
        }

        // Each seed is a far end of a connected part, which separators shut off from the others.
        double flops = 0;
        while (top > seeds && !pacer.Stopped)
        {
            int size = Search(*--top, queue, pacer), search = _search;
            (int from, int to) = pacer.Stopped ? default : ChooseLevel(queue, size);
            int* first = last;
            for (int k = from; k < to; k++)
            {
                if (LeadsOn(queue[k]))
                    *--last = queue[k];
            }

            flops += FlopsPerSeparatorFlop * Math.Pow(first - last, 3) / 3;
            if (flops > FlopsToBeat)
                return false;
            for (int* v = last; v < first; v++)
                (_seen[*v], _level[*v], graph.Hidden[*v]) = (int.MaxValue, Separator, MinimumDegree.Held);
            for (int* v = last; v < first; v++)
            {
                for (int* u = graph.Lists + graph.Start[*v], end = u + graph.Length[*v]; u < end; u++)
                {
                    if (_seen[*u] == search && Search(*u, queue, pacer) is int part && part >= LeafSize)
                        *top++ = queue[part - 1];
                }

                *v = graph.Names[*v];
            }
        }

        return !pacer.Stopped;
    }

    /// <summary>Breadth-first search. Returns how many vertices it has put in the queue.</summary>
    [MethodImpl(Jit.Hot)]
    private int Search(int root, int* queue, Pacer pacer)
    {
        int* seen = _seen, level = _level, lists = _graph.Lists, starts = _graph.Start, lengths = _graph.Length;
        int search = ++_search, size = 1;
        (queue[0], seen[root], level[root]) = (root, search, 0);
        for (int k = 0; k < size; k++)
        {
            int v = queue[k], next = level[v] + 1;
            for (int* at = lists + starts[v], end = at + lengths[v]; at < end; at++)
            {
                int u = *at;
                if (seen[u] < search)
                    (queue[size++], seen[u], level[u]) = (u, search, next);
            }

            if (pacer.MustStop(8 + (2L * lengths[v])))
                break;
        }

        return size;
    }

    /// <summary>The range of the queue that holds the level with the least ratio cut, or an empty range if none is balanced.</summary>
    [MethodImpl(Jit.Hot)]
    private (int From, int To) ChooseLevel(int* queue, int size)
    {
        (int, int) best = default;
        double least = double.PositiveInfinity;
        for (int from = 0, to = 0; from < size; from = to)
        {
            while (to < size && _level[queue[to]] == _level[queue[from]])
                to++;
            double ratio = (to - from) / ((double)from * (size - to));
            if (Math.Min(from, size - to) >= MinBalance * size && ratio < least)
                (least, best) = (ratio, (from, to));
        }

        return best;
    }

    /// <summary>Whether the vertex has a neighbour in the next level. If not, the separator can do without it.</summary>
    [MethodImpl(Jit.Inline)]
    private bool LeadsOn(int v)
    {
        for (int* u = _graph.Lists + _graph.Start[v], end = u + _graph.Length[v]; u < end; u++)
        {
            if (_level[*u] > _level[v])
                return true;
        }

        return false;
    }
}
