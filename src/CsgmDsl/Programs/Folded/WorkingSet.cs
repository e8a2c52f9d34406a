using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Programs.Folded;

/// <summary>The rows of one part that a model holds. The rest are folded: they are taken to stay on their side, or not to matter.</summary>
internal sealed class WorkingSet
{
    private const int Chunk = 1024;

    /// <summary>The rank in a sample that sets the cutoff. The count under it is then right to about a fifth.</summary>
    private const int SampleRank = 25;

    private readonly double[] _here = new double[Chunk];
    private readonly double[] _there = new double[Chunk];
    private Ranked[] _candidates = [];
    private Ranked[] _sample = [];
    private int[] _rows = [];
    private ulong[] _isKept = [];
    private int _candidateCount;
    private int _count;
    private int _quota;
    private double _cutoff;

    public Part Part { get; private set; } = null!;

    public bool IsFolded => _count < Part.Rows.Count;

    public ReadOnlyMemory<int> Rows => _rows.AsMemory(0, _count);

    /// <summary>Starts with no rows kept, or with all if folding would save little.</summary>
    /// <param name="part">The part.</param>
    /// <param name="quota">How many rows to add at a time.</param>
    public void Reset(Part part, int quota)
    {
        (Part, _quota, _count) = (part, quota, 0);
        Arrays.Grow(ref _rows, Math.Min(part.Rows.Count, ConicProgram.SmallSize));
        Arrays.Reserve(ref _candidates, Math.Min(2 * part.Rows.Count, ConicProgram.SmallSize / 4));
        Arrays.Reserve(ref _sample, Math.Min(part.Rows.Count, ConicProgram.SmallSize) / 4);
        if (quota >= part.Rows.Count / 2 || part.Has(PartTraits.Equality))
            KeepAll();
        else
            Arrays.Cleared(ref _isKept, (part.Rows.Count + 63) / 64);
    }

    public void Widen(double factor)
    {
        _quota = (int)Math.Min(Part.Rows.Count, _quota * factor);
        if (_count + (long)_quota >= Part.Rows.Count)
            KeepAll();
    }

    /// <summary>
    /// Keeps the rows that are nearest to their kink at <paramref name="x"/>, or the largest of a maximum or a constraint.
    /// </summary>
    public void AddNearest(DeclaredOracle oracle, ReadOnlySpan<double> x)
    {
        if (!IsFolded)
            return;
        BeginRanking();
        oracle.Point.Set(x);
        EstimateCutoff(oracle);
        for (int first = 0; first < Part.Rows.Count; first += Chunk)
            Consider(ScanKeys(oracle, first, Math.Min(Chunk, Part.Rows.Count - first)), first);
        KeepCandidates();
    }

    /// <summary>Keeps the rows of a sum whose kinks are passed first on the way from one point to another.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddCrossed(DeclaredOracle oracle, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        if (!IsFolded)
            return;
        BeginRanking();
        for (int first = 0; first < Part.Rows.Count; first += Chunk)
        {
            int count = Math.Min(Chunk, Part.Rows.Count - first);
            oracle.Point.Set(from);
            oracle.Runner.Scan(Part, first, first + count, _here);
            oracle.Point.Set(to);
            oracle.Runner.Scan(Part, first, first + count, _there);

            // The share of the way at which each row reaches its kink. One that is only approached ranks after those passed.
            Span<Vector<double>> here = MemoryMarshal.Cast<double, Vector<double>>(_here.AsSpan(0, PartRunner.Padded(count)));
            ReadOnlySpan<Vector<double>> there = MemoryMarshal.Cast<double, Vector<double>>(_there);
            for (int k = 0; k < here.Length; k++)
            {
                Vector<double> share = here[k] / (here[k] - there[k]);
                here[k] = Vector.ConditionalSelect(Vector.LessThan(share, Vector<double>.Zero), new Vector<double>(double.NaN), share);
            }

            Consider(_here.AsSpan(0, count), first);
        }

        KeepCandidates();
    }

    private void KeepAll()
    {
        _count = Part.Rows.Count;
        Span<int> rows = Arrays.Reserve(ref _rows, _count);
        for (int row = 0; row < rows.Length; row++)
            rows[row] = row;
    }

    private void BeginRanking()
    {
        Arrays.Reserve(ref _candidates, 2 * _quota);
        (_candidateCount, _cutoff) = (0, double.MaxValue);
    }

    /// <summary>The numbers that rank some rows at the current point: the lower, the more a row matters.</summary>
    [MethodImpl(Jit.Hot)]
    private Span<double> ScanKeys(DeclaredOracle oracle, int first, int count)
    {
        oracle.Runner.Scan(Part, first, first + count, _here);
        bool sum = Part.Term.Kind == TermKind.Sum;
        foreach (ref Vector<double> keys in MemoryMarshal.Cast<double, Vector<double>>(_here.AsSpan(0, PartRunner.Padded(count))))
            keys = sum ? Vector.Abs(keys) : -keys;
        return _here.AsSpan(0, count);
    }

    /// <summary>
    /// Where a sample of blocks is cheap, takes from it the key that about a quota of rows are under, which saves ranking the rest.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void EstimateCutoff(DeclaredOracle oracle)
    {
        int allBlocks = Part.Rows.Count / LaneBuffer.Length;
        long blocks = 1 + ((long)SampleRank * allBlocks / (_quota + _count));
        if (blocks > allBlocks / 4)
            return;
        Span<Ranked> sample = Arrays.Reserve(ref _sample, (int)blocks * LaneBuffer.Length);
        for (int b = 0, filled = 0; b < blocks; b++)
        {
            foreach (double key in ScanKeys(oracle, LaneBuffer.Length * Scatter.Row(b, (int)blocks, allBlocks), LaneBuffer.Length))
                sample[filled++] = new Ranked(key, 1, 0);
        }

        double estimate = sample[Math.Min(Selection.Quantile(sample, SampleRank), sample.Length - 1)].Key;
        _cutoff = estimate < _cutoff ? estimate : _cutoff;
    }

    [MethodImpl(Jit.Hot)]
    private void Consider(ReadOnlySpan<double> keys, int firstRow)
    {
        for (int first = 0; first < keys.Length; first += Masks.Length)
        {
            ulong mask = Masks.AtMost(keys[first..], _cutoff) & ~_isKept[(firstRow + first) / Masks.Length];
            for (; mask != 0; mask &= mask - 1)
            {
                int i = first + BitOperations.TrailingZeroCount(mask);
                _candidates[_candidateCount++] = new Ranked(keys[i], 1, firstRow + i);
                if (_candidateCount == 2 * _quota)
                    Prune();
            }
        }
    }

    private void Prune()
    {
        _cutoff = Math.BitDecrement(_candidates[Selection.Quantile(_candidates.AsSpan(0, _candidateCount), _quota)].Key);
        _candidateCount = _quota;
    }

    private void KeepCandidates()
    {
        if (_candidateCount > _quota + (_quota / 2))
            Prune();
        Arrays.Grow(ref _rows, _count + _candidateCount);
        foreach (Ranked candidate in _candidates.AsSpan(0, _candidateCount))
        {
            _isKept[candidate.Row >> 6] |= 1UL << candidate.Row;
            _rows[_count++] = candidate.Row;
        }
    }
}
