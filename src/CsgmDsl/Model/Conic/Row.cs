namespace CsgmDsl.Model.Conic;

/// <summary>
/// A row's function of its residual r = a·x − b: the largest y·r − c·y²/2 over the multipliers y from l to u
/// (Aravkin, Burke and Pillonetto, 2013). Kinks, squares, Huber's loss, inequalities and equalities are all of this kind.
/// </summary>
/// <param name="Offset">b.</param>
/// <param name="OffsetSize">The sum of the sizes of the constants that make up b, which tells its rounding.</param>
/// <param name="Lower">l.</param>
/// <param name="Upper">u.</param>
/// <param name="Softness">c, the reciprocal of the row's curvature, or zero.</param>
internal record struct Row(double Offset, double OffsetSize, double Lower, double Upper, double Softness)
{
    /// <summary>Whether the row is a constraint: its function is zero or infinite.</summary>
    public readonly bool IsHard => Softness == 0 && (double.IsInfinity(Lower) || double.IsInfinity(Upper));

    public readonly bool IsEquality => Softness == 0 && double.IsInfinity(Lower) && double.IsInfinity(Upper);

    /// <summary>The multiplier at which a row that is not hard takes its value.</summary>
    public readonly double SlopeAt(double residual) => Math.Clamp(
        Softness > 0 ? residual / Softness : residual > 0 ? Upper : residual < 0 ? Lower : 0, Lower, Upper);

    public readonly double ValueAt(double residual, double multiplier) => multiplier * (residual - (0.5 * Softness * multiplier));
}

/// <summary>What a row was written for.</summary>
/// <param name="Condition">The number of the user's condition, or <see cref="Objective"/>, or what <see cref="Domain"/> gives.</param>
/// <param name="Sensitivity">The derivative of the row's residual by a constant added to that condition's piece.</param>
internal readonly record struct RowOrigin(int Condition, double Sensitivity)
{
    /// <summary>Marks the rows of a piece of the objective that is finite everywhere. They never make a problem infeasible.</summary>
    public const int Objective = -1;

    /// <summary>Marks the rows of a piece of the objective that has a domain, by the piece's number. It is its own inverse.</summary>
    public static int Domain(int piece) => -2 - piece;
}
