namespace CsgmDsl.Tests.Planted;

/// <summary>The convex functions that a planted problem is made of. <see cref="PlantedSum"/> spells each out.</summary>
internal enum Function
{
    Affine,
    Abs,
    Pos,
    Pinball,
    Max,
    Norm1,
    NormInf,
    SumLargest,
    MaxOfAbsAndPos,
    DeadZone,
    Square,
    Huber,
    SumSquares,
    QuadFormOfList,
    QuadFormOfVariable,
    SquareOfPos,
    SquareOfNorm1,
    HuberOfMax,
    MaxOfSquares,
    SumLargestOfSquares,
    Norm2,
    Norm2OfKinks,
    HuberOfNorm2,
    DistanceToBall,
    Exp,
    Softplus,
    LogSumExp,
    SoftplusOfMax,
    ExpOfSquare,
    LogSumExpOfKinks,
    MaxOfExpAndSquare,
    FourthPower,
    PowerOfAbs,
    PowerOfPos,
}

/// <summary>A sparse affine function of the free and the non-negative variables.</summary>
internal sealed record AffineRow(int[] FreeIndices, double[] FreeValues, int[] PositiveIndices, double[] PositiveValues, double Offset)
{
    public static AffineRow Zero { get; } = new([], [], [], [], 0);

    /// <summary>The sum of the sizes of its terms.</summary>
    public double Size(double[] free, double[] positive) =>
        Math.Abs(Offset) + FreeIndices.Zip(FreeValues, (j, a) => Math.Abs(a * free[j])).Sum() + PositiveIndices.Zip(PositiveValues, (j, a) => Math.Abs(a * positive[j])).Sum();
}

/// <summary>Weight·Function(Arguments). As a constraint, it is at most <see cref="Limit"/>.</summary>
internal sealed record Piece(Function Function, AffineRow[] Arguments, double Weight, double Parameter = 0)
{
    public AffineRow Limit { get; init; } = AffineRow.Zero;

    public double[,] Matrix { get; init; } = new double[0, 0];

    /// <summary>The size of the planted slope in each argument, which turns an argument's rounding into the piece's.</summary>
    public double[] Slopes { get; init; } = [];

    /// <summary>What a unit of this constraint's violation takes from the optimum, at most.</summary>
    public double Multiplier { get; init; }

    /// <summary>The size that the constraint's terms would have if the variables were near 1, unshifted.</summary>
    public double Unit { get; init; }

    public bool IsPiecewiseLinear => Function < Function.Square;
}
