using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Oracles;

namespace CsgmDsl.Vertices;

/// <summary>The rows of one part that the finish works on. The rest are folded: they are taken to stay on their side, or not to matter.</summary>
internal sealed class KeptRows
{
    private const int Chunk = 1024;

    private readonly double[] _here = new double[Chunk];
    private readonly double[] _there = new double[Chunk];
    private Ranked[] _candidates = [];
    private int[] _rows = [];
    private ulong[] _isKept = [];
    private int _candidateCount;
    private int _count;
    private int _quota;
    private double _cutoff;

    public Part Part { get; private set; } = null!;

    public bool IsFolded => _count < Part.Rows.Count;

    public ReadOnlySpan<int> Rows => _rows.AsSpan(0, _count);

    /// <summary>Starts with no rows kept, or with all if folding would save little.</summary>
    /// <param name="part">The part.</param>
    /// <param name="quota">How many rows to add at a time.</param>
    public void Reset(Part part, int quota)
    {
        (Part, _quota, _count) = (part, quota, 0);
        Arrays.Grow(ref _rows, Math.Min(part.Rows.Count, Arrays.Headroom));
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

    /// <summary>Keeps the rows that are nearest to their kink at <paramref name="x"/>, or the largest of a maximum or a constraint.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddNearest(DeclaredOracle oracle, ReadOnlySpan<double> x)
    {
        if (!IsFolded)
            return;
        BeginRanking();
        oracle.Point.Set(x);
        bool sum = Part.Term.Kind == TermKind.Sum;
        for (int first = 0; first < Part.Rows.Count; first += Chunk)
        {
            int count = Math.Min(Chunk, Part.Rows.Count - first);
            oracle.Runner.Scan(Part, first, first + count, _here);
            ReadOnlySpan<double> here = _here.AsSpan(0, count);
            for (int i = 0; i < here.Length; i++)
            {
                double key = sum ? Math.Abs(here[i]) : -here[i];
                if (key < _cutoff)
                    Consider(key, first + i);
            }
        }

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
            for (int i = 0; i < count; i++)
            {
                // The share of the way at which the row reaches its kink. One that is only approached ranks after those passed.
                double share = _here[i] / (_here[i] - _there[i]);
                if (Math.Abs(share) < _cutoff && (share >= 0 || _here[i] == 0))
                    Consider(share, first + i);
            }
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
        (_candidateCount, _cutoff) = (0, double.PositiveInfinity);
    }

    [MethodImpl(Jit.Inline)]
    private void Consider(double key, int row)
    {
        if ((_isKept[row >> 6] & (1UL << row)) != 0)
            return;
        _candidates[_candidateCount++] = new Ranked(key, 1, row);
        if (_candidateCount == 2 * _quota)
            Prune();
    }

    private void Prune()
    {
        if (_candidateCount <= _quota)
            return;
        _cutoff = _candidates[Selection.Quantile(_candidates.AsSpan(0, _candidateCount), _quota)].Key;
        _candidateCount = _quota;
    }

    private void KeepCandidates()
    {
        Prune();
        Arrays.Grow(ref _rows, _count + _candidateCount);
        foreach (Ranked candidate in _candidates.AsSpan(0, _candidateCount))
        {
            _isKept[candidate.Row >> 6] |= 1UL << candidate.Row;
            _rows[_count++] = candidate.Row;
        }
    }
}
