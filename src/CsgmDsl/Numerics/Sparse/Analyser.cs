using CsgmDsl.Numerics.Dense;

namespace CsgmDsl.Numerics.Sparse;

/// <summary>Takes a pattern through ordering, partition and symbolic factorisation, and owns the memory of the result.</summary>
internal sealed unsafe class Analyser(int lanes, Pacer pacer)
{
    /// <summary>Nested dissection is tried if minimum degree leaves this many flops for each entry of the matrix.</summary>
    private const double DissectionFlopsPerEntry = 700;

    /// <summary>It is not tried unless the factor is this many times the size of the matrix: dense data has flops that no order removes.</summary>
    private const double DissectionFill = 3;

    /// <summary>An order with fewer flops may still have a few more entries.</summary>
    private const double EntrySlack = 1.25;

    private readonly Partition _partition = new();
    private NestedDissection? _dissection;
    private PinnedBuffer _vertices;
    private PinnedBuffer _indices;
    private PinnedBuffer _relativeIndices;

    /// <summary>Work space during the analysis, and the factor's values after it.</summary>
    private PinnedBuffer _work;
    private FactorLayout _layout;

    public Pattern Pattern { get; } = new();

    public ref readonly FactorLayout Layout => ref _layout;

    public double* Values { get; private set; }

    public long Entries { get; private set; }

    public double Flops { get; private set; }

    public long BytesHeld =>
        Pattern.BytesHeld + _partition.BytesHeld + (_dissection?.BytesHeld ?? 0) + _vertices.Bytes + _indices.Bytes + _relativeIndices.Bytes + _work.Bytes;

    /// <summary>The vertices' degrees are needed only until their positions are known.</summary>
    private int* Degrees => _layout.Position;

    public AnalysisOutcome Analyse(ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, long maxBytes)
    {
        int n = starts.Length - 1;
        long afterOrdering = EliminationTree.WorkSize(n, rows.Length) + ((long)Math.Max(Partition.Columns, SymbolicFactor.Columns) * n);
        long workSize = Math.Max(Ordering.WorkSize(n, rows.Length), afterOrdering), maxEntries = Math.Min(maxBytes, PinnedBuffer.MaxBytes) / sizeof(double);
        if ((long)n + rows.Length > maxEntries || workSize > int.MaxValue)
            return AnalysisOutcome.TooLarge;

        _layout = new FactorLayout { Size = n, Order = _vertices.Integers((2L * n) + rows.Length, pacer) };
        _layout.Position = _layout.Order + n;
        _layout.Places = _layout.Position + n;
        int* work = _work.Integers(workSize, pacer);
        var tree = new EliminationTree(n, rows.Length, work);
        if (!Pattern.Read(starts, rows, Degrees, work, pacer) || !Order(ref tree, maxEntries))
            return pacer.Stopped ? AnalysisOutcome.Interrupted : AnalysisOutcome.TooLarge;
        (Entries, Flops) = (tree.Entries, tree.Flops);
        if (!_partition.Split(tree, _layout.Order, pacer))
            return AnalysisOutcome.Interrupted;
        AnalysisOutcome outcome = new SymbolicFactor(ref _layout, tree, _partition, lanes, pacer).Build(ref _indices, ref _relativeIndices, maxBytes);
        if (outcome == AnalysisOutcome.Ready)
            Values = _work.Doubles(_layout.ValueCount, pacer);
        return pacer.Stopped ? AnalysisOutcome.Interrupted : outcome;
    }

    /// <summary>Builds the tree of the better order. False if interrupted, or if neither fits.</summary>
    private bool Order(ref EliminationTree tree, long maxEntries)
    {
        if (tree.Size <= SmallOrdering.MaxSize)
        {
            SmallOrdering.Find(Pattern, tree.Order);
            return tree.Build(Pattern, maxEntries, pacer);
        }

        if (!TryOrder(ref tree, null, maxEntries))
        {
            // No factor that fits takes more flops than one dense block of the same size.
            (_dissection ??= new()).FlopsToBeat = Math.Pow(2.0 * maxEntries, 1.5) / 3;
            return !pacer.Stopped && TryOrder(ref tree, _dissection, maxEntries);
        }

        double flops = tree.Flops;
        if (flops <= DissectionFlopsPerEntry * Pattern.Entries || tree.Entries < DissectionFill * Pattern.Entries)
            return true;
        Span<int> order = new(tree.Order, tree.Size), saved = new(_layout.Order, tree.Size);
        order.CopyTo(saved);
        (_dissection ??= new()).FlopsToBeat = flops;
        if (TryOrder(ref tree, _dissection, Math.Min(maxEntries, (long)(EntrySlack * tree.Entries))) && tree.Flops < flops)
            return true;
        saved.CopyTo(order);
        return !pacer.Stopped && tree.Build(Pattern, maxEntries, pacer);
    }

    private bool TryOrder(ref EliminationTree tree, NestedDissection? dissection, long maxEntries) =>
        Ordering.Find(Pattern, Degrees, tree.Order, dissection, maxEntries, pacer) && tree.Build(Pattern, maxEntries, pacer);
}
