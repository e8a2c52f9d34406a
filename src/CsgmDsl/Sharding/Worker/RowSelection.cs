using System.Collections;
using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Worker;

/// <summary>
/// Picks the rows of one part that a tangent cannot stand for: those near a kink, and the largest of a maximum or a constraint.
/// </summary>
internal sealed class RowSelection
{
    private const int Chunk = 1024;

    /// <summary>Kinks are sent up to this share of the way to the trial point, since the next step often goes a little further.</summary>
    private const double Lookahead = 1.5;

    private readonly DeclaredOracle _oracle;
    private readonly Part _part;
    private readonly int _quota;
    private readonly BitArray _isKnown;
    private readonly Ranked[] _candidates;
    private int _count;
    private double _cutoff = double.PositiveInfinity;
    private double _leastKnown = double.PositiveInfinity;
    private double _leastLeftOut = double.PositiveInfinity;

    private RowSelection(DeclaredOracle oracle, Part part, RowQuery query)
    {
        (_oracle, _part, _quota) = (oracle, part, query.Quota);
        _isKnown = new BitArray(part.Rows.Count);
        foreach (int row in query.Known)
            _isKnown[row] = true;
        _candidates = new Ranked[2 * Math.Min(_quota, part.Rows.Count)];
    }

    public static RowBatch Select(DeclaredOracle oracle, Part part, RowQuery query, double[] from, double[] trial)
    {
        int unknown = part.Rows.Count - query.Known.Length;
        if (query.Quota <= 0 || unknown <= 0)
            return RowBatch.Empty;
        var selection = new RowSelection(oracle, part, query);
        int[] rows = unknown <= query.Quota
            ? [.. Enumerable.Range(0, part.Rows.Count).Where(row => !selection._isKnown[row])]
            : selection.Rank(from, trial, query.Known.Length == 0);
        var layout = new RowLayout(part.Rows);
        return new RowBatch(rows, Array.ConvertAll(rows, layout.Copy), [.. part.Rows.Uniforms], IsCutShort: selection._leastLeftOut <= 1);
    }

    private int[] Rank(double[] from, double[] trial, bool isFirst)
    {
        _oracle.Point.Set(trial);
        if (Terms.IsCurvedSum(_part))
        {
            for (int row = 0; row < _part.Rows.Count; row++)
                Offer(KinkDistance.Of(_oracle, _part, row), row);
        }
        else
        {
            ScanAll(_part.Term.Kind == TermKind.Sum ? from : [], trial);
        }

        if (_count > _quota)
            Prune();
        Ranked[] chosen = _candidates[.._count];

        // Nothing is needed while the coordinator has the largest row of a maximum, or every row of a constraint that is violated.
        double needed = _part.Term.Kind == TermKind.Max ? _leastKnown
            : _part.Term.Kind == TermKind.Constraint && !isFirst ? 0
            : double.PositiveInfinity;
        return Array.Exists(chosen, candidate => candidate.Key < needed) ? [.. chosen.Select(candidate => candidate.Row).Order()] : [];
    }

    [MethodImpl(Jit.Hot)]
    private void ScanAll(double[] from, double[] trial)
    {
        (double[] here, double[] there) = (new double[Chunk], new double[Chunk]);
        (bool isSum, bool isEquality, bool isStep) = (_part.Term.Kind == TermKind.Sum, _part.Has(PartTraits.Equality), from.Length > 0);
        _cutoff = isStep ? Lookahead : _cutoff;
        for (int first = 0; first < _part.Rows.Count; first += Chunk)
        {
            int count = Math.Min(Chunk, _part.Rows.Count - first);
            if (isStep)
            {
                _oracle.Point.Set(from);
                _oracle.Runner.Scan(_part, first, first + count, here);
                _oracle.Point.Set(trial);
            }

            _oracle.Runner.Scan(_part, first, first + count, there);
            for (int k = 0; k < count; k++)
            {
                // On a step, the key is the share of the way at which the row reaches its kink.
                double key = isStep ? here[k] / (here[k] - there[k])
                    : isSum ? Math.Abs(there[k])
                    : double.IsNaN(there[k]) ? double.NegativeInfinity : isEquality ? -Math.Abs(there[k]) : -there[k];
                if ((isStep ? Math.Abs(key) : key) < _cutoff && (!isStep || key >= 0))
                    Offer(key, first + k);
            }
        }
    }

    private void Offer(double key, int row)
    {
        if (!(key < _cutoff))
            return;
        if (_isKnown[row])
        {
            _leastKnown = Math.Min(_leastKnown, key);
            return;
        }

        _candidates[_count++] = new Ranked(key, 1, row);
        if (_count == _candidates.Length)
            Prune();
    }

    private void Prune()
    {
        Span<Ranked> candidates = _candidates.AsSpan(0, _count);
        _cutoff = candidates[Selection.Quantile(candidates, _quota)].Key;
        (_count, _leastLeftOut) = (_quota, _cutoff);
    }
}
