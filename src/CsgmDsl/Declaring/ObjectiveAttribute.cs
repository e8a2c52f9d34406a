namespace CsgmDsl;

/// <summary>
/// Marks a partial class whose terms add up to a convex function of its variables, or to a concave one if it is maximised.
/// The generator gives the class a <c>Solve</c> and a <c>CreateOracle</c> method.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute
{
    /// <summary>Whether to find the largest value, not the least. Results keep the terms' sign; <c>CreateOracle</c> gives their negation.</summary>
    public bool Maximize { get; set; }
}
