using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Proof;

/// <summary>A value and a subgradient, which give f(x) ≥ Value − Error + Slope·(x − Point).</summary>
internal readonly ref struct Tangent(ReadOnlySpan<double> point, double value, ReadOnlySpan<double> slope, double error)
{
    public ReadOnlySpan<double> Point { get; } = point;

    public ReadOnlySpan<double> Slope { get; } = slope;

    /// <summary>
    /// The least value over the box, less its rounding. It is finite at a zero subgradient or where every descent meets a bound.
    /// </summary>
    public double LeastValue(Box box)
    {
        (double drop, double magnitude) = (0, 0);
        for (int j = 0; j < Point.Length && double.IsFinite(drop); j++)
        {
            if (Slope[j] == 0)
                continue;
            drop += Slope[j] * (Point[j] - (Slope[j] > 0 ? box.Lower(j) : box.Upper(j)));
            magnitude += Math.Abs(Slope[j] * Point[j]);
        }

        return value - drop - (error + (Rounding.Epsilon * (magnitude + (4 * Math.Sqrt(Point.Length) * drop))));
    }
}
