using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>Refuses a point that is lower only because it lies so far along a flat direction that its value is mostly rounding.</summary>
internal sealed class DriftGuard
{
    /// <summary>How many roundings a gain must exceed to be certainly real.</summary>
    private const double Roundings = 64;

    /// <summary>How much further out than the last such gain a point must be to come under suspicion.</summary>
    private const double Farther = 100;

    private double[] _slopes = [];
    private double[] _extent = [];

    public void Start(int dimension)
    {
        Arrays.Cleared(ref _slopes, dimension);
        Arrays.Cleared(ref _extent, dimension);
    }

    /// <summary>Whether a sample that is lower than the anchor by <paramref name="gain"/> should be believed.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Admits(Sample sample, double gain)
    {
        ReadOnlySpan<double> point = sample.Point;
        (double size, double trusted) = (0, 0);
        for (int j = 0; j < point.Length; j++)
        {
            size += _slopes[j] * Math.Abs(point[j]);
            trusted += _slopes[j] * _extent[j];
        }

        if (gain <= Roundings * Rounding.Epsilon * size)
            return size <= Farther * trusted;
        Vectors.KeepLargestSizes(_slopes.AsSpan(0, point.Length), sample.Gradient);
        Vectors.KeepLargestSizes(_extent.AsSpan(0, point.Length), point);
        return true;
    }
}
