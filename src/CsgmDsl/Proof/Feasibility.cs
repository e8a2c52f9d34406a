using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using static CsgmDsl.Proof.Tolerances;

namespace CsgmDsl.Proof;

/// <summary>
/// How well a point meets the conditions, from worst to best. All but the first are feasible; the others tell a method whether it can do
/// better.
/// </summary>
internal enum Grade
{
    Infeasible,

    /// <summary>Some condition needs much of its leeway, as when the conditions themselves clash in their last digits.</summary>
    Tolerable,

    /// <summary>
    /// Some condition is missed by no more than rounding, but its terms are so large that this exceeds its leeway. A clash could hide
    /// there.
    /// </summary>
    Rounded,

    /// <summary>None needs more than a small share of it.</summary>
    Close,

    /// <summary>None is missed by more than rounding.</summary>
    Exact,
}

/// <summary>The feasibility test, and the conditions' share in the upper bound.</summary>
/// <remarks>
/// A condition is met if violation ≤ error + 4ε·terms + min(1e-9·slopes, 4e-10·terms). Here error is the rounding that occurred in
/// evaluating it, terms is the sum of the sizes of its terms, and slopes that of its slopes along the variables that are not fixed.
/// </remarks>
/// <param name="constraints">The conditions.</param>
/// <param name="isFixed">Whether a variable can have only one value, and so counts as data.</param>
internal sealed class Feasibility(ConstraintSet constraints, Func<int, bool> isFixed)
{
    /// <summary>The share of its leeway within which a condition is met closely. It steers methods, and decides no claim.</summary>
    private const double CloseShare = 0.02;

    private PartRunner Runner => constraints.Oracle.Runner;

    private Point Point => constraints.Oracle.Point;

    /// <summary>The worst grade of any condition. The search ends at one that is worse than <paramref name="needed"/>.</summary>
    public Grade GradeOf(ReadOnlySpan<double> x, Grade needed = Grade.Tolerable)
    {
        ReadOnlySpan<double> violations = constraints.ViolationsAt(x);
        Grade worst = Grade.Exact;
        bool canHide = CanHideViolation(x);
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count && worst >= needed; row++)
            {
                if (violations[row] != 0 && GradeOf(part, row, violations[row]) is Grade grade && grade < worst)
                    worst = grade;
                if (violations[row] == 0 && canHide && worst > Grade.Rounded && IsLostInRounding(part, row))
                    worst = Grade.Rounded;
            }

