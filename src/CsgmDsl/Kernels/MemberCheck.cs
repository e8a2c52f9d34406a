using CsgmDsl.CompilerServices;

namespace CsgmDsl.Kernels;

/// <summary>Checks that, at the oracle's point, the kernels agree with the user's own members on a sample of rows.</summary>
/// <param name="model">The objective's model.</param>
/// <param name="owner">The objective, whose variables must already hold the point.</param>
internal readonly struct MemberCheck(ObjectiveModel model, object owner)
{
    public const string DataRule = "Data must not change during a solve, read a variable under another name, or differ from one read "
        + "to the next, as Dequeue, ReadLine and Random do. Read such values once, into fields or arrays, before solving.";

    /// <summary>Rows of one part, at most.</summary>
    private const int MaxSample = 64;

    /// <summary>Rows of a looped part, which may each run all its loops, or of a pure one, whose data has been compared.</summary>
    private const int SmallSample = 2;

    /// <summary>From this many rows on, running a looped member as plain C# would take a good share of the solve's time.</summary>
    private const int LongLoop = 4096;

    private DeclaredOracle Oracle => model.Oracle;

    private RowRounding Rounding => new(Oracle);

    public void Run() => Run(onlyImpureTerms: false);

    public void RunOnImpureTerms() => Run(onlyImpureTerms: true);

    private static bool IsCurved(Part part) => !part.Has(PartTraits.PiecewiseLinear);

    /// <summary>
    /// Plain C# gives NaN, or the wrong branch of a quotient or a power, where a kernel gives a limit, an infinity, or zero times either.
    /// </summary>
    private static bool MayDiffer(double plain, double value, bool curved) => curved && !(double.IsFinite(plain) && double.IsFinite(value));

    private static ObjectiveDataException Disagreement(Term term, int? row, double? value, FormattableString finding) =>
        new(term.Name, row, value, $"{FormattableString.Invariant(finding)}. {DataRule}");

    private void Run(bool onlyImpureTerms)
    {
        int first = 0;
        foreach (Term term in Oracle.Members)
        {
            if (!onlyImpureTerms || (term.Kind != TermKind.Constraint && !term.Parts[0].Has(PartTraits.Pure)))
                Check(term, first);
            first += term.Parts.Length;
        }
    }

    private void Check(Term term, int first)
    {
        if (term.Kind == TermKind.Constraint || !Array.Exists(term.Parts, static part => part.Has(PartTraits.Looped)))
        {
            for (int k = 0; k < term.Parts.Length; k++)
                CheckSample(term.Parts[k], first + k);
        }
        else if (!IsLongAndPure(term, first))
        {
            CheckWholeTerm(term, model.MemberPiece(owner, first, 0));
        }
    }

    private void CheckSample(Part part, int number)
    {
        int rows = part.Rows.Count;
        bool looped = part.Has(PartTraits.Looped);
        int count = Math.Min(rows, looped || part.Has(PartTraits.Pure) ? SmallSample : Math.Min(MaxSample, 8 + (rows / 64)));
        for (int s = 0; s < count; s++)
        {
            int row = RowCursor.SampledRow(s, count, rows);
            double plain = model.MemberPiece(owner, number, looped ? part.ConditionOf(row).Row : row);
            if (part.Term.Kind == TermKind.Constraint)
            {
                CheckConstraint(part, row, holds: plain != 0);
                continue;
            }

            double value = Oracle.Runner.Track(part, row).Value;
            if (!MayDiffer(plain, value, IsCurved(part)) && Rounding.IsExceededBy(Math.Abs(value - plain), part, row))
                throw Disagreement(part.Term, row, plain, value);
        }
    }

    /// <summary>Whether a term has a long loop, and is known or seen not to change its data as it goes.</summary>
    private bool IsLongAndPure(Term term, int first)
    {
        if (!Array.Exists(term.Parts, static part => part.Rows.Count >= LongLoop))
            return false;
        for (int k = 0; k < term.Parts.Length; k++)
        {
            Part part = term.Parts[k];
            if (part.Has(PartTraits.Pure) || part.SurvivesSkipping || !part.Has(PartTraits.Looped))
                continue;
            if (!part.Has(PartTraits.Skippable) || model.Reread(owner, first + k, MaxSample, takesRowsAgain: true) is not null)
                return false;
        }

        return true;
    }

    /// <summary>The rows of a looped term are not the member's, so only their total can be compared.</summary>
    private void CheckWholeTerm(Term term, double plain)
    {
        double value = Oracle.ValueOf(term);
        double difference = Math.Abs(value - plain);
        if (difference <= RowRounding.Tolerance * Math.Abs(value) || MayDiffer(plain, value, Array.Exists(term.Parts, IsCurved)))
            return;
        foreach (Part part in term.Parts)
        {
            for (int row = 0; row < part.Rows.Count && difference > 0; row++)
                difference -= Rounding.Of(part, row);
        }

        if (!(difference <= 0))
            throw Disagreement(term, null, plain, value);
    }

    private ObjectiveDataException Disagreement(Term term, int? row, double plain, double value)
    {
        double sign = Oracle.Maximizes ? -1 : 1;
        FormattableString finding =
            $"run as plain C#, the member gives {sign * plain}, but the data that the solve read gives {sign * value}";
        return Disagreement(term, row, sign * plain, finding);
    }

    /// <summary>The member compares exactly, so only a clear violation, or clear room in every condition, can contradict it.</summary>
    private void CheckConstraint(Part part, int row, bool holds)
    {
        int usersRow = part.Has(PartTraits.Looped) ? part.ConditionOf(row).Row : row;
        if (holds)
        {
            double piece = Oracle.Runner.Track(part, row).Value;
            double missed = part.Has(PartTraits.Equality) ? Math.Abs(piece) : piece;
            if (!MayDiffer(0, missed, IsCurved(part)) && Rounding.IsExceededBy(missed, part, row))
            {
                throw Disagreement(
                    part.Term,
                    usersRow,
                    missed,
                    $"the member is true at the solution, but the data that the solve read misses it by {missed}");
            }

            return;
        }

        foreach (Part condition in part.Term.Parts)
        {
            (int first, int end) = part.Has(PartTraits.Looped) ? (0, condition.Rows.Count) : (row, row + 1);
            for (int other = first; other < end; other++)
            {
                if (other >= condition.Rows.Count || !HasRoom(condition, other))
                    return;
            }
        }

        throw Disagreement(part.Term, usersRow, null, $"the member is false at the solution, but the data that the solve read meets it");
    }

    /// <summary>
    /// Whether the member must find a condition true. On the edge of a domain, or under a zero weight, it may compare a NaN instead.
    /// </summary>
    private bool HasRoom(Part part, int row)
    {
        if (part.Has(PartTraits.Equality) || !Rounding.IsExceededBy(-Oracle.Runner.Track(part, row).Value, part, row))
            return false;
        RowShape shape = Oracle.Runner.Describe(part, row);
        shape.Weigh();
        foreach (ShapeNode node in shape.Nodes)
        {
            if (node.HasDomain || node.Kind == NodeKind.RootQuadForm || (node.IsCurved && node.Weight == 0))
                return false;
        }

        // A condition that is switched off shows no atoms, but the member still evaluates them.
        return !IsCurved(part) || shape.Nodes.Length > 0;
    }
}
