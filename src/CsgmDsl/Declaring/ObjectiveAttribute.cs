namespace CsgmDsl;

/// <summary>
/// Marks a partial class whose terms add up to a convex function of its variables.
/// The generator gives the class a <c>Solve</c> and a <c>CreateOracle</c> method.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute;
