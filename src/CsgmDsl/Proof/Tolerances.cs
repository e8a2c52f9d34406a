using CsgmDsl.Numerics;

namespace CsgmDsl.Proof;

/// <summary>
/// Every number that a claim depends on, besides the user's two tolerances. docs/proof.md gives the formulas that they stand in.
/// </summary>
internal static class Tolerances
{
    /// <summary>
    /// A condition, or a row along a ray, may be missed by this share of the sizes of its terms. A Farkas certificate's slopes must cancel
    /// to it.
    /// </summary>
    public const double RoundingShare = 4 * Rounding.Epsilon;

    /// <summary>
    /// The rounding floor, as a share of the sizes of the terms. The bound takes some roundings, and the best point that doubles can hold
    /// some more.
    /// </summary>
    public const double FloorShare = 8 * Rounding.Epsilon;

    /// <summary>The share of the sizes of its terms that may be left of a slope that no bound and no curvature takes up.</summary>
    public const double SlopeShare = 1e-12;

    /// <summary>The part of such a slope that exceeds rounding may be real, and is charged out to this many times the point.</summary>
    public const double SlopeReach = 1000;

    /// <summary>A term under this share of a sum could be lost in what is forgiven of the sum.</summary>
    public const double VisibleShare = 1e-6;

    /// <summary>
    /// Beyond rounding, a condition may be missed by no more than a move of this much in each of its variables would mend.
    /// </summary>
    public const double Move = 1e-9;

    /// <summary>And by no more than this share of the sizes of its terms.</summary>
    public const double TermShare = 4e-10;

    /// <summary>
    /// Or, for a linear condition without a constant, by this share of what its terms would be at its variables' largest elements.
    /// </summary>
    public const double DecayShare = 64 * Rounding.Epsilon;

    /// <summary>The upper bound from a point with any violation is raised by this share of the gap.</summary>
    public const double GapShare = 1e-3;

    /// <summary>And by this share of the tolerance, if a violation is more than rounding.</summary>
    public const double LeewayShare = 1.0 / 16;

    /// <summary>A ray must fall by this share of the sizes of the costs along it.</summary>
    public const double FallShare = 1024 * Rounding.Epsilon;

    /// <summary>Numbers this small have lost their relative precision.</summary>
    public const double Underflow = 1e-300;

    /// <summary>Whether a point is so large that rounding can hide a violation that matters, and make it seem to have none.</summary>
    public static bool CanHideViolation(ReadOnlySpan<double> x) => Rounding.Epsilon * Vectors.MaxAbs(x) > Move;

    /// <summary>By how much a condition may be missed beyond rounding.</summary>
    /// <param name="slopes">The sum of the sizes of its slopes along the variables that are not fixed.</param>
    /// <param name="terms">The sum of the sizes of its terms.</param>
    public static double Leeway(double slopes, double terms) => Math.Min(Move * slopes, TermShare * terms);

    /// <summary>
    /// The size of a term in a fixed variable, or with a value of 1 that of a constant. Whole numbers hold no rounding, and count as zero.
    /// </summary>
    public static double DataSize(double factor, double value) =>
        double.IsInteger(factor) && double.IsInteger(value) ? 0 : Math.Abs(factor * value);
}

/// <summary>The gap that the user accepts.</summary>
internal readonly record struct GapTolerance(double Relative, double Absolute)
{
    public double At(double value) => Math.Max(Absolute, Relative * Math.Abs(value));
}
