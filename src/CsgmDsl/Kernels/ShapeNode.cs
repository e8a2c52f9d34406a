namespace CsgmDsl.Kernels;

/// <summary>The atoms of a replayed piece. Below, e is the one operand, a and b are the two, and v is all of them.</summary>
internal enum NodeKind
{
    /// <summary>max(Left·e, Right·e).</summary>
    Kink,

    Max,

    Min,

    /// <summary>The sum of the Left largest.</summary>
    SumLargest,

    /// <summary>Some atom that is not piecewise linear, from a generator that does not say which.</summary>
    Curved,

    /// <summary>e².</summary>
    Square,

    /// <summary>Huber's loss, with delta = Left ≥ 0.</summary>
    Huber,

    Exp,

    Softplus,

    Log,

    /// <summary>−e·ln e.</summary>
    Entropy,

    /// <summary>e to the power Left, which is any finite number, on the domain e ≥ 0.</summary>
    Power,

    /// <summary>|e| to the power Left ≥ 1.</summary>
    EvenPower,

    /// <summary>The norm of v of order Left ≥ 1, which may be +∞.</summary>
    Norm,

    LogSumExp,

    /// <summary>a·ln(a/b).</summary>
    RelativeEntropy,

    /// <summary>a²/b.</summary>
    QuadOverLin,

    GeoMean,

    /// <summary>vᵀMv, where M is the shape's matrix number Left.</summary>
    QuadForm,

    /// <summary>√(vᵀMv), where M is the shape's matrix number Left.</summary>
    RootQuadForm,
}

/// <summary>An atom in a row's piece.</summary>
/// <param name="Kind">The atom.</param>
/// <param name="FirstOperand">Where its operands start in the row's list of them.</param>
/// <param name="OperandCount">How many it has.</param>
/// <param name="Left">A kink's slope below zero, or the atom's parameter.</param>
/// <param name="Right">A kink's slope above zero.</param>
internal record struct ShapeNode(NodeKind Kind, int FirstOperand, int OperandCount, double Left, double Right)
{
    /// <summary>The size of the factor with which the atom enters the piece.</summary>
    public double Weight { get; set; }

    /// <summary>Whether the atom is not piecewise linear.</summary>
    public readonly bool IsCurved => Kind >= NodeKind.Curved;

    /// <summary>Whether the atom is finite on part of its operands' range only.</summary>
    public readonly bool HasDomain =>
        Kind is NodeKind.Log or NodeKind.Entropy or NodeKind.Power or NodeKind.RelativeEntropy or NodeKind.QuadOverLin or NodeKind.GeoMean;

    /// <summary>How much the atom magnifies a change in an operand, at most; 1 where that depends on the point.</summary>
    public readonly double Steepness => Kind == NodeKind.Kink ? Math.Max(Math.Abs(Left), Math.Abs(Right)) : 1;
}
