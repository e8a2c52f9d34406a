using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Kernels;

/// <summary>Checks that, at the oracle's point, the kernels agree with the user's own members on a sample of rows.</summary>
/// <param name="model">The objective's model.</param>
/// <param name="owner">The objective, whose variables must already hold the point.</param>
internal readonly struct MemberCheck(ObjectiveModel model, object owner)
{
    /// <summary>The share of a piece's magnitude by which the two may differ. They add the same numbers in different orders.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>Rows of one part, at most.</summary>
    private const int MaxSample = 64;

    /// <summary>Rows of a looped constraint, each of which may run all of the member's loops.</summary>
    private const int LoopedSample = 2;

    /// <summary>From this many rows on, running a looped member as plain C# would take a good share of the solve's time.</summary>
    private const int LongLoop = 4096;

    /// <summary>The size of an exponent at which plain C# is close to overflow, or to losing digits in underflow.</summary>
    private const double ExponentRange = 600;

    /// <summary>The size below which a square underflows.</summary>
    private const double LeastRoot = 1e-150;

    private DeclaredOracle Oracle => model.Oracle;

    public void Run()
    {
        int number = 0;
        foreach (Term term in Oracle.Members)
        {
            if (term.Kind != TermKind.Constraint && Array.Exists(term.Parts, static part => part.Has(PartTraits.Looped)))
            {
                if (!IsLongAndUnchanged(term, number))
                    CheckWholeTerm(term, model.MemberPiece(owner, number, 0));
                number += term.Parts.Length;
                continue;
            }

            foreach (Part part in term.Parts)
                CheckSample(part, number++);
        }
    }

    private static bool HasNodes(Form form) => form.Keys.IndexOfAnyInRange(int.MinValue, Form.ConstantKey - 1) >= 0;

    private static bool IsCurved(Part part) => !part.Has(PartTraits.PiecewiseLinear);

    /// <summary>Plain C# gives NaN, or the wrong branch of a quotient or a power, where a kernel gives a limit, an infinity, or zero times either.</summary>
    private static bool MayDiffer(double plain, double value, bool curved) => curved && !(double.IsFinite(plain) && double.IsFinite(value));

    private static ObjectiveDataException Disagreement(Term term, int? row, double? value, FormattableString finding) => new(
        term.Name,
        row,
        value,
        FormattableString.Invariant(finding) + ". Data must not change during a solve, differ from one read to the next, or share an array with a variable.");

    private void CheckSample(Part part, int number)
    {
        int rows = part.Rows.Count;
        bool looped = part.Has(PartTraits.Looped);
        int count = Math.Min(rows, looped ? LoopedSample : Math.Min(MaxSample, 8 + (rows / 64)));
        for (int s = 0; s < count; s++)
        {
            int row = s == 0 ? 0 : s == count - 1 ? rows - 1 : Scatter.Row(s, count, rows);
            double plain = model.MemberPiece(owner, number, looped ? part.ConditionOf(row).Row : row);
            if (part.Term.Kind == TermKind.Constraint)
            {
                CheckConstraint(part, row, holds: plain != 0);
                continue;
            }

            double value = Oracle.Runner.Track(part, row).Value;
            if (!MayDiffer(plain, value, IsCurved(part)) && Exceeds(part, row, Math.Abs(value - plain)))
                throw Disagreement(part.Term, row, plain, value);
        }
    }

    /// <summary>Whether a term has a long loop, and a sample of its data reads the same now that the variables hold the solution.</summary>
    private bool IsLongAndUnchanged(Term term, int first)
    {
        // A matrix would get a new number.
        if (Oracle.Point.Matrices.Count > 0 || !Array.Exists(term.Parts, static part => part.Rows.Count >= LongLoop))
            return false;
        for (int k = 0; k < term.Parts.Length; k++)
        {
            Part part = term.Parts[k];
            if ((part.Has(PartTraits.Looped) && !part.Has(PartTraits.Skippable)) || !model.ReadsTheSame(owner, first + k, 1 + (part.Rows.Count / MaxSample)))
                return false;
        }

        return true;
    }

    /// <summary>The rows of a looped term are not the member's, so only their total can be compared.</summary>
    private void CheckWholeTerm(Term term, double plain)
    {
        double value = Oracle.ValueOf(term);
        double difference = Math.Abs(value - plain);
        if (difference <= Tolerance * Math.Abs(value) || MayDiffer(plain, value, Array.Exists(term.Parts, IsCurved)))
            return;
        foreach (Part part in term.Parts)
        {
            for (int row = 0; row < part.Rows.Count && difference > 0; row++)
                difference -= Math.Max(OwnRounding(part, row), OperandRounding(part, row));
        }

        if (!(difference <= 0))
            throw Disagreement(term, null, plain, value);
    }

    private ObjectiveDataException Disagreement(Term term, int? row, double plain, double value)
    {
        double sign = Oracle.Maximizes ? -1 : 1;
        return Disagreement(term, row, sign * plain, $"the member gives {sign * plain} at the solution, but the data that the solve read gives {sign * value}");
    }

    /// <summary>Whether a difference is more than rounding.</summary>
    private bool Exceeds(Part part, int row, double difference) => !(difference <= OwnRounding(part, row) || difference <= OperandRounding(part, row));

    private double OwnRounding(Part part, int row) => ((Tolerance + part.DataError) * Oracle.Runner.Track(part, row).Magnitude) + 1e-300;

    /// <summary>Rounding may have taken the member to the other side of a kink, and its plain exponentials out of range.</summary>
    private double OperandRounding(Part part, int row)
    {
        RowShape shape = Oracle.Runner.Describe(part, row);
        shape.Weigh();
        double magnitude = 0;
        foreach (ShapeNode node in shape.Nodes)
        {
            for (int operand = 0; operand < node.OperandCount; operand++)
            {
                Form form = shape.Operands[node.FirstOperand + operand];
                double size = form.Magnitude(Oracle.Point.Padded);
                if (node.Kind is NodeKind.LogSumExp or NodeKind.Softplus && (size > ExponentRange || HasNodes(form)))
                    return double.PositiveInfinity;
                magnitude += node.Weight * node.Steepness * size;
            }
        }

        return (1e-3 * Tolerance * magnitude) + (IsCurved(part) ? LeastRoot : 0);
    }

    /// <summary>The member compares exactly, so only a clear violation, or clear room in every condition, can contradict it.</summary>
    private void CheckConstraint(Part part, int row, bool holds)
    {
        int usersRow = part.Has(PartTraits.Looped) ? part.ConditionOf(row).Row : row;
        if (holds)
        {
            double piece = Oracle.Runner.Track(part, row).Value;
            double missed = part.Has(PartTraits.Equality) ? Math.Abs(piece) : piece;
            if (!MayDiffer(0, missed, IsCurved(part)) && Exceeds(part, row, missed))
                throw Disagreement(part.Term, usersRow, missed, $"the member is true at the solution, but the data that the solve read misses it by {missed}");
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

    /// <summary>Whether the member must find a condition true. On the edge of a domain, or under a zero weight, it may compare a NaN instead.</summary>
    private bool HasRoom(Part part, int row)
    {
        if (part.Has(PartTraits.Equality) || !Exceeds(part, row, -Oracle.Runner.Track(part, row).Value))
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
