using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Checks a Farkas certificate of infeasibility against a program's rows, in extended precision.</summary>
/// <remarks>
/// With y in the dual cones, y·(Ax − b) is at most zero at every feasible point. If its least value over the bounds is positive, there is none.
/// A slope that meets no bound must cancel to the rounding of its terms, so the proof is exact for coefficients that differ from the
/// user's only in their last bits.
/// </remarks>
internal sealed class ConicFarkas
{
    /// <summary>The share of the sizes of its terms that may be left of a slope, or of a row along a ray.</summary>
    public const double Cancellation = 4 * Rounding.Epsilon;

    /// <summary>The clash must exceed this many roundings of the numbers in it.</summary>
    private const double LeastRoundings = 4;

    private CompensatedSum[] _slopes = [];
    private double[] _sizes = [];

    /// <summary>Whether the last certificate rests on a bound of this variable, for more than a share of its slopes.</summary>
    public bool UsesBound(int variable, double share = 0) => Math.Abs(_slopes[variable].Value) > Math.Max(share, Cancellation) * _sizes[variable];

    /// <summary>Returns whether the multipliers prove that no point is feasible, by more than the feasibility test would tolerate.</summary>
    /// <param name="program">The program, whose objective plays no part.</param>
    /// <param name="x">A point within the bounds that comes near to meeting the constraints.</param>
    /// <param name="y">The multipliers. They are first moved into their cones, and to zero on rows that are no constraints.</param>
    public bool Check(ConicProgram program, ReadOnlySpan<double> x, Span<double> y)
    {
        ConicGeometry.MoveIntoDual(program, y);
        ReadOnlySpan<Variable> variables = program.Variables;
        Span<CompensatedSum> slopes = Arrays.Cleared(ref _slopes, variables.Length);
        Span<double> sizes = Arrays.Cleared(ref _sizes, variables.Length);
        (CompensatedSum clash, double magnitude, double tolerated) = (default, 0, 0);
        for (int i = 0; i < program.Rows.Length; i++)
        {
            Row row = program.Rows[i];
            y[i] = row.IsHard ? y[i] : 0;
            ReadOnlySpan<int> columns = y[i] == 0 ? [] : program.Columns(i);
            ReadOnlySpan<double> values = program.Values(i);
            (double steepness, double size) = (0, row.OffsetSize);
            for (int e = 0; e < columns.Length; e++)
            {
                (steepness, size) = (steepness + Math.Abs(values[e]), size + Math.Abs(values[e] * x[columns[e]]));
                slopes[columns[e]].AddProduct(y[i], values[e]);
                sizes[columns[e]] += Math.Abs(y[i] * values[e]);
            }

            tolerated += Math.Abs(y[i]) * Math.Min(Feasibility.LargestMove * steepness, Feasibility.LooseTolerance * size);
            clash.AddProduct(-y[i], row.Offset);
            magnitude += Math.Abs(y[i]) * row.OffsetSize;
        }

        for (int j = 0; j < variables.Length; j++)
        {
            double slope = slopes[j].Value;
            double at = !UsesBound(j) ? x[j] : slope > 0 ? variables[j].Lower : variables[j].Upper;
            clash.AddProduct(slope, at);
            magnitude += sizes[j] * Math.Abs(at);
        }

        return clash.Value > (LeastRoundings * Rounding.Epsilon * magnitude) + tolerated;
    }
}
