using System.ComponentModel;

namespace CsgmDsl.CompilerServices;

/// <summary>One member marked <see cref="VariableAttribute"/>.</summary>
/// <param name="name">The member's name.</param>
/// <param name="min">Its lower bound, or −∞.</param>
/// <param name="max">Its upper bound, or +∞.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class VariableInfo(string name, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
{
    internal string Name { get; } = name;

    internal double Min { get; } = min;

    internal double Max { get; } = max;
}
