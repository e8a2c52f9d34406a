using CsgmDsl;
using static CsgmDsl.Atoms;

namespace FilterDesign;

/// <summary>A range of frequencies, in cycles a sample, with the gain wanted there and the weight of an error.</summary>
public sealed record Band(double From, double To, double Gain, double Weight);

/// <summary>The symmetric FIR filter of 2·<paramref name="order"/> + 1 taps whose largest weighted error is least.</summary>
[Objective]
public sealed partial class LowPassFilter(int order, Band pass, Band stop)
{
    /// <summary>The gain of a symmetric filter is a cosine series with these coefficients.</summary>
    [Variable] public double[] Series { get; } = new double[order + 1];

    public IReadOnlyList<(double Frequency, Band Band)> Grid { get; } = [.. Sample(pass), .. Sample(stop)];

    public double[] Taps => [.. Enumerable.Range(-order, 2 * order + 1).Select(k => k == 0 ? Series[0] : Series[Math.Abs(k)] / 2)];

    [MaxOfAbs(Over = nameof(Grid))]
    public double Error((double Frequency, Band Band) point) => point.Band.Weight * (Gain(point.Frequency) - point.Band.Gain);

    public double Gain(double frequency) => Sum(Series.Length, k => Series[k] * Math.Cos(2 * Math.PI * k * frequency));

    private static IEnumerable<(double, Band)> Sample(Band band)
    {
        const int Intervals = 500;
        return Enumerable.Range(0, Intervals + 1).Select(i => (double.Lerp(band.From, band.To, (double)i / Intervals), band));
    }
}