            violations = violations[PartRunner.Padded(part.Rows.Count)..];
        }

        return worst;
    }

    /// <summary>The grade of one condition, which the oracle's point misses by <paramref name="violation"/>.</summary>
    public Grade GradeOf(Part part, int row, double violation)
    {
        if (!double.IsFinite(violation))
            return Grade.Infeasible;
        RoundingLane piece = Runner.Track(part, row);
        if (violation <= piece.Error && violation <= CloseShare * Move)
            return Grade.Exact;

        (double slopes, double terms, bool isHomogeneous) = Measure(part, row, piece.Magnitude);
        double excess = violation - piece.Error - (RoundingShare * terms);
        double leeway = Math.Min(Leeway(slopes, terms), MostLeeway(part, row));
        if (excess <= CloseShare * leeway)
            return violation > Move * slopes && slopes > 0 ? Grade.Rounded : excess <= 0 ? Grade.Exact : Grade.Close;
        if (excess <= leeway)
            return Grade.Tolerable;

        // A state that decays to zero has terms that vanish, so a linear condition without a constant is measured by its variables' largest
        // elements.
        return isHomogeneous && excess <= Move * slopes && excess <= DecayShare * Reach(part, row) ? Grade.Tolerable : Grade.Infeasible;
    }

    /// <summary>
    /// Weighs the conditions at <paramref name="x"/> by <paramref name="prices"/>, which count through the rows of the parts in order.
    /// </summary>
    public PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices)
    {
        (double violation, double magnitude) = (0, 0);
        if (constraints.Exists)
            Point.Set(x);
        foreach (Part part in constraints.Parts)
        {
            int count = Math.Min(part.Rows.Count, prices.Length);
            for (int row = 0; row < count; row++)
            {
                double price = Math.Abs(prices[row]);
                if (price == 0)
                    continue;
                RoundingLane piece = Runner.Track(part, row);
                double miss = (part.Has(PartTraits.Equality) ? Math.Abs(piece.Value) : piece.Value) + piece.Error;
                violation += price * Math.Max(miss, 0);
                magnitude += price * (part.Has(PartTraits.PiecewiseLinear) ? piece.Error / Rounding.Epsilon : piece.Magnitude);
            }

            prices = prices[count..];
        }

        return new PricedConditions(violation, magnitude);
    }

    /// <summary>
    /// Whether a condition that seems to be met could be missed, within its rounding, by more than a small move would mend.
    /// </summary>
    private bool IsLostInRounding(Part part, int row)
    {
        RoundingLane piece = Runner.Track(part, row);
        double most = piece.Value + piece.Error;
        return most > 0 && most > Move * Measure(part, row, piece.Magnitude).Slopes;
    }

    /// <summary>A condition's slopes and terms, and whether it is linear and has no constant but the rounding of a zero.</summary>
    private (double Slopes, double Terms, bool IsHomogeneous) Measure(Part part, int row, double magnitude)
    {
        // Finding the fixed variables replays rows too, so it comes before this row's replay.
        isFixed(0);
        RowShape shape = Runner.Describe(part, row);
        if (shape.Nodes.Length > 0)
            return (NonlinearSlopes(part, row, shape), magnitude, false);

        Form piece = shape.Piece;
        LinearSizes sizes = default;
        double constant = 0;
        for (int e = 0; e < piece.Keys.Length; e++)
        {
            (int key, double factor) = (piece.Keys[e], piece.Factors[e]);
            if (key != Form.ConstantKey)
            {
                sizes.Add(factor, Point.Padded[key], isFixed(key));
                continue;
            }

            sizes.AddConstant(Math.Abs(factor), double.IsInteger(factor));
            constant += factor;
        }

        return (sizes.Slopes, sizes.Terms, Math.Abs(constant) <= SlopeShare * sizes.Slopes);
    }

    /// <summary>Where a root's tangent is vertical, its slope would excuse any violation. The terms outside the atoms limit that.</summary>
    private double MostLeeway(Part part, int row) => part.Has(PartTraits.PiecewiseLinear)
        ? double.PositiveInfinity
        : Math.Max(Move, VisibleShare * Runner.Describe(part, row).Piece.Magnitude(Point.Padded));

    private double NonlinearSlopes(Part part, int row, RowShape shape)
    {
        // The first call clears the row's places among the tracked sizes, and the second reads what tracking the row puts there.
        TakeTrackedSizes(shape);
        Runner.Track(part, row);
        return TakeTrackedSizes(shape) is double slopes && double.IsFinite(slopes) ? slopes : 0;
    }

    private double TakeTrackedSizes(RowShape shape)
    {
        Span<double> sizes = Runner.TrackedSizes;
        double total = 0;
        for (int form = -1; form < shape.Operands.Count; form++)
        {
            foreach (int key in (form < 0 ? shape.Piece : shape.Operands[form]).Keys)
            {
                if (key < 0)
                    continue;
                total += isFixed(key) ? 0 : sizes[key];
                sizes[key] = 0;
            }
        }

        return total;
    }

    /// <summary>The sum of the sizes of a linear condition's slopes, each times the largest element of its variable.</summary>
    private double Reach(Part part, int row)
    {
        Form piece = Runner.Describe(part, row).Piece;
        double reach = 0;
        for (int e = 0; e < piece.Keys.Length; e++)
        {
            if (piece.Keys[e] is int key and >= 0 && !isFixed(key))
                reach += Math.Abs(piece.Factors[e]) * constraints.LargestElement(Point.VariableAt(key));
        }

        return reach;
    }
}
