using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>Checks, at the oracle's point, that a constraint that may not be pure states the conditions that were solved.</summary>
/// <remarks>
/// Readers skip, repeat and reorder data, so a call such as <c>Dequeue</c> can give them other numbers than it gives the member.
/// The member's own true or false cannot show that where a condition binds. So a copy of it reports the piece of each comparison,
/// in whatever order. Each solved piece must be among those, and each other comparison that matters must hold.
/// </remarks>
internal sealed class ConditionMatch(ObjectiveModel model)
{
    /// <summary>Rows of a member with <c>Over</c>, at most. A state that outlives a row shows when the data is read again.</summary>
    private const int MaxSample = 64;

    private Piece[] _solved = [];
    private double[] _lows = [];
    private double[] _highs = [];
    private double[] _traced = [];
    private int _solvedCount;
    private int _tracedCount;

    /// <summary>False outside a domain or on its edge, where plain C# and a kernel need not agree.</summary>
    private bool _isComparable;

    private DeclaredOracle Oracle => model.Oracle;

    /// <summary>The variables must already hold the oracle's point.</summary>
    public void Run(object owner)
    {
        Part[] parts = Oracle.Parts;
        for (int first = 0, end; first < parts.Length; first = end)
        {
            Part part = parts[first];
            end = first + 1;
            if (!part.Has(PartTraits.Traced))
                continue;
            end = EndOfMember(first);
            int rows = part.Has(PartTraits.Over) ? part.MemberRows : 1;
            int sample = Math.Min(rows, MaxSample);
            for (int s = 0; s < sample; s++)
                Check(owner, first, end, RowCursor.SampledRow(s, sample, rows));
        }
    }

    /// <summary>Takes the piece of a comparison from the member, and returns whether it is one of those solved.</summary>
    public bool Take(double piece)
    {
        _isComparable &= piece < double.PositiveInfinity;
        Arrays.Grow(ref _traced, _tracedCount + 1);
        _traced[_tracedCount++] = piece;
        int starting = CountAtMost(_lows.AsSpan(0, _solvedCount), piece);
        return starting > 0 && piece <= _highs[starting - 1];
    }

    private static int CountAtMost(ReadOnlySpan<double> sorted, double value)
    {
        (int low, int high) = (0, sorted.Length);
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = sorted[middle] <= value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The first of a looped part's rows that belongs to a row of the member, or to a later one.</summary>
    private static int FirstRowOf(Part part, int memberRow)
    {
        (int low, int high) = (0, part.Rows.Count);
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = part.ConditionOf(middle).Row < memberRow ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>A long list of conditions is several terms of one name. Overloads share a name too, but all save one have rows.</summary>
    private int EndOfMember(int first)
    {
        Part[] parts = Oracle.Parts;
        bool IsAlike(Part other) => other.Term == parts[first].Term
            || (other.Term.Name == parts[first].Term.Name && !other.Has(PartTraits.Over) && !parts[first].Has(PartTraits.Over));
        int end = first + 1;
        while (end < parts.Length && IsAlike(parts[end]))
            end++;
        return end;
    }

    private void Check(object owner, int first, int end, int memberRow)
    {
        (_solvedCount, _tracedCount, _isComparable) = (0, 0, true);
        foreach (Part part in Oracle.Parts.AsSpan(first..end))
            Collect(part, memberRow);
        if (!_isComparable)
            return;
        SortSolved();
        bool holds = Trace(owner, first, memberRow);
        if (!_isComparable || (holds && AreAllSolvedTraced()))
            return;
        Part member = Oracle.Parts[first];
        string problem = $"run as plain C#, the member compares other numbers than the solve read. {MemberCheck.DataRule}";
        throw new ObjectiveDataException(member.Term.Name, member.Has(PartTraits.Over) ? memberRow : null, null, problem);
    }

    private void Collect(Part part, int memberRow)
    {
        (int first, int end) = part.Has(PartTraits.Over)
            ? (FirstRowOf(part, memberRow), FirstRowOf(part, memberRow + 1))
            : (0, part.Rows.Count);
        for (int row = first; row < end; row++)
        {
            double value = Oracle.Runner.Track(part, row).Value;
            double rounding = new RowRounding(Oracle).Of(part, row);
            _isComparable &= value < double.PositiveInfinity && !double.IsNaN(rounding);
            if (!double.IsFinite(value))
                continue;

            // A condition that is switched off is a constant, and the member may not compare it at all.
            RowShape shape = Oracle.Runner.Describe(part, row);
            bool isConstant = !shape.Piece.HasUnknowns && shape.Nodes.IsEmpty;
            Arrays.Grow(ref _solved, _solvedCount + 1);
            _solved[_solvedCount++] = new Piece(value - rounding, value + rounding, IsRequired: !isConstant);
        }
    }

    /// <summary>Sorts the intervals by their lower ends, and gives each the highest upper end so far.</summary>
    private void SortSolved()
    {
        Span<double> lows = Arrays.Reserve(ref _lows, _solvedCount);
        Span<double> highs = Arrays.Reserve(ref _highs, _solvedCount);
        for (int k = 0; k < lows.Length; k++)
            (lows[k], highs[k]) = (_solved[k].Low, _solved[k].High);
        lows.Sort(highs);
        for (int k = 1; k < highs.Length; k++)
            highs[k] = Math.Max(highs[k], highs[k - 1]);
    }

    /// <summary>The member's data may solve another objective, whose own check then runs inside this one.</summary>
    private bool Trace(object owner, int part, int memberRow)
    {
        ConditionMatch? outer = ConditionTrace.Match;
        ConditionTrace.Match = this;
        try
        {
            return model.MemberTrace(owner, part, memberRow);
        }
        finally
        {
            ConditionTrace.Match = outer;
        }
    }

    private bool AreAllSolvedTraced()
    {
        Span<double> traced = _traced.AsSpan(0, _tracedCount);
        traced.Sort();
        foreach (Piece piece in _solved.AsSpan(0, _solvedCount))
        {
            int below = CountAtMost(traced, piece.High);
            if (piece.IsRequired && (below == 0 || traced[below - 1] < piece.Low))
                return false;
        }

        return true;
    }

    /// <summary>The interval in which the member's value of a solved piece must lie.</summary>
    private readonly record struct Piece(double Low, double High, bool IsRequired);
}
