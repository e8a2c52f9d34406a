using CsgmDsl.Numerics;

namespace CsgmDsl;

/// <summary>
/// Functions whose convexity the generator knows. Import them with <c>using static CsgmDsl.Atoms;</c>.
/// They are ordinary methods, so every term also runs as plain C#.
/// </summary>
/// <remarks>A vector operand is a vector variable or a list such as <c>[X - 1, Y]</c>.</remarks>
public static partial class Atoms
{
    /// <summary>e². Convex.</summary>
    public static double Square(double e) => e * e;

    /// <summary>max(e, 0), the hinge. Convex and increasing.</summary>
    public static double Pos(double e) => Math.Max(e, 0);

    /// <summary>max(tau·e, (tau − 1)·e), the loss of quantile regression. Convex.</summary>
    /// <param name="e">The residual: what was observed, less what is predicted.</param>
    /// <param name="tau">The quantile, from 0 to 1. It must be data.</param>
    public static double Pinball(double e, double tau) => Math.Max(tau * e, (tau - 1) * e);

    /// <summary>e²/2 where |e| ≤ delta, and delta·(|e| − delta/2) beyond. Convex.</summary>
    /// <param name="e">The residual.</param>
    /// <param name="delta">Where the loss turns linear: zero or more. It must be data.</param>
    public static double Huber(double e, double delta) => Math.Abs(e) <= delta ? 0.5 * e * e : delta * (Math.Abs(e) - (0.5 * delta));

    /// <summary>ln(1 + exp(e)), the logistic loss, computed without overflow. Convex and increasing.</summary>
    public static double Softplus(double e) => Math.Max(e, 0) + Rounding.LogOnePlus(Math.Exp(-Math.Abs(e)));

    /// <summary>The sum of <paramref name="term"/>(j) for j below <paramref name="count"/>, which must be data.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative.</exception>
    public static double Sum(int count, Func<int, double> term)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(term);
        double total = 0;
        for (int j = 0; j < count; j++)
            total += term(j);
        return total;
    }

    /// <summary>The largest <paramref name="term"/>(j) for j below <paramref name="count"/>, which must be data. Convex and increasing.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is less than 1.</exception>
    public static double Max(int count, Func<int, double> term)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentNullException.ThrowIfNull(term);
        double largest = term(0);
        for (int j = 1; j < count; j++)
            largest = Math.Max(largest, term(j));
        return largest;
    }
}
