namespace CsgmDsl.Tests.Support;

internal delegate double Evaluation(ReadOnlySpan<double> x, Span<double> subgradient);

/// <summary>An oracle whose inside the solver cannot see. It records what it was asked.</summary>
internal sealed class HandWritten(int dimension, Evaluation evaluate) : IOracle
{
    public int Dimension => dimension;

    public int Calls { get; private set; }

    public double LowestValue { get; private set; } = double.PositiveInfinity;

    public static HandWritten Hiding(IOracle oracle) => new(oracle.Dimension, oracle.Evaluate);

    /// <summary>A function of the first variable, with what it claims is its slope.</summary>
    public static Evaluation Of(Func<double, double> value, Func<double, double> slope) => (x, subgradient) =>
    {
        subgradient[0] = slope(x[0]);
        return value(x[0]);
    };

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        Calls++;
        subgradient.Clear();
        double value = evaluate(x, subgradient);
        if (value < LowestValue)
            LowestValue = value;
        return value;
    }

    public double ValueAt(ReadOnlySpan<double> x) => evaluate(x, new double[dimension]);
}
