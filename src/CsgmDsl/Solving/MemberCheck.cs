using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>The last net: at the final point, the kernels must agree with the user's own members on a sample of rows.</summary>
internal static class MemberCheck
{
    /// <summary>The share of a piece's magnitude by which the two may differ. They add the same numbers in different orders.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>Rows of one part, at most.</summary>
    private const int MaxSample = 64;

    /// <summary>The variables must already hold <paramref name="x"/>.</summary>
    public static void Run(ObjectiveModel model, object owner, ReadOnlySpan<double> x)
    {
        DeclaredOracle oracle = model.Oracle;
        oracle.Point.Set(x);
        int index = 0;
        foreach (Term term in oracle.Members)
        {
            foreach (Part part in term.Parts)
            {
                int rows = part.Rows.Count;
                int count = Math.Min(rows, Math.Min(MaxSample, 8 + (rows / 64)));
                for (int s = 0; s < count; s++)
                {
                    int row = s == 0 ? 0 : s == count - 1 ? rows - 1 : Scatter.Row(s, count, rows);
                    double plain = model.MemberPiece(owner, index, row);
                    if (term.Kind == TermKind.Constraint)
                        CheckConstraint(oracle, part, row, holds: plain != 0);
                    else
                        CheckPiece(oracle, part, row, plain);
                }

                index++;
            }
        }
    }

    private static void CheckPiece(DeclaredOracle oracle, Part part, int row, double plain)
    {
        RoundingLane piece = oracle.Runner.Track(part, row);
        if (Exceeds(oracle, part, row, Math.Abs(piece.Value - plain), piece))
            throw Disagreement(part.Term, row, plain, $"the member gives {plain} at the solution, but the data that the solve read gives {piece.Value}");
    }

    /// <summary>Whether a difference is more than rounding, which in the member may have taken the other side of a kink.</summary>
    private static bool Exceeds(DeclaredOracle oracle, Part part, int row, double difference, RoundingLane piece)
    {
        if (difference <= (Tolerance * piece.Magnitude) + 1e-300)
            return false;
        RowShape shape = oracle.Runner.Describe(part, row);
        shape.Weigh();
        double magnitude = 0;
        foreach (ShapeNode node in shape.Nodes)
        {
            for (int operand = 0; operand < node.OperandCount; operand++)
                magnitude += node.Weight * node.Steepness * shape.Operands[node.FirstOperand + operand].Magnitude(oracle.Point.Padded);
        }

        return !(difference <= 1e-3 * Tolerance * magnitude);
    }

    /// <summary>The member compares exactly, so only a clear violation, or clear room in every condition, can contradict it.</summary>
    private static void CheckConstraint(DeclaredOracle oracle, Part part, int row, bool holds)
    {
        if (holds)
        {
            RoundingLane piece = oracle.Runner.Track(part, row);
            double missed = part.Has(PartTraits.Equality) ? Math.Abs(piece.Value) : piece.Value;
            if (Exceeds(oracle, part, row, missed, piece))
                throw Disagreement(part.Term, row, missed, $"the member is true at the solution, but the data that the solve read misses it by {missed}");
            return;
        }

        foreach (Part condition in part.Term.Parts)
        {
            if (condition.Has(PartTraits.Equality) || condition.Rows.Count != part.Rows.Count)
                return;
            RoundingLane piece = oracle.Runner.Track(condition, row);
            if (!Exceeds(oracle, condition, row, -piece.Value, piece))
                return;
        }

        throw Disagreement(part.Term, row, null, $"the member is false at the solution, but the data that the solve read meets it");
    }

    private static ObjectiveDataException Disagreement(Term term, int row, double? value, FormattableString finding) => new(
        term.Name,
        row,
        value,
        FormattableString.Invariant(finding) + ". Data must not change during a solve, differ from one read to the next, or share an array with a variable.");
}
