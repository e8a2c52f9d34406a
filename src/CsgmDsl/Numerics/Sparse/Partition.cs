using System.Runtime.CompilerServices;
using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>
/// Sorts the columns into three kinds, and reorders them so without changing the fill. Scalar columns, the short ones at the foot of the
/// tree, come first. Then come batches: siblings whose patterns fill much of their parent's. Last come the supernodes in postorder,
/// amalgamated (Ashcraft and Grimes, 1989) where <see cref="ColumnCosts"/> says that it pays.
/// </summary>
internal sealed unsafe class Partition
{
    /// <summary>The work space for each vertex, in integers.</summary>
    public const int Columns = 5;

    private const int None = EliminationTree.None;

    /// <summary>A subtree with no longer column than this is scalar without more thought.</summary>
    private const int ShortCount = 4;

    /// <summary>The longest scalar column. Its map of updates grows with the square, so a large matrix has a lower limit.</summary>
    private const int MaxScalarCount = 24;
    private const int MaxScalarCountWhenLarge = 12;
    private const int LargeSize = 1 << 15;

    /// <summary>A factorisation of fewer flops is all scalar, and never has the dense kernels compiled.</summary>
    private const int AllScalarFlops = 20_000;

    /// <summary>The least share of its parent's column that a column of a batch fills.</summary>
    private const float BatchDensity = 0.3f;
    private const int MinBatchWidth = 4;
    private const int MinBatchFlops = 1500;

    private Group[] _groups = [];
    private Kind* _kinds;

    /// <summary>For each vertex, how many of its children form a batch.</summary>
    private int* _batched;
    private int* _groupOf;
    private int* _nextInGroup;
    private int* _firstChild;
    private int _maxScalarCount;

    private enum Kind
    {
        Scalar,
        Batched,
        Grouped,
    }

    /// <summary>The position at which the scalar columns end.</summary>
    public int ScalarEnd { get; private set; }

    /// <summary>The position at which the batches end.</summary>
    public int BatchEnd { get; private set; }

    public long BytesHeld => (long)_groups.Length * sizeof(Group);

    /// <summary>
    /// Writes the final order. The tree's own order is then overwritten: at the position where a supernode starts, it holds the width.
    /// False if interrupted.
    /// </summary>
    public bool Split(in EliminationTree tree, int* order, Pacer pacer)
    {
        int n = ScalarEnd = BatchEnd = tree.Size;
        if (tree.LargestCount <= ShortCount || tree.Flops < AllScalarFlops)
        {
            new Span<int>(tree.Order, n).CopyTo(new Span<int>(order, n));
            return true;
        }

        _maxScalarCount = n < LargeSize ? MaxScalarCount : MaxScalarCountWhenLarge;
        _kinds = (Kind*)tree.Rest;
        _batched = tree.Rest + n;
        _groupOf = _batched + n;
        _nextInGroup = _groupOf + n;
        _firstChild = _nextInGroup + n;
        return FindBatches(tree, pacer) && FormGroups(tree, pacer) && Place(tree, order, pacer);
    }

    [MethodImpl(Jit.Hot)]
    private bool FindBatches(in EliminationTree tree, Pacer pacer)
    {
        // The longest column among a vertex's descendants, and the flops of its children that could form a batch.
        int* longest = _groupOf, count = tree.Count;
        float* flops = (float*)_nextInGroup;
        for (int* array = _batched; array < _firstChild; array += tree.Size)
            new Span<int>(array, tree.Size).Clear();
        for (int k = 0; k < tree.Size && !pacer.MustStop(8); k++)
        {
            int v = tree.Order[k], parent = tree.Parent[v];
            if (_batched[v] >= MinBatchWidth && flops[v] >= MinBatchFlops)
                longest[v] = int.MaxValue;
            else
                _batched[v] = 0;
            _kinds[v] = Math.Max(longest[v], count[v]) <= ShortCount ? Kind.Scalar : Kind.Grouped;
            if (parent == None)
                continue;
            longest[parent] = Math.Max(longest[parent], Math.Max(longest[v], count[v]));
            if (count[v] > ShortCount && longest[v] <= _maxScalarCount && count[v] >= BatchDensity * (count[parent] + 1))
            {
                _kinds[v] = Kind.Batched;
                _batched[parent]++;
                flops[parent] += (float)count[v] * count[v];
            }
        }

        for (int k = tree.Size - 1; k >= 0 && !pacer.MustStop(8); k--)
        {
            int v = tree.Order[k], parent = tree.Parent[v];
            if (parent != None && _kinds[parent] != Kind.Grouped)
                _kinds[v] = Kind.Scalar;
            else if (_kinds[v] == Kind.Batched && _batched[parent] == 0)
                _kinds[v] = Kind.Grouped;
            _groupOf[v] = _firstChild[v] = None;
        }

        return !pacer.Stopped;
    }

