namespace CsgmDsl.Model.Kernels;

internal enum NodeKind
{
    Kink,
    Max,
    Min,
    SumLargest,
    Curved,
}

/// <summary>An atom in a row's piece.</summary>
/// <param name="Kind">The atom.</param>
/// <param name="FirstOperand">Where its operands start in the row's list of them.</param>
/// <param name="OperandCount">How many it has.</param>
/// <param name="Left">A kink's slope below zero, or how many operands a sum of the largest takes.</param>
/// <param name="Right">A kink's slope above zero.</param>
internal record struct ShapeNode(NodeKind Kind, int FirstOperand, int OperandCount, double Left, double Right)
{
    /// <summary>The size of the factor with which the atom enters the piece.</summary>
    public double Weight { get; set; }

    /// <summary>How much the atom magnifies a change in an operand, at most; 1 where that depends on the point.</summary>
    public readonly double Steepness => Kind == NodeKind.Kink ? Math.Max(Math.Abs(Left), Math.Abs(Right)) : 1;
}
