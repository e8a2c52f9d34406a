using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>What a number in the data must be, for a term to be convex. All but the last three also need it to be finite.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Requirement
{
    /// <summary>Any finite number.</summary>
    Finite,

    /// <summary>Zero or more.</summary>
    NonNegative,

    /// <summary>Zero or less.</summary>
    NonPositive,

    /// <summary>More than zero.</summary>
    Positive,

    /// <summary>Less than zero.</summary>
    Negative,

    /// <summary>Not zero, as a divisor must be.</summary>
    NonZero,

    /// <summary>From 0 to 1.</summary>
    UnitInterval,

    /// <summary>One or more.</summary>
    AtLeastOne,

    /// <summary>The exponent of a convex power: one or more, or zero or less.</summary>
    ConvexExponent,

    /// <summary>The order of a norm: one or more, up to +∞.</summary>
    NormOrder,

    /// <summary>The greater side of an inequality, which +∞ switches off.</summary>
    UpperLimit,

    /// <summary>The lesser side of an inequality, which −∞ switches off.</summary>
    LowerLimit,
}
