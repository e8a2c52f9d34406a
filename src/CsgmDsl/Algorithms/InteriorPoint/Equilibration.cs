using System.Runtime.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>
/// Scales a standard form by powers of two: A's rows and columns to about unit size (Ruiz, 2001), and then x and y as wholes,
/// so that the offsets and the costs are near 1.
/// </summary>
internal sealed class Equilibration
{
    private static readonly int MaxPasses = (int)InteriorPointSettings.Env("RUIZ", 6);

    /// <summary>Passes end once no scale changes by more than this factor.</summary>
    private const double Settled = 1.5;

    /// <summary>Scales stay within this power of two either way, so that their products cannot overflow.</summary>
    private const int MaxExponent = 300;

    private double[] _norms = [];

    /// <summary>The scale of a variable whose column needs no balancing.</summary>
    public double TypicalUnit { get; private set; }

    [MethodImpl(Jit.Hot)]
    public void Run(StandardForm form, IInterrupt interrupt)
    {
        Span<double> scales = form.Scales;
        scales.Fill(1);
        for (int pass = 0; pass < MaxPasses && Balance(form) && !interrupt.IsRequested(); pass++)
        {
        }

        ScaleLooseColumns(form);
        foreach (ref double scale in scales[..form.Variables])
            scale = PowerOfTwo(scale);
        ScaleRows(form);
        foreach (ref double scale in scales[form.Variables..])
            scale = PowerOfTwo(scale);

        (double primal, double dual) = TypicalSizes(form);
        Vectors.Scale(scales[..form.Variables], primal);
        Vectors.Scale(scales[form.Variables..], dual);
        (form.ObjectiveScale, TypicalUnit) = (primal * dual, primal);
        Apply(form);
    }

    [MethodImpl(Jit.Inline)]
    private static double PowerOfTwo(double value) =>
        BitConverter.Int64BitsToDouble((long)(Math.Clamp(Rounding.Exponent(value * 1.4142135623730951), -MaxExponent, MaxExponent) + 1023) << 52);

    /// <summary>Brings the largest entry of each row to 1. The rows of a cone must share a scale.</summary>
    [MethodImpl(Jit.Hot)]
    private static void ScaleRows(StandardForm form)
    {
        Span<double> scales = form.Scales;
        for (int k = form.Variables; k < form.Size; k++)
        {
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(k);
            ReadOnlySpan<double> values = form.Matrix.ValuesOf(k);
            double largest = 0;
            for (int e = 0; e < indices.Length; e++)
            {
                double size = Math.Abs(values[e]) * scales[indices[e]];
                largest = size > largest ? size : largest;
            }

            scales[k] = largest > 0 ? 1 / largest : k < form.ConeStart ? 1 : double.PositiveInfinity;
        }

        foreach (Cone cone in form.Cones)
        {
            Span<double> own = scales.Slice(form.ConeStart + cone.First, cone.Count);
            double least = double.PositiveInfinity;
            foreach (double scale in own)
                least = Math.Min(least, scale);
            own.Fill(double.IsFinite(least) ? least : 1);
        }
    }

    /// <summary>The sizes of x and of y that the data suggests, as geometric means of what is not zero.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double Primal, double Dual) TypicalSizes(StandardForm form)
    {
        ReadOnlySpan<double> scales = form.Scales;
        (Mean primal, Mean dual, Mean bounds, Mean curvature) = (default, default, default, default);
        for (int k = 0; k < form.Variables; k++)
        {
            double diagonal = form.Diagonal[k] * scales[k] * scales[k];
            dual.Add(form.Linear[k] * scales[k]);
            curvature.Add(diagonal);
            bounds.Add(Math.Min(Math.Abs(form.Lower[k]) is > 0 and double low ? low : double.PositiveInfinity, Math.Abs(form.Upper[k])) / scales[k]);
        }

        for (int k = form.Variables; k < form.Size; k++)
        {
            primal.Add(form.Linear[k] * scales[k]);
            dual.Add((form.Upper[k] - form.Lower[k]) / scales[k]);
            curvature.Add(1 / (form.Diagonal[k] * scales[k] * scales[k]));
        }

        double x = primal.Or(curvature.Count > 0 && dual.Count > 0 ? Math.Min(bounds.Or(double.PositiveInfinity), dual.Or(1) / curvature.Or(1)) : bounds.Or(1));
        return (PowerOfTwo(x), PowerOfTwo(Math.Max(dual.Or(0), curvature.Or(0) * x) is > 0 and double y ? y : 1));
    }

    [MethodImpl(Jit.Hot)]
    private static void Apply(StandardForm form)
    {
        ReadOnlySpan<double> scales = form.Scales;
        double inverse = 1 / form.ObjectiveScale;
        for (int k = 0; k < form.Size; k++)
        {
            double factor = scales[k] * inverse;
            form.Linear[k] *= factor;
            form.Diagonal[k] *= factor * scales[k];
            form.Lower[k] /= scales[k];
            form.Upper[k] /= scales[k];
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(k);
            Span<double> values = form.Matrix.ValuesOf(k);
            for (int e = 0; e < indices.Length; e++)
                values[e] *= factor * scales[indices[e]];
        }
    }

    /// <summary>One pass over the rows and then the columns. A row of one entry says nothing of its column. Returns whether any column changed much.</summary>
    [MethodImpl(Jit.Hot)]
    private bool Balance(StandardForm form)
    {
        Span<double> scales = form.Scales;
        Span<double> norms = Arrays.Cleared(ref _norms, 2 * form.Variables);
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
                norms[2 * indices[e]] += Math.Abs(values[e]) * scale;
                norms[(2 * indices[e]) + 1]++;
            }
        }

        bool changed = false;
        for (int j = 0; j < form.Variables; j++)
        {
            if (!(norms[2 * j] > 0 && double.IsFinite(norms[2 * j])))
                continue;
            double scale = norms[(2 * j) + 1] / norms[2 * j];
            changed |= scale > Settled * scales[j] || scales[j] > Settled * scale;
            scales[j] = scale;
        }

        return changed;
    }

    /// <summary>A variable that no row ties to another takes its scale from its curvature, measured against the others'.</summary>
    [MethodImpl(Jit.Hot)]
    private void ScaleLooseColumns(StandardForm form)
    {
        Span<double> scales = form.Scales;
        var curvature = default(Mean);
        for (int j = 0; j < form.Variables; j++)
            curvature.Add(_norms[2 * j] > 0 ? form.Diagonal[j] * scales[j] * scales[j] : 0);
        double typical = curvature.Or(1);
        for (int j = 0; j < form.Variables; j++)
        {
            if (_norms[2 * j] == 0 && form.Diagonal[j] > 0)
                scales[j] = Math.Sqrt(typical / form.Diagonal[j]);
        }
    }

    /// <summary>A geometric mean to the nearest power of two, of the sizes that are neither zero nor infinite.</summary>
    private struct Mean
    {
        private long _exponents;

        public int Count { get; private set; }

        [MethodImpl(Jit.Inline)]
        public void Add(double value)
        {
            if (double.IsNormal(value))
                (_exponents, Count) = (_exponents + Rounding.Exponent(value), Count + 1);
        }

        public readonly double Or(double otherwise) => Count == 0 ? otherwise : Math.ScaleB(1, (int)Math.Round((double)_exponents / Count));
    }
}
