using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Preparation.PreparationSettings.Rescaling;

namespace CsgmDsl.Preparation;

/// <summary>Chooses scales from the iterate at which a run ended, where the data's own numbers have proved a poor guide.</summary>
/// <remarks>
/// The data does not show that x⁷ will be 1e21, that 1 + 1e9·x will be far from 1, or which weights will matter. The iterate does.
/// Each cone is scaled to have its slack near 1, each variable's unit is the least move that changes some row by its own size,
/// and the objective's unit is its largest term.
/// </remarks>
internal sealed class IterateScaling(StandardForm form)
{
    private double[] _scales = [];
    private double[] _sizes = [];

    /// <summary>Scales the form again. Returns whether that changed its units enough to be worth another run.</summary>
    /// <param name="w">The iterate, in the form's present units.</param>
    /// <param name="coneSlacks">Its cones' slacks.</param>
    public bool TryRescale(ReadOnlySpan<double> w, ReadOnlySpan<double> coneSlacks)
    {
        double objective = Equilibration.PowerOfTwo(ObjectiveSize(w, coneSlacks) is > 0 and double size ? size : 1);
        Span<double> factors = _scales.AsSpan(0, form.Size);
        ReadOnlySpan<double> sizes = _sizes;
        for (int k = form.Variables; k < form.Size; k++)
            factors[k] = objective / (k < form.ConeStart ? RowSize(k, factors) : sizes[k]);

        bool differs = IsChange(objective);
        foreach (double factor in factors)
        {
            if (!double.IsNormal(factor))
                return false;
            differs |= IsChange(factor);
        }

        if (differs)
            form.Rescale(factors, objective);
        return differs;

        static bool IsChange(double factor) => factor > LeastChange || factor * LeastChange < 1;
    }

    /// <summary>
    /// The objective's largest term at an iterate, in the form's present units. It leaves the variables' new units in the first scales.
    /// </summary>
    public double ObjectiveSize(ReadOnlySpan<double> w, ReadOnlySpan<double> coneSlacks)
    {
        Span<double> units = Arrays.Reserve(ref _scales, form.Size)[..form.Variables];
        MeasureRows(w, coneSlacks, Arrays.Reserve(ref _sizes, form.Size));
        ChooseUnits(w, _sizes, units);
        double largest = 0;
        for (int j = 0; j < units.Length; j++)
        {
            // A steep cost may hold a variable on its bound, where it adds nothing.
            double move = Math.Min(Math.Min(w[j] - form.Lower[j], form.Upper[j] - w[j]), units[j]);
            largest = Math.Max(largest, (Math.Abs(form.Linear[j]) + (form.Diagonal[j] * Math.Min(Math.Abs(w[j]), move))) * move);
        }

        for (int k = form.Variables; k < form.ConeStart; k++)
        {
            double residual = -form.Linear[k];
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(k);
            for (int e = 0; e < indices.Length; e++)
                residual += form.Matrix.ValuesOf(k)[e] * w[indices[e]];
            double slope = Math.Clamp(residual / form.Diagonal[k], form.Lower[k], form.Upper[k]);
            largest = double.IsFinite(slope) ? Math.Max(largest, slope * residual) : largest;
        }

        return largest;
    }

    /// <summary>
    /// A scalar row's size is that of its terms. A cone's rows get sizes near their slacks, in proportions that leave the cone as it is.
    /// </summary>
    private void MeasureRows(ReadOnlySpan<double> w, ReadOnlySpan<double> coneSlacks, Span<double> sizes)
    {
        for (int k = form.Variables; k < form.ConeStart; k++)
        {
            ReadOnlySpan<int> indices = form.Matrix.IndicesOf(k);
            ReadOnlySpan<double> values = form.Matrix.ValuesOf(k);
            sizes[k] = Math.Abs(form.Linear[k]);
            for (int e = 0; e < indices.Length; e++)
                sizes[k] += Math.Abs(values[e] * w[indices[e]]);
        }

        foreach (Cone cone in form.Cones)
        {
            Span<double> rows = sizes.Slice(form.ConeStart + cone.First, cone.Count);
            (int first, int second) = cone.Geometry.BoundingRows;
            double a = Equilibration.PowerOfTwo(Slack(cone.First + first, coneSlacks));
            double b = Equilibration.PowerOfTwo(Slack(cone.First + second, coneSlacks));
            rows.Fill(cone.Kind switch
            {
                ConeKind.Rotated => Math.Sqrt(a) * Math.Sqrt(b),
                ConeKind.Power => Math.Pow(a, cone.Exponent) * Math.Pow(b, 1 - cone.Exponent),
                ConeKind.Exponential => a,
            });
            (rows[first], rows[second]) = (a, b);
        }
    }

    /// <summary>The iterate's own slack is positive, but need not have reached that of a constant row.</summary>
    private double Slack(int row, ReadOnlySpan<double> coneSlacks) =>
        form.Matrix.IndicesOf(form.ConeStart + row).IsEmpty ? form.Linear[form.ConeStart + row] : coneSlacks[row];

    private void ChooseUnits(ReadOnlySpan<double> w, ReadOnlySpan<double> sizes, Span<double> units)
    {
        for (int j = 0; j < units.Length; j++)
            units[j] = form.Upper[j] - form.Lower[j];
        for (int k = form.Variables; k < form.Size; k++)
        {
            // A scalar row without an offset has no size of its own: its terms may all be going to zero.
            ReadOnlySpan<int> indices = k >= form.ConeStart || form.RealOffset(k) != 0 ? form.Matrix.IndicesOf(k) : [];
            ReadOnlySpan<double> values = form.Matrix.ValuesOf(k);
            for (int e = 0; e < indices.Length; e++)
                units[indices[e]] = Math.Min(units[indices[e]], sizes[k] / Math.Abs(values[e]));
        }

        for (int j = 0; j < units.Length; j++)
            units[j] = Equilibration.PowerOfTwo(double.IsFinite(units[j]) ? units[j] : Math.Max(Math.Abs(w[j]), 1));
    }

    /// <summary>The largest entry of a scalar row in the new units.</summary>
    private double RowSize(int row, ReadOnlySpan<double> units)
    {
        ReadOnlySpan<int> indices = form.Matrix.IndicesOf(row);
        ReadOnlySpan<double> values = form.Matrix.ValuesOf(row);
        double largest = 0;
        for (int e = 0; e < indices.Length; e++)
            largest = Math.Max(largest, Math.Abs(values[e]) * units[indices[e]]);
        return largest > 0 ? Equilibration.PowerOfTwo(largest) : 1;
    }
}
