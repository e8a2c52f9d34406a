namespace CsgmDsl.Generator.Convexity;

/// <summary>What is proved about an expression, or needed of it.</summary>
[Flags]
internal enum Shape
{
    Unknown = 0,
    Convex = 1,
    Concave = 2,
    NonNegative = 4,
    NonPositive = 8,
    Affine = Convex | Concave,
    Zero = NonNegative | NonPositive,
}

internal static class Shapes
{
    public static bool Has(this Shape shape, Shape need) => (shape & need) == need;

    /// <summary>The shape of −e, given that of e.</summary>
    public static Shape Negated(this Shape shape, bool negate = true) => !negate ? shape
        : (Shape)(((int)(shape & (Shape.Convex | Shape.NonNegative)) << 1) | ((int)(shape & (Shape.Concave | Shape.NonPositive)) >> 1));
}
