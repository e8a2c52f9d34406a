namespace CsgmDsl;

/// <summary>
/// Marks a <see cref="double"/>, <c>double[]</c>, <c>double[,]</c>, <c>double[][]</c> or <c>Dictionary&lt;TKey, double&gt;</c> member as unknown.
/// Its value is the start point, and <c>Solve</c> writes the best point back, into the same arrays or dictionary.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property, Inherited = false)]
public sealed class VariableAttribute : Attribute
{
    /// <summary>The least value of the variable, or of each of its elements. The default is no bound.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest value of the variable, or of each of its elements. The default is no bound.</summary>
    public double Max { get; set; } = double.PositiveInfinity;
}
