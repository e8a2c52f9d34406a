using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// The elimination tree and the column counts of an order, found by walking each row's subtree (Liu, 1990). Arrays are indexed by vertex.
/// </summary>
internal unsafe struct EliminationTree
{
    public const int None = -1;

    public readonly int Size;

    /// <summary>The vertices in the order of elimination. This is the input.</summary>
    public readonly int* Order;
    public readonly int* Parent;

    /// <summary>The entries of a vertex's column of L, below the diagonal.</summary>
    public readonly int* Count;

    /// <summary>Where a vertex's neighbours that come before it start in <see cref="Earlier"/>.</summary>
    public readonly int* Start;
    public readonly int* Earlier;

    /// <summary>For each of <see cref="Earlier"/>, its index in the pattern.</summary>
    public readonly int* Source;

    /// <summary>The work space that follows the tree.</summary>
    public readonly int* Rest;

    /// <summary>The entries of L, the diagonal included.</summary>
    public long Entries;
    public double Flops;
    public int LargestCount;

    public EliminationTree(int size, int entries, int* work)
    {
        Size = size;
        Order = work;
        Parent = Order + Size;
        Count = Parent + Size;
        Start = Count + Size;
        Earlier = Start + Size + 2;
        Source = Earlier + entries;
        Rest = Source + entries;
    }

    /// <summary>The integers that come before <see cref="Rest"/>.</summary>
    public static long WorkSize(long size, long entries) => (4 * size) + 2 + (2 * entries);

    /// <summary>False if interrupted, or as soon as L has more than <paramref name="maxEntries"/>.</summary>
    public bool Build(Pattern pattern, long maxEntries, Pacer pacer) => GroupByLaterEnd(pattern, pacer) && WalkRows(maxEntries, pacer);

    [MethodImpl(Jit.Hot)]
    private readonly bool GroupByLaterEnd(Pattern pattern, Pacer pacer)
    {
        int* position = Rest, starts = pattern.Starts, rows = pattern.Rows, next = Start + 1, earlier = Earlier, source = Source;
        Start[0] = Start[1] = 0;
        for (int k = 0; k < Size; k++)
            (position[Order[k]], next[k + 1]) = (k, 0);
        for (int j = 0; j < Size; j++)
        {
            int own = position[j], kept = 0;
            for (int* row = rows + starts[j], end = rows + starts[j + 1]; row < end; row++)
            {
                int isEarlier = (position[*row] - own) >>> 31;
                kept += isEarlier;
                next[*row + 1] += 1 - isEarlier;
            }

            next[j + 1] += kept;
            if (pacer.MustStop(4 + starts[j + 1] - starts[j]))
                return false;
        }

        for (int j = 1; j < Size; j++)
            next[j] += next[j - 1];
        for (int j = 0; j < Size; j++)
        {
            int own = position[j];
            for (int p = starts[j], end = starts[j + 1]; p < end; p++)
            {
                int i = rows[p], swap = (i ^ j) & ((position[i] - own) >> 31), at = next[i ^ swap]++;
                (earlier[at], source[at]) = (j ^ swap, p);
            }

            if (pacer.MustStop(4 + (2L * (starts[j + 1] - starts[j]))))
                return false;
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    private bool WalkRows(long maxEntries, Pacer pacer)
    {
        int* mark = Rest, parent = Parent, count = Count;
        (Entries, Flops, LargestCount) = (Size, 0, 0);
        for (int k = 0; k < Size; k++)
        {
            int v = Order[k], length = 0;
            (mark[v], parent[v], count[v]) = (v, None, 0);
            for (int* neighbour = Earlier + Start[v], end = Earlier + Start[v + 1]; neighbour < end; neighbour++)
            {
                for (int j = *neighbour; mark[j] != v; j = parent[j])
                {
                    length++;
                    mark[j] = v;
                    if (count[j]++ == 0)
                    {
                        parent[j] = v;
                        break;
                    }
                }
            }

            if ((Entries += length) > maxEntries || pacer.MustStop(4 + (2L * length)))
                return false;
        }

        for (int v = 0; v < Size; v++)
        {
            Flops += count[v] * (count[v] + 2.0);
            LargestCount = Math.Max(LargestCount, count[v]);
        }

        return true;
    }
}
