using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>The feasibility test: whether the point at which the constraints were last evaluated meets them.</summary>
/// <remarks>
/// A row may always be missed by the rounding of its own terms. Anything more must be a small share of those terms or, as a last resort,
/// the rounding of the largest element of its variables, which lets a state decay to zero. It must also be less than a tiny move of the
/// variables would mend, a limit that does not grow when the origin is moved away.
/// </remarks>
internal sealed class Feasibility(ConstraintSet constraints)
{
    /// <summary>The share of its terms by which a constraint may be missed while the solve can do better.</summary>
    public const double StrictTolerance = 1e-11;

    /// <summary>The share by which it may be missed in the end. A tracked magnitude can be twice the sum of the sizes of a row's terms.</summary>
    public const double LooseTolerance = 4e-10;

    /// <summary>The share that rounding alone accounts for.</summary>
    public const double RoundingTolerance = 64 * Rounding.Epsilon;

    /// <summary>The most that the variables would have to move, in the user's units, to mend a violation beyond rounding.</summary>
    public const double LargestMove = 1e-9;

    /// <summary>The same while the solve can do better.</summary>
    private const double StrictMove = 1e-11;

    /// <summary>A constant that so small a move of the variables makes up for may well be the rounding of a zero.</summary>
    private const double NoiseConstant = 1e-12;

    private double[] _largestElements = [];
    private int _measuredAt = -1;

    /// <summary>Whether every test takes the loose tolerance, because the constraints themselves clash by more than the strict one.</summary>
    public bool IsLoose { get; set; }

    /// <summary>Whether every violation is negligible.</summary>
    /// <param name="tolerance">The share of its terms by which a row may be missed.</param>
    /// <param name="allowsDecay">Whether a row may be missed by the rounding of its variables' largest elements. It is for a point whose residuals are known to have converged.</param>
    public bool Holds(double tolerance = StrictTolerance, bool allowsDecay = false)
    {
        int start = 0;
        Arrays.Reserve(ref _largestElements, constraints.Exists ? constraints.Oracle.Point.Variables.Length : 0);
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (IsMissed(part, row, constraints.Violations[start + row], tolerance, allowsDecay))
                    return false;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return true;
    }

    /// <summary>Whether a tiny move would mend every violation. If not, a point that <see cref="Holds"/> may owe that to lying far out.</summary>
    public bool IsWithinTinyMove()
    {
        int start = 0;
        foreach (Part part in constraints.Parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (constraints.Violations[start + row] is double violation and not 0 && !(violation <= LargestMove * Slopes(part, row).Slope))
                    return false;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return true;
    }

    public bool IsMissed(Part part, int row, double violation, double tolerance, bool allowsDecay = false)
    {
        if (violation == 0)
            return false;
        double magnitude = constraints.Magnitude(part, row);
        if (!double.IsFinite(violation) || violation <= RoundingTolerance * magnitude)
            return !double.IsFinite(violation);
        tolerance = IsLoose ? LooseTolerance : tolerance;
        if (!allowsDecay && violation > tolerance * magnitude)
            return true;
        (double slope, double reach) = Slopes(part, row);
        return !(violation <= (RoundingTolerance * magnitude) + Math.Min((tolerance > StrictTolerance ? LargestMove : StrictMove) * slope, (tolerance * magnitude) + (allowsDecay ? RoundingTolerance * reach : 0)));
    }

    /// <summary>The sum of the sizes of a row's slopes, and for a linear row without a constant the same with each slope times the largest element of its variable.</summary>
    private (double Slope, double Reach) Slopes(Part part, int row)
    {
        (PartRunner runner, Point point) = (constraints.Oracle.Runner, constraints.Oracle.Point);
        if (_measuredAt != constraints.Evaluations)
        {
            _measuredAt = constraints.Evaluations;
            Span<double> largest = Arrays.Reserve(ref _largestElements, point.Variables.Length);
            for (int v = 0; v < largest.Length; v++)
                largest[v] = Vectors.MaxAbs(point.Padded.AsSpan(point.Offsets[v]..point.Offsets[v + 1]));
        }

        // The first sweep clears the row's places among the tracked sizes, and the second reads what tracking the row puts there.
        RowShape shape = runner.Describe(part, row);
        Span<double> sizes = runner.TrackedSizes;
        (double slope, double reach, double constant) = (0, 0, 0);
        for (int sweep = 0; sweep < 2; sweep++)
        {
            (slope, reach) = (0, 0);
            for (int form = -1; form < shape.Operands.Count; form++)
            {
                Form terms = form < 0 ? shape.Piece : shape.Operands[form];
                for (int e = 0; e < terms.Keys.Length; e++)
                {
                    int key = terms.Keys[e];
                    constant += key == Form.ConstantKey ? Math.Abs(terms.Factors[e]) : 0;
                    if (key >= 0)
                        (slope, reach, sizes[key]) = (slope + sizes[key], reach + (sizes[key] * _largestElements[point.VariableAt(key)]), 0);
                }
            }

            if (sweep == 0)
                runner.Track(part, row);
        }

        return double.IsFinite(slope) ? (slope, shape.Operands.Count == 0 && constant <= NoiseConstant * slope ? reach : 0) : default;
    }
}
