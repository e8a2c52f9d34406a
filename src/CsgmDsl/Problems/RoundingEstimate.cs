using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>
/// How far rounding can move a declared objective's value: ε times the sizes of the numbers that are added up to make it.
/// </summary>
internal static class RoundingEstimate
{
    private const int SampleSize = 16;

    /// <summary>The factor on an estimate from a sample, for large rows that it may have missed.</summary>
    private const double SampleMargin = 64;

    /// <summary>
    /// The estimate at <paramref name="x"/>. A sample of the rows stands in for them all while the result is below
    /// <paramref name="negligible"/>.
    /// </summary>
    public static double At(DeclaredOracle oracle, ReadOnlySpan<double> x, double negligible)
    {
        oracle.Point.Set(x);
        double quick = SampleMargin * Rounding.Epsilon * Measure(oracle, SampleSize).Magnitude;
        return quick <= negligible ? quick : Rounding.Epsilon * Measure(oracle, int.MaxValue).Magnitude;
    }

    /// <summary>
    /// By how much rounding may have lowered a value, and the sizes of its numbers. Each row's own error counts, unless a sample shows all
    /// to be negligible.
    /// </summary>
    public static (double Error, double Magnitude) Of(DeclaredOracle oracle, Reading point, double negligible)
    {
        oracle.Point.Set(point.Point);
        Measurement found = Measure(oracle, SampleSize);
        if (!found.IsComplete && SampleMargin * Rounding.Epsilon * found.Magnitude <= negligible)
            return (SampleMargin * Rounding.Epsilon * found.Magnitude, found.Magnitude);
        CompensatedSum most = (found.IsComplete ? found : found = Measure(oracle, int.MaxValue)).Most;
        most.Add(-point.Value);
        return (Math.Max(most.Value, 0), found.Magnitude);
    }

    /// <summary>
    /// The estimate at <paramref name="x"/>, measured closely only if it is more than a small share of <paramref name="tolerance"/>.
    /// </summary>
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
    private static Measurement Measure(DeclaredOracle oracle, int most)
    {
        var found = new Measurement { IsComplete = true };
        foreach (Term term in oracle.Terms)
        {
            if (term.Kind == TermKind.Max)
            {
                if (!term.HasRows)
                    continue;
                (_, Part part, int row) = term.Parts is [{ Rows.Count: 1 } lone] ? (0, lone, 0) : oracle.Largest(term);
                found.Add(oracle.Runner.Track(part, row), growth: 0, weight: 1);
                continue;
            }

            foreach (Part part in term.Parts)
            {
                int rows = part.Rows.Count;
                int count = Math.Min(rows, most);
                found.IsComplete &= count == rows;

                // Errors in a long sum grow like the root of its length.
                double growth = Math.Sqrt(rows) / 4;
                for (int s = 0; s < count; s++)
                    found.Add(oracle.Runner.Track(part, count == rows ? s : Scatter.Row(s, count, rows)), growth, (double)rows / count);
            }
        }

        return found;
    }

    private struct Measurement
    {
        /// <summary>The most that the exact value can be, if every row was measured.</summary>
        public CompensatedSum Most;
        public double Magnitude;
        public bool IsComplete;

        [MethodImpl(Jit.Inline)]
        public void Add(RoundingLane piece, double growth, double weight)
        {
            Most.Add(piece.Value);

            // The error of an atom is carried to first order, which the factor covers.
            Most.Add(2 * piece.Error);
            Magnitude += (piece.Magnitude + (growth * Math.Abs(piece.Value))) * weight;
        }
    }
}
