namespace CsgmDsl;

/// <summary>
/// A member whose body gives pieces: one for each row of <see cref="Over"/>, one for each element of a
/// collection expression, or a lone one.
/// </summary>
public abstract class PiecesAttribute : Attribute
{
    private protected PiecesAttribute()
    {
    }

    /// <summary>
    /// The name of an <see cref="int"/>, a collection or a variable. The member's parameter runs over the indices below the
    /// <see cref="int"/>; or over the collection's elements if it fits them, and otherwise over its indices or keys.
    /// Two <see cref="int"/> parameters run over the cells of a matrix or of a jagged array.
    /// </summary>
    public string? Over { get; set; }
}

/// <summary>A term: the sum of the absolute values of affine pieces.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class SumOfAbsAttribute : PiecesAttribute;

/// <summary>A term: the largest of affine pieces.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class MaxOfAffineAttribute : PiecesAttribute;

/// <summary>A term: the largest absolute value of affine pieces.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class MaxOfAbsAttribute : PiecesAttribute;

/// <summary>A term: the sum of convex pieces, or of concave ones in an objective that is maximised.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class SumOfAttribute : PiecesAttribute;

/// <summary>A term: the largest of convex pieces.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class MaxOfAttribute : PiecesAttribute;

/// <summary>A term of an objective that is maximised: the smallest of concave pieces.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class MinOfAttribute : PiecesAttribute;

/// <summary>
/// Conditions that the solution must meet: <c>convex &lt;= concave</c>, <c>concave &gt;= convex</c> or
/// <c>affine == affine</c>, joined by <c>&amp;&amp;</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class ConstraintAttribute : PiecesAttribute;
