using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Finds a fill-reducing order. Vertices of degree two or less go first. Dense vertices go last, by degree: every step of minimum
/// degree would scan their lists. The rest go by minimum degree, within the parts of a nested dissection if that is asked for.
/// </summary>
internal static unsafe class Ordering
{
    /// <summary>A vertex is dense if its degree exceeds this times the root of the size.</summary>
    private const double SurelyDense = 10;

    /// <summary>So is one above this times the root, and above <see cref="MinDenseDegree"/>, while such vertices are few.</summary>
    private const double PerhapsDense = 2;
    private const int MinDenseDegree = 32;

    /// <summary>The work space, in integers.</summary>
    public static long WorkSize(long size, long entries) => (5 * size) + MinimumDegree.WorkSize(size) + ListCapacity(size, entries);

    /// <summary>Leaves the order at the start of the work space. False if interrupted, or if the factor proves too large or too dear.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool Find(Pattern pattern, int* degrees, int* work, NestedDissection? dissection, long maxEntries, Pacer pacer)
    {
        long n = pattern.Size;
        int* order = work, rest = work + (5 * n);
        var graph = new Graph
        {
            Start = work + n,
            Length = work + (2 * n),
            Hidden = work + (3 * n),
            Names = work + (4 * n),
            Lists = rest + MinimumDegree.WorkSize(n),
            Capacity = (int)ListCapacity(n, pattern.Entries),
        };
        if (!BuildGraph(pattern, degrees, ref graph, order, rest, pacer))
            return false;
        order += GraphReduction.Reduce(ref graph, order, rest, pacer);
        if (pacer.Stopped || dissection?.HoldSeparators(graph, order, pacer) == false || !new MinimumDegree(graph, rest).Order(maxEntries, pacer))
            return false;
        for (int v = 0; v < graph.Size; v++)
        {
            if (rest[v] >= 0)
                order[rest[v]] = graph.Names[v];
        }

        return true;
    }

    /// <summary>Minimum degree needs room for one new element, and compacts its lists less often with a little more.</summary>
    private static long ListCapacity(long size, long entries) => (2 * entries) + (entries / 4) + size;

    /// <summary>
    /// The greatest degree that is not dense. Nothing limits the fill among the dense vertices, so they are few if their whole block
    /// is no larger than the matrix.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static int DenseLimit(Pattern pattern, int* degrees, int* histogram)
    {
        int n = pattern.Size, limit = Math.Min(n, (int)(SurelyDense * Math.Sqrt(n))), least = Math.Max(MinDenseDegree, (int)(PerhapsDense * Math.Sqrt(n)));
        new Span<int>(histogram, limit + 2).Clear();
        for (int v = 0; v < n; v++)
        {
            if (degrees[v] > least)
                histogram[Math.Min(degrees[v], limit + 1)]++;
        }

        for (long dense = histogram[limit + 1]; limit > least; limit--)
        {
            dense += histogram[limit];
            if (dense * dense > pattern.Entries)
                break;
        }

        return limit;
    }

    /// <summary>Puts the dense vertices at the end of the order, and the others in the graph.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool BuildGraph(Pattern pattern, int* degrees, ref Graph graph, int* order, int* work, Pacer pacer)
    {
        int n = pattern.Size, limit = DenseLimit(pattern, degrees, work), size = 0, used = 0;
        int* number = work, next = graph.Length, lists = graph.Lists, starts = pattern.Starts, rows = pattern.Rows;
        for (int v = 0; v < n; v++)
        {
            number[v] = degrees[v] > limit ? -1 : size;
            if (degrees[v] > limit)
                continue;
            (graph.Start[size], next[size], graph.Names[size]) = (used, used, v);
            used += degrees[v];
            size++;
        }

        for (int j = 0; j < n; j++)
        {
            int b = number[j];
            if (b < 0)
                continue;
            int own = next[b];
            for (int* row = rows + starts[j], end = rows + starts[j + 1]; row < end; row++)
            {
                int a = number[*row];
                if (a >= 0)
                    (lists[own++], lists[next[a]++]) = (a, b);
            }

            next[b] = own;
            if (pacer.MustStop(8 + (2L * (starts[j + 1] - starts[j]))))
                return false;
        }

        // Closes the gaps that edges to dense vertices have left.
        used = 0;
        for (int v = 0; v < size; v++)
        {
            int start = graph.Start[v], length = next[v] - start;
            for (int k = 0; start != used && k < length; k++)
                lists[used + k] = lists[start + k];
            (graph.Start[v], graph.Length[v], graph.Hidden[v]) = (used, length, degrees[graph.Names[v]] - length);
            used += length;
            if (pacer.MustStop(4 + length))
                return false;
        }

        (graph.Size, graph.Used) = (size, used);
        if (size < n)
            PlaceDense(n, degrees, number, order + size, work + n);
        return true;
    }

    /// <summary>A stable counting sort by degree.</summary>
    [MethodImpl(Jit.Hot)]
    private static void PlaceDense(int n, int* degrees, int* number, int* order, int* starts)
    {
        new Span<int>(starts, n + 1).Clear();
        for (int v = 0; v < n; v++)
            starts[degrees[v] + 1] += number[v] >>> 31;
        for (int degree = 0; degree < n; degree++)
            starts[degree + 1] += starts[degree];
        for (int v = 0; v < n; v++)
        {
            if (number[v] < 0)
                order[starts[degrees[v]]++] = v;
        }
    }
}
