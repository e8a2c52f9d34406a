namespace CsgmDsl;

/// <summary>A convex function that gives its value and one subgradient at any point.</summary>
public interface IOracle
{
    /// <summary>The number of variables.</summary>
    int Dimension { get; }

    /// <summary>Returns f(<paramref name="x"/>) and overwrites <paramref name="subgradient"/> with a subgradient there.</summary>
    /// <param name="x">The point, of length <see cref="Dimension"/>.</param>
    /// <param name="subgradient">Receives the subgradient. It has length <see cref="Dimension"/> and arbitrary contents on entry.</param>
    double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient);
}
