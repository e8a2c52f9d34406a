using System.Runtime.InteropServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Programs;

/// <summary>
/// A smooth function that a row of the objective can have in place of its cones. Its weight is the reciprocal of the row's softness.
/// </summary>
internal enum SmoothKind : byte
{
    None,
    Softplus,
    Exp,
}

/// <summary>
/// A row's function of its residual r = a·x − b: the largest y·r − c·y²/2 over the multipliers y from l to u
/// (Aravkin, Burke and Pillonetto, 2013). Kinks, squares, Huber's loss, inequalities and equalities are all of this kind.
/// </summary>
/// <param name="Offset">b.</param>
/// <param name="OffsetSize">The sum of the sizes of the constants that make up b, which tells its rounding.</param>
/// <param name="Lower">l.</param>
/// <param name="Upper">u.</param>
/// <param name="Softness">c, the reciprocal of the row's curvature, or zero.</param>
/// <param name="Smooth">The smooth function that the row has instead, if any. Its slopes then lie from l to u.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct Row(
    double Offset, double OffsetSize, double Lower, double Upper, double Softness, SmoothKind Smooth = SmoothKind.None)
{
    /// <summary>
    /// What <see cref="Offset"/> leaves out of the exact sum of those constants. A big M beside a small constant needs it.
    /// </summary>
    public double OffsetTail { get; init; }

    /// <summary>Whether writing the row rounded any of its numbers. A bound then allows ε times the sizes of the row's terms.</summary>
    public bool IsRounded { get; init; }

    /// <summary>Whether the row is a constraint: its function is zero or infinite.</summary>
    public readonly bool IsHard => Softness == 0 && (double.IsInfinity(Lower) || double.IsInfinity(Upper));

    /// <summary>By how much a residual breaks a row that is hard.</summary>
    public readonly double Violation(double residual) => double.IsInfinity(residual > 0 ? Upper : Lower) ? Math.Abs(residual) : 0;

    /// <summary>The multiplier at which a row that is not hard takes its value.</summary>
    public readonly double SlopeAt(double residual) => Smooth switch
    {
        SmoothKind.Softplus => Upper / (1 + Math.Exp(-residual)),
        SmoothKind.Exp => Math.Exp(residual) / Softness,
        _ => Math.Clamp(Softness > 0 ? residual / Softness : residual > 0 ? Upper : residual < 0 ? Lower : 0, Lower, Upper),
    };

    /// <summary>The height at <paramref name="residual"/> of the row's tangent with this slope.</summary>
    public readonly double ValueAt(double residual, double multiplier) =>
        Smooth == SmoothKind.None
            ? multiplier * (residual - (0.5 * Softness * multiplier))
            : (multiplier * residual) - Conjugate(multiplier);

    private readonly double Conjugate(double multiplier)
    {
        if (multiplier == 0)
            return 0;
        if (Smooth == SmoothKind.Exp)
            return multiplier * (Math.Log(multiplier * Softness) - 1);
        double share = multiplier / Upper;
        return share == 1 ? 0 : (multiplier * Math.Log(share)) + ((Upper - multiplier) * Rounding.LogOnePlus(-share));
    }
}

/// <summary>What a row was written for.</summary>
/// <param name="Condition">The number of the user's condition, or <see cref="Objective"/>, or what <see cref="Domain"/> gives.</param>
/// <param name="Sensitivity">The derivative of the row's residual by a constant added to that condition's piece.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct RowOrigin(int Condition, double Sensitivity)
{
    /// <summary>Marks the rows of a piece of the objective that is finite everywhere. They never make a problem infeasible.</summary>
    public const int Objective = -1;

    /// <summary>Marks the rows of a piece of the objective that has a domain, by the piece's number. It is its own inverse.</summary>
    public static int Domain(int piece) => -2 - piece;
}
