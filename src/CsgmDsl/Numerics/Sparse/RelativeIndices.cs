using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// For each supernode and each ancestor that it updates, where its rows lie among the ancestor's. The arrays are those of
/// <see cref="SymbolicFactor"/>: widths by position, and by node the indices of its first and last rows.
/// </summary>
internal readonly unsafe struct RelativeIndices(FactorLayout layout, int firstPosition, int* widths, int* node, int* firstRow, int* lastRow, Pacer pacer)
{
    private const int None = EliminationTree.None;

    /// <summary>Completes the panels. <paramref name="targets"/> and <paramref name="lists"/> are indexed like the rows.</summary>
    [MethodImpl(Jit.Hot)]
    public AnalysisOutcome Build(ref PinnedBuffer memory, long maxBytes, int* targets, int* lists, int* bases, int* work)
    {
        // The list 0, 1, 2, … comes first, and serves each supernode's own columns.
        long size = layout.MaxHeight;
        for (int k = firstPosition; k < layout.Size; k += widths[k])
        {
            int s = layout.Order[k];
            for (int j = firstRow[s], target = s, list = 0; j <= lastRow[s]; j++)
            {
                int column = layout.Rows[j];
                if (node[column] != target)
                {
                    (target, list) = (node[column], (int)size - (j - firstRow[s]));
                    size += lastRow[s] + 1 - j;
                }

                (targets[j], lists[j]) = (bases[column] + firstRow[target], list);
            }

            if (pacer.MustStop(4L * (lastRow[s] + 1 - firstRow[s])))
                return AnalysisOutcome.Interrupted;
        }

        if (4 * size > maxBytes || size > int.MaxValue)
            return AnalysisOutcome.TooLarge;
        int* positions = memory.Integers(size, pacer);
        for (int i = 0; i < layout.MaxHeight; i++)
            positions[i] = i;
        for (Panel* panel = layout.Panels; panel < layout.Panels + layout.PanelCount; panel++)
        {
            panel->Lists = lists + (panel->Rows - layout.Rows);
            panel->Positions = positions + (panel->Rows - layout.Rows - firstRow[node[*panel->Columns]]);
        }

        return Fill(positions, lists, bases, work) ? AnalysisOutcome.Ready : AnalysisOutcome.Interrupted;
    }

    /// <summary>Goes through the ancestors in order. Each supernode waits in the queue of the next one that it updates.</summary>
    [MethodImpl(Jit.Hot)]
    private bool Fill(int* positions, int* lists, int* where, int* work)
    {
        int* rows = layout.Rows, head = work, next = head + layout.Size, reached = next + layout.Size;
        for (int k = firstPosition; k < layout.Size; k += widths[k])
            head[layout.Order[k]] = None;
        for (int k = firstPosition; k < layout.Size; k += widths[k])
        {
            int target = layout.Order[k];
            for (int j = firstRow[target]; j <= lastRow[target]; j++)
                where[rows[j]] = j - firstRow[target];
            (reached[target], next[target]) = (firstRow[target], head[target]);
            for (int s = target, following; s != None; s = following)
            {
                int j = reached[s], last = lastRow[s];
                int* list = positions + lists[j] - firstRow[s];
                for (int i = j; i <= last; i++)
                    list[i] = where[rows[i]];
                if (pacer.MustStop(8 + last - j))
                    return false;
                while (j <= last && node[rows[j]] == target)
                    j++;
                following = next[s];
                if (j <= last)
                    (reached[s], next[s], head[node[rows[j]]]) = (j, head[node[rows[j]]], s);
            }
        }

        return true;
    }
}
