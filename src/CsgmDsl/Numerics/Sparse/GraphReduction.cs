using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Eliminates vertices of degree two or less, many in each pass over the graph. Minimum degree would take them first too, but would
/// scan their neighbours' lists once for each.
/// </summary>
internal static unsafe class GraphReduction
{
    /// <summary>A pass is worth its time if it can remove one vertex in this many.</summary>
    private const int WorthwhileShare = 8;

    private const int Kept = -1;

    /// <summary>Kept because a neighbour of degree two goes in this pass.</summary>
    private const int Blocked = -2;
    private const int Leaf = -3;

    /// <summary>Shrinks the graph, and returns how many vertices it has put in <paramref name="order"/>. The work space is four integers a vertex.</summary>
    [MethodImpl(Jit.Hot)]
    public static int Reduce(ref Graph graph, int* order, int* work, Pacer pacer)
    {
        int done = 0;
        while (graph.Size > 0)
        {
            int* fate = work, degree = fate + graph.Size;
            int candidates = 0;
            for (int v = 0; v < graph.Size; v++)
            {
                (fate[v], degree[v]) = (Kept, graph.Length[v]);
                candidates += graph.Length[v] + graph.Hidden[v] <= 2 ? 1 : 0;
            }

            if ((long)candidates * WorthwhileShare < graph.Size)
                break;
            int removed = Choose(graph, fate, degree, order + done, pacer);
            if (pacer.Stopped || !Rebuild(ref graph, fate, degree, degree + graph.Size, pacer))
                break;
            done += removed;
            if ((long)removed * WorthwhileShare < graph.Size)
                break;
        }

        return done;
    }

    /// <summary>Takes the leaves, then an independent set of degree two. The fate of one of those is the exclusive or of its neighbours.</summary>
    [MethodImpl(Jit.Hot)]
    private static int Choose(in Graph graph, int* fate, int* degree, int* order, Pacer pacer)
    {
        int removed = 0;
        int* hidden = graph.Hidden;
        for (int limit = 1; limit <= 2; limit++)
        {
            for (int v = 0; v < graph.Size && !pacer.MustStop(4); v++)
            {
                if (degree[v] + hidden[v] > limit || fate[v] != Kept)
                    continue;
                int ends = 0;
                for (int* at = graph.Lists + graph.Start[v], end = at + graph.Length[v]; at < end; at++)
                {
                    int u = *at;
                    if (fate[u] == Leaf)
                        continue;
                    ends ^= u;
                    hidden[u] = Math.Max(hidden[u], hidden[v]);
                    if (degree[v] == 2)
                        fate[u] = Blocked;
                    else
                        degree[u]--;
                }

                fate[v] = degree[v] == 2 ? ends : Leaf;
                order[removed++] = graph.Names[v];
            }
        }

        return removed;
    }

    /// <summary>Renumbers what is kept, and joins the neighbours of each vertex of degree two. No list grows, so this works in place.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool Rebuild(ref Graph graph, int* fate, int* number, int* mark, Pacer pacer)
    {
        int size = 0, used = 0;
        int* lists = graph.Lists;
        for (int v = 0; v < graph.Size; v++)
        {
            (number[v], mark[v]) = (size, Kept);
            size += fate[v] is Kept or Blocked ? 1 : 0;
        }

        for (int v = 0; v < graph.Size; v++)
        {
            if (fate[v] is not (Kept or Blocked))
                continue;
            int start = used, length = graph.Length[v], own = number[v];
            for (int* at = lists + graph.Start[v], end = at + length; at < end; at++)
            {
                int u = *at, ends = fate[u];
                if (ends == Leaf)
                    continue;
                u = ends >= 0 ? ends ^ v : u;
                lists[used] = number[u];
                used += mark[u] != v ? 1 : 0;
                mark[u] = v;
            }

            (graph.Start[own], graph.Length[own], graph.Hidden[own], graph.Names[own]) = (start, used - start, graph.Hidden[v], graph.Names[v]);
            if (pacer.MustStop(8 + (2L * length)))
                return false;
        }

        (graph.Size, graph.Used) = (size, used);
        return true;
    }
}
