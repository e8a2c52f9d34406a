namespace CsgmDsl.Programs;

/// <summary>A variable's bounds, and its own share of the objective: Cost·x + Curvature·(x − Centre)²/2.</summary>
/// <remarks>
/// The square is kept about its centre, since multiplied out it would lose the digits of data that lies far from the origin.
/// </remarks>
internal record struct Variable(double Lower, double Upper)
{
    public double Cost { get; set; }

    /// <summary>The sum of the sizes of the costs that make up <see cref="Cost"/>, which tells its rounding.</summary>
    public double CostSize { get; set; }

    /// <summary>Whether forming <see cref="Cost"/> rounded anything.</summary>
    public bool IsRounded { get; set; }

    public double Curvature { get; set; }

    public double Centre { get; set; }

    /// <summary>Its value at a point where the operands of the quadratic forms vanish. They have the least rounding near there.</summary>
    public double Home { get; set; }

    public readonly bool IsFixed => Lower == Upper;
}

/// <summary>An entry of the upper triangle of the symmetric matrix P. Entries may repeat, and then add up.</summary>
internal readonly record struct QuadraticEntry(int Row, int Column, double Value);

/// <summary>
/// Amount·x[Variable]² was added to a quadratic form whose matrix is semidefinite only up to the rounding of its entries.
/// A bound must give that back.
/// </summary>
/// <param name="Variable">The variable.</param>
/// <param name="Amount">The factor on its square.</param>
/// <param name="Cone">The number of the cone that holds the form, or −1 for the objective.</param>
internal readonly record struct Convexification(int Variable, double Amount, int Cone);
