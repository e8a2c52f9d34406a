using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

internal enum Monotonicity
{
    Increasing,

    /// <summary>Increasing where the operand is at least zero, and decreasing where it is at most zero.</summary>
    AwayFromZero,

    /// <summary>Increasing where the operand is at least zero.</summary>
    WhereNonNegative,

    Decreasing,

    None,
}

/// <summary>What an atom's parameter is.</summary>
internal enum ParameterKind
{
    Real,
    Whole,

    /// <summary>The number that the reader gives a matrix.</summary>
    Matrix,
}

/// <summary>When an atom has a sign.</summary>
internal enum When
{
    Never,
    Always,
    AnyOperandIs,
    EveryOperandIs,
}

/// <summary>A function that the language knows: its mathematics and its code.</summary>
/// <remarks>
/// Code is a template. <c>$e</c> is an operand, <c>$y</c> the result (and the stem of any other local), <c>$a</c> the derivative
/// of the piece by the result, and <c>$p</c> the parameter in every lane, or <c>$P</c> as one number. In a reduction,
/// <c>$j</c> is the operand's position and <c>$n</c> their count. In a power, <c>$c</c> says whether it is zero below zero.
/// </remarks>
internal sealed record Atom(string Name)
{
    public Shape Curvature { get; init; } = Shape.Convex;

    public Monotonicity Monotonicity { get; init; }

    public When NonNegative { get; init; }

    public When NonPositive { get; init; }

    /// <summary>For an atom of two operands that play different parts, what is true of the second.</summary>
    public (Monotonicity Monotonicity, string Slope)? Second { get; init; }

    public ParameterKind ParameterKind { get; init; }

    /// <summary>What its parameter must be, if that is a real number.</summary>
    public Requirement Parameter { get; init; }

    /// <summary>Whether it is undefined for no operands.</summary>
    public bool NeedsOperand { get; init; }

    /// <summary>Whether its derivative can overflow at a finite operand.</summary>
    public bool Steep { get; init; }

    /// <summary>Whether its code cannot run across rows.</summary>
    public bool OneRowAtATime { get; init; }

    /// <summary>Statements that start a reduction.</summary>
    public string[] Start { get; init; } = [];

    /// <summary>Statements that stand for <see cref="Start"/> and the first <see cref="Step"/>, where those can be shortened.</summary>
    public string[]? First { get; init; }

    /// <summary>Statements that take one operand into a reduction.</summary>
    public string[] Step { get; init; } = [];

    /// <summary>Statements that leave the value in <c>$y</c>.</summary>
    public string[] Value { get; init; } = [];

    /// <summary><c>$a</c> times a subgradient of the atom by the operand <c>$e</c>.</summary>
    public string Slope { get; init; } = "$a";

    /// <summary>What is zero on its kink, before the operand is taken in. An atom that is linear or curved has none.</summary>
    public string? Kink { get; init; }

    /// <summary>The call that replays it on the runtime's stack machine.</summary>
    public string Describe { get; init; } = "";

    public bool IsCurved => Kink is null && Curvature != Shape.Affine;

    public Monotonicity MonotonicityIn(int operand) => operand == 1 && Second is { } second ? second.Monotonicity : Monotonicity;

    public When Has(Shape sign) => sign == Shape.NonNegative ? NonNegative : NonPositive;
}
