using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>The least value of one cut over the box. It takes O(n) work, and is finite at a zero subgradient or where every descent meets a bound.</summary>
/// <param name="Drop">How far that lies below the cut's own value, or +∞.</param>
/// <param name="Magnitude">The sum of the sizes of slope times position.</param>
internal readonly record struct SingleCutBound(double Drop, double Magnitude)
{
    public bool Exists => double.IsFinite(Drop);

    public static SingleCutBound Of(Sample cut, Box box)
    {
        (double drop, double magnitude) = (0, 0);
        for (int j = 0; j < cut.Point.Length && double.IsFinite(drop); j++)
        {
            double slope = cut.Gradient[j];
            if (slope == 0)
                continue;
            drop += slope * (cut.Point[j] - (slope > 0 ? box.Lower(j) : box.Upper(j)));
            magnitude += Math.Abs(slope * cut.Point[j]);
        }

        return new SingleCutBound(drop, magnitude);
    }

    /// <summary>The bound, less the rounding of the drop and <paramref name="noise"/>, that of the cut's value.</summary>
    public double Value(Sample cut, double noise) =>
        cut.Value - Drop - (noise + (Rounding.Epsilon * (Magnitude + (4 * Math.Sqrt(cut.Point.Length) * Drop))));
}
