namespace CsgmDsl.Tests.Planted;

/// <summary>The convex functions that a planted problem is made of. <see cref="PlantedSum"/> spells each out.</summary>
internal enum Function
{
    Affine,
    Abs,
    Pos,
    Pinball,
    Max,
    NegatedMin,
    Norm1,
    Norm1OfCount,
    NormInf,
    SumLargest,
    MaxOfAbsAndPos,
    DeadZone,
    Square,
    Huber,
    SumSquares,
    QuadFormOfList,
    QuadFormOfVariable,
    SparseQuadForm,
    SquareOfPos,
    SquareOfNorm1,
    HuberOfMax,
    MaxOfSquares,
    SumLargestOfSquares,
    Norm2,
    Norm2OfCount,
    RootOfSquares,
    RootOfQuadForm,
    Hypot,
    QuadOverLin,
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
    LogOfOnePlusExp,
    LogOfExps,
    LogSumExpOfCount,
    NegatedLog,
    NegatedLogOfMin,
    NegatedEntropy,
    RelativeEntropy,
    FourthPower,
    PowerOfAbs,
    PowerOfPos,
    Power,
    NegativePower,
    NegatedRoot,
    NegatedSqrt,
    Reciprocal,
    NegatedGeoMean,
    Norm,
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

    /// <summary>The upper triangle of <see cref="Matrix"/>, with what lies below added to it.</summary>
    public (int[] Rows, int[] Columns, double[] Values) Entries()
    {
        int n = Matrix.GetLength(0);
        (int Row, int Column)[] cells = [.. Enumerable.Range(0, n * n).Select(k => Math.DivRem(k, n)).Where(cell => cell.Item1 <= cell.Item2 && Matrix[cell.Item1, cell.Item2] != 0)];
        return ([.. cells.Select(c => c.Row)], [.. cells.Select(c => c.Column)], [.. cells.Select(c => (c.Row == c.Column ? 1 : 2) * Matrix[c.Row, c.Column])]);
    }

    /// <summary>The size of the planted slope in each argument, which turns an argument's rounding into the piece's.</summary>
    public double[] Slopes { get; init; } = [];

    /// <summary>What a unit of this constraint's violation takes from the optimum, at most.</summary>
    public double Multiplier { get; init; }

    /// <summary>The size that the constraint's terms would have if the variables were near 1, unshifted.</summary>
    public double Unit { get; init; }

    public bool IsPiecewiseLinear => Function < Function.Square;
}
