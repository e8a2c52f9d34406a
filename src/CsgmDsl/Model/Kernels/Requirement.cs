using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>What a number in the data must be, besides finite, for a term to be convex.</summary>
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

    /// <summary>One or more, as an exponent must be.</summary>
    AtLeastOne,
}
