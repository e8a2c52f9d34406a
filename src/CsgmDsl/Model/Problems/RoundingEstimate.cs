using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Problems;

/// <summary>How far rounding can move a declared objective's value: ε times the sizes of the numbers that are added up to make it.</summary>
internal static class RoundingEstimate
{
    /// <summary>A gap of this many roundings is the floor: the bound allows for some, and the best point that doubles can hold costs some more.</summary>
    public const double FloorFactor = 8;

    private const int SampleSize = 16;

    /// <summary>The factor on an estimate from a sample, for large rows that it may have missed.</summary>
    private const double SampleMargin = 64;

    /// <summary>The estimate at <paramref name="x"/>. A sample of the rows stands in for them all while the result is below <paramref name="negligible"/>.</summary>
    public static double At(DeclaredOracle oracle, ReadOnlySpan<double> x, double negligible)
    {
        oracle.Point.Set(x);
        double quick = Measure(oracle, SampleSize);

        return SampleMargin * quick <= negligible ? SampleMargin * quick : Measure(oracle, int.MaxValue);
    }

    /// <summary>The estimate at <paramref name="x"/>, measured closely only if it is more than a small share of <paramref name="tolerance"/>.</summary>
    public static double Against(DeclaredOracle oracle, ReadOnlySpan<double> x, double tolerance) => At(oracle, x, tolerance / 16);

    /// <summary>For each unknown, the sum of the sizes of the terms that make up the subgradient at <paramref name="x"/>.</summary>
    public static ReadOnlySpan<double> SlopeSizes(DeclaredOracle oracle, ReadOnlySpan<double> x)
    {
        oracle.Point.Set(x);
        oracle.Runner.TrackedSizes.Clear();
        Measure(oracle, int.MaxValue);
        return oracle.Runner.TrackedSizes;
    }

    [MethodImpl(Jit.Hot)]
    private static double Measure(DeclaredOracle oracle, int most)
    {
        double magnitude = 0;
        foreach (Term term in oracle.Terms)
        {
            if (term.Kind == TermKind.Max)
            {
                (_, Part part, int row) = oracle.Largest(term);
                magnitude += oracle.Runner.Track(part, row).Magnitude;
                continue;
            }

            foreach (Part part in term.Parts)
            {
                int rows = part.Rows.Count;
                int count = Math.Min(rows, most);

                // Errors in a long sum grow like the root of its length.
                double growth = Math.Sqrt(rows) / 4;
                for (int s = 0; s < count; s++)
                {
                    RoundingLane piece = oracle.Runner.Track(part, Scatter.Row(s, count, rows));
                    magnitude += (piece.Magnitude + (growth * Math.Abs(piece.Value))) * rows / count;
                }
            }
        }

        return Rounding.Epsilon * magnitude;
    }
}
