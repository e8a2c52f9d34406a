using CsgmDsl.Numerics;

namespace CsgmDsl;

/// <summary>
/// Functions whose convexity the generator knows. Import them with <c>using static CsgmDsl.Atoms;</c>.
/// They are ordinary methods, so every term also runs as plain C#.
/// </summary>
/// <remarks>A vector operand is a vector variable, a slice of one, a query that ends in <c>ToArray</c>, or a list such as <c>[X - 1, Y]</c>.</remarks>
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

    /// <summary>−e·ln e, which is 0 at 0 and −∞ below. Concave.</summary>
    public static double Entropy(double e) => e < 0 ? double.NegativeInfinity : e == 0 ? 0 : -e * Math.Log(e);

    /// <summary>a·ln(a/b), which is 0 where a is 0, and +∞ where either is negative. Convex, and decreasing in b.</summary>
    public static double RelativeEntropy(double a, double b) =>
        a < 0 || b < 0 ? double.PositiveInfinity : a == 0 && b >= 0 ? 0 : a * Math.Log(a / Math.Abs(b));

    /// <summary>a²/b, which is 0 where both are 0, and +∞ where b is negative. Convex, and decreasing in b.</summary>
    public static double QuadOverLin(double a, double b) => b < 0 ? double.PositiveInfinity : a == 0 && b == 0 ? 0 : a * (a / Math.Abs(b));
}