    /// <summary>Chains each column to its parent where the two have one pattern.</summary>
    [MethodImpl(Jit.Hot)]
    private bool FormGroups(in EliminationTree tree, Pacer pacer)
    {
        for (int k = 0, groups = 0; k < tree.Size && !pacer.MustStop(16); k++)
        {
            int v = tree.Order[k], parent = tree.Parent[v];
            if (_kinds[v] != Kind.Grouped)
                continue;
            if (_groupOf[v] == None)
            {
                Arrays.Grow(ref _groups, groups + 1);
                _groups[_groupOf[v] = groups++] = new Group { First = v, IsScalar = tree.Count[v] <= _maxScalarCount };
            }

            ref Group group = ref _groups[_groupOf[v]];
            group.Width++;
            group.Cost += ColumnCosts.OfScalar(tree.Count[v]);
            group.HasBatch |= _batched[v] > 0;
            group.IsScalar &= !group.HasBatch;
            for (int child = _firstChild[v]; child != None; child = _groups[child].Sibling)
                group.IsScalar &= _groups[child].IsScalar;
            if (parent != None && tree.Count[v] == tree.Count[parent] + 1 && _groupOf[parent] == None)
            {
                (_groupOf[parent], _nextInGroup[v]) = (_groupOf[v], parent);
                continue;
            }

            (group.Last, group.Below, _nextInGroup[v]) = (v, tree.Count[v], None);
            Amalgamate(ref group, tree.Count);
            if (parent != None)
                (group.Sibling, _firstChild[parent]) = (_firstChild[parent], _groupOf[v]);
        }

        return !pacer.Stopped;
    }

    /// <summary>
    /// Merges each child into the group where that pays. Failing that, a child that has the whole pattern of its parent's column may
    /// merge with a sibling that has too, such as the rows of two cones over the same dense data.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Amalgamate(ref Group group, int* count)
    {
        float cost = ColumnCosts.OfSupernode(group.Width, group.Below);
        group.IsScalar &= group.Cost < cost;
        group.Cost = group.IsScalar ? group.Cost : cost;
        for (int v = group.First; v != None; v = _nextInGroup[v])
        {
            // Children are listed latest first, so a merged group still ends with its latest column.
            for (int index = _firstChild[v], sibling = None; index != None; index = _groups[index].Sibling)
            {
                ref Group child = ref _groups[index];
                if (TryMerge(ref child, ref group) || child.Below != count[v] + 1)
                    continue;
                if (sibling != None && GainsFromWidening(_groups[sibling], child.Width) && TryMerge(ref child, ref _groups[sibling]))
                    group.IsScalar = false;
                else
                    sibling = index;
            }

            for (int index = _firstChild[v]; index != None; index = _groups[index].Sibling)
            {
                ref Group child = ref _groups[index];
                group.Descendants += child.Last == None || child.IsScalar ? 0 : child.Width + child.Descendants;
            }
        }
    }

    /// <summary>Whether each column would cost less. Siblings add zeros to the diagonal block, so past some width a new group is better.</summary>
    [MethodImpl(Jit.Inline)]
    private static bool GainsFromWidening(in Group group, int more) =>
        ColumnCosts.OfSupernode(group.Width + more, group.Below) * group.Width < group.Cost * (group.Width + more);

    /// <summary>The columns that join go first, so the patterns of the others, which their batches share, do not grow.</summary>
    [MethodImpl(Jit.Inline)]
    private bool TryMerge(ref Group joining, ref Group group)
    {
        float cost = ColumnCosts.OfSupernode(group.Width + joining.Width, group.Below);
        if (joining.HasBatch || cost >= group.Cost + joining.Cost)
            return false;
        (_nextInGroup[joining.Last], group.First) = (group.First, joining.First);
        (group.Width, group.Cost, group.IsScalar) = (group.Width + joining.Width, cost, false);
        group.Descendants += joining.Descendants;
        joining.Last = None;
        return true;
    }

    [MethodImpl(Jit.Hot)]
    private bool Place(in EliminationTree tree, int* order, Pacer pacer)
    {
        // From the roots down, each supernode takes the end of the range that is left to its parent's descendants.
        int* widths = tree.Order, supernode = _groupOf;
        int rootEnd = tree.Size, scalars = 0, batched = 0;
        for (int k = tree.Size - 1; k >= 0 && !pacer.MustStop(8); k--)
        {
            int v = tree.Order[k], parent = tree.Parent[v];
            if (_kinds[v] != Kind.Grouped || _groups[supernode[v]].Last != v)
                continue;
            ref Group group = ref _groups[supernode[v]];
            int position = 0;
            if (!group.IsScalar)
            {
                ref int end = ref parent == None ? ref rootEnd : ref _groups[supernode[parent]].Start;
                group.Start = position = end - group.Width;
                end -= group.Width + group.Descendants;
            }

            for (int member = group.First, index = supernode[v]; member != None; member = _nextInGroup[member])
            {
                supernode[member] = index;
                if (group.IsScalar)
                    _kinds[member] = Kind.Scalar;
                else
                    order[position++] = member;
            }
        }

        BatchEnd = rootEnd;
        for (int k = rootEnd; k < tree.Size && !pacer.Stopped; k++)
            (_batched[order[k]], batched) = (batched, batched + _batched[order[k]]);
        ScalarEnd = rootEnd - batched;
        for (int k = 0; k < tree.Size && !pacer.MustStop(4); k++)
        {
            int v = tree.Order[k];
            if (_kinds[v] != Kind.Grouped)
                order[_kinds[v] == Kind.Scalar ? scalars++ : ScalarEnd + _batched[tree.Parent[v]]++] = v;
        }

        for (int k = rootEnd; k < tree.Size && !pacer.Stopped; k += widths[k])
            widths[k] = _groups[supernode[order[k]]].Width;
        return !pacer.Stopped;
    }

    /// <summary>Columns that will be one supernode, or else all scalar.</summary>
    private struct Group
    {
        public int First;

        /// <summary>The column nearest to the root, or <see cref="None"/> once the group has been merged into its parent.</summary>
        public int Last;
        public int Width;
        public int Below;
        public int Sibling;

        /// <summary>The columns of the supernodes under it.</summary>
        public int Descendants;

        /// <summary>The first position taken so far by it and its descendants.</summary>
        public int Start;
        public float Cost;
        public bool IsScalar;
        public bool HasBatch;
    }
}
