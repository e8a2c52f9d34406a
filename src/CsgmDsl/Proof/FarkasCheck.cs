using CsgmDsl.Programs;
using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>Checks a Farkas certificate of infeasibility against a program's rows.</summary>
/// <remarks>
/// With y in the dual cones, y·(Ax − b) is at most zero at every feasible point. If its least value over the bounds is positive, there is
/// none. A slope that meets no bound must cancel to rounding, so the proof is exact for coefficients that differ from the user's in their
/// last bits.
/// </remarks>
internal sealed class FarkasCheck
{
    private readonly DualBound _bound = new();

    /// <summary>Whether the last certificate rests on a bound of this variable, for more than a share of its slope's terms.</summary>
    public bool UsesBound(int variable, double share) =>
        Math.Abs(_bound.Slopes.Slope(variable)) > Math.Max(share, RoundingShare) * _bound.Slopes.Size(variable);

    /// <summary>
    /// Returns whether the multipliers prove that no point is feasible, by more than half of what the feasibility test allows at x.
    /// </summary>
    /// <param name="program">The program, whose objective plays no part.</param>
    /// <param name="x">A point within the bounds that comes near to meeting the conditions.</param>
    /// <param name="y">The multipliers. They are first moved into their cones, and to zero on rows that are not hard.</param>
    /// <param name="problem">Tells which of the user's variables are fixed.</param>
    public bool Proves(ConicProgram program, ReadOnlySpan<double> x, Span<double> y, IJudgedProblem problem)
    {
        double violation = _bound.OfViolation(program, x, y);
        double allowed = 0;
        for (int i = 0; i < y.Length && violation > 0; i++)
        {
            ReadOnlySpan<int> columns = y[i] == 0 ? [] : program.Columns(i);
            ReadOnlySpan<double> values = program.Values(i);
            Row row = program.Rows[i];
            LinearSizes sizes = default;
            sizes.AddConstant(row.OffsetSize, double.IsInteger(row.Offset));
            for (int e = 0; e < columns.Length; e++)
                sizes.Add(values[e], x[columns[e]], columns[e] < program.Dimension && problem.IsFixed(columns[e]));
            allowed += Math.Abs(y[i]) * ((RoundingShare * sizes.Terms) + Leeway(sizes.Slopes, sizes.Terms));
        }

        return violation > 0.5 * allowed;
    }
}
