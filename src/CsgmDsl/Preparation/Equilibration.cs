using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Preparation.PreparationSettings.Scaling;

namespace CsgmDsl.Preparation;

/// <summary>
/// Scales a standard form by powers of two: A's rows and columns to about unit size (Ruiz, 2001), and then x and y as wholes,
/// so that the offsets and the costs are near 1.
/// </summary>
internal sealed class Equilibration
{
    private readonly ExponentCensus _offsets = new();
    private readonly ExponentCensus _lengths = new();
    private readonly ExponentCensus _costs = new();
    private readonly ExponentCensus _curvatures = new();
    private GeometricScaling? _geometric;

    /// <param name="form">The form, as it was assembled.</param>
    /// <param name="totals">Work memory, as long as x.</param>
    /// <param name="counts">More of it.</param>
    /// <param name="interrupt">What can cut the passes short.</param>
    [MethodImpl(Jit.Hot)]
    public void Run(StandardForm form, Span<double> totals, Span<double> counts, IInterrupt interrupt)
    {
        Span<double> scales = form.Scales;
        scales.Fill(1);
        double noise = NoiseLevel(form);
        bool changed = Balance(form, totals, counts);
        if (!IsTame(form, counts))
        {
            (_geometric ??= new GeometricScaling(_lengths, _costs)).Run(form, noise, interrupt);
            changed = true;
        }

        for (int pass = 0; pass < MaxPasses && changed && !interrupt.IsRequested(); pass++)
            changed = Balance(form, totals, counts);

        foreach (ref double scale in scales[..form.Variables])
            scale = PowerOfTwo(scale);
        ScaleRows(form);

        (double primal, double dual) = TypicalSizes(form, noise);
        Vectors.Scale(scales[..form.Variables], primal);
        Vectors.Scale(scales[form.Variables..], dual);
        form.ApplyScales(primal * dual);
    }

    /// <summary>The width of a variable's interval, or the size of its one bound, or zero.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Extent(StandardForm form, int variable, double noise)
    {
        (double lower, double upper) = (form.Lower[variable], form.Upper[variable]);
        double extent = (upper < Boundless ? upper : 0) - (lower > -Boundless ? lower : 0);
        return Math.Abs(extent) > noise ? extent : 0;
    }

    /// <summary>The size under which an offset or a bound, in the user's units, is most likely a zero that has been rounded.</summary>
    [MethodImpl(Jit.Hot)]
    private static double NoiseLevel(StandardForm form)
    {
        double largest = Vectors.MaxAbs(form.Linear[form.Variables..form.ConeStart]);
        for (int k = 0; k < form.Variables && largest < 1; k++)
            largest = Math.Max(largest, Math.Abs(Extent(form, k, 0)));
        return Noise * Math.Min(1, largest);
    }

    [MethodImpl(Jit.Inline)]
    public static double PowerOfTwo(double value)
    {
        int exponent = Math.Clamp(Rounding.Exponent(value * 1.4142135623730951), -MaxExponent, MaxExponent);
        return BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52);
    }

    /// <summary>Brings the largest entry of each row, and of each cone, to about 1.</summary>
    [MethodImpl(Jit.Hot)]
    private static void ScaleRows(StandardForm form)
    {
        Span<double> scales = form.Scales;
        for (int k = form.Variables; k < form.ConeStart; k++)
            scales[k] *= Largest(form, k) is > 0 and double largest ? PowerOfTwo(1 / largest) : 1;
        foreach (Cone cone in form.Cones)
        {
            double largest = 0;
            for (int k = cone.First; k < cone.End; k++)
                largest = Math.Max(largest, Largest(form, form.ConeStart + k));
            Vectors.Scale(scales.Slice(form.ConeStart + cone.First, cone.Count), largest > 0 ? PowerOfTwo(1 / largest) : 1);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double Largest(StandardForm form, int row)
    {
        ReadOnlySpan<int> indices = form.Matrix.IndicesOf(row);
        ReadOnlySpan<double> values = form.Matrix.ValuesOf(row);
        ReadOnlySpan<double> scales = form.Scales;
        double largest = 0;
        for (int e = 0; e < indices.Length; e++)
        {
            double size = Math.Abs(values[e]) * scales[indices[e]];
            largest = size > largest ? size : largest;
        }

        return largest * scales[row];
    }

    /// <summary>The sizes of x and of y that the data suggests. Offsets tell the former best, and then bounds.</summary>
    [MethodImpl(Jit.Hot)]
    private (double Primal, double Dual) TypicalSizes(StandardForm form, double noise)
    {
        ReadOnlySpan<double> scales = form.Scales;
        _offsets.Clear();
        _lengths.Clear();
        _costs.Clear();
        _curvatures.Clear();
        for (int k = 0; k < form.Variables; k++)
        {
            _costs.Add(form.Linear[k] * scales[k]);
            _curvatures.Add(form.Diagonal[k] * scales[k] * scales[k]);
            _lengths.Add(Extent(form, k, noise) / scales[k]);
        }

        for (int k = form.Variables; k < form.Size; k++)
        {
            double offset = Math.Abs(form.RealOffset(k)) > noise ? form.Linear[k] * scales[k] : 0;
            _offsets.Add(offset);
            _lengths.Add(offset);
            _costs.Add((form.Upper[k] - form.Lower[k]) / scales[k]);
            _curvatures.Add(1 / (form.Diagonal[k] * scales[k] * scales[k]));
        }

        _costs.DropNegligible();
        _curvatures.DropNegligible();
        double median = _lengths.Median;
        (double cost, double curvature) = (_costs.Mean(_costs.Median), _curvatures.Mean(_curvatures.Median));
        double unconstrained = 2 * _curvatures.Count >= form.Variables || _lengths.Count == 0 ? cost / curvature : double.NaN;
        double x = _offsets.Mean(median) is > 0 and double mean ? mean : double.MinNumber(_lengths.Mean(median), unconstrained);
        x = x > 0 ? x : 1;
        return (PowerOfTwo(x), PowerOfTwo(double.MaxNumber(cost, curvature * x) is > 0 and double y ? y : 1));
    }

    private static bool IsTame(StandardForm form, ReadOnlySpan<double> counts)
    {
        for (int j = 0; j < form.Variables; j++)
        {
            if (!(counts[j] > 0 && form.Scales[j] < Tame && Tame * form.Scales[j] > 1))
                return false;
        }

        return form.Cones.IsEmpty;
    }

    /// <summary>
    /// One pass over the rows and then the columns. A row of one entry says nothing of its column. Returns whether any column changed much.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static bool Balance(StandardForm form, Span<double> totals, Span<double> counts)
    {
        Span<double> scales = form.Scales;
        totals.Clear();
        counts.Clear();
        for (int k = form.Variables; k < form.Size; k++)
        {
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(k);
            ReadOnlySpan<double> values = form.Matrix.ValuesOf(k);
            if (indices.Length < 2)
                continue;
            double total = 0;
            for (int e = 0; e < indices.Length; e++)
                total += Math.Abs(values[e]) * scales[indices[e]];
            double scale = indices.Length / total;
            for (int e = 0; e < indices.Length; e++)
            {
                totals[indices[e]] += Math.Abs(values[e]) * scale;
                counts[indices[e]]++;
            }
        }

        bool changed = false;
        for (int j = 0; j < form.Variables; j++)
        {
            if (!(totals[j] > 0 && double.IsFinite(totals[j])))
                continue;
            double scale = counts[j] / totals[j];
            changed |= scale > Settled * scales[j] || scales[j] > Settled * scale;
            scales[j] = scale;
        }

        return changed;
    }
}
