using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;
using static CsgmDsl.Preparation.PreparationSettings.Geometric;

namespace CsgmDsl.Preparation;

/// <summary>
/// Chooses scales that bring all the numbers of a standard form near 1, by least squares on their exponents (Curtis and Reid, 1972).
/// The result does not depend on the units that the user chose for variables, rows or the objective.
/// </summary>
/// <remarks>
/// Offsets, costs, curvatures and bounds count as well as A, so parts that no row connects are scaled alike. The rows of a cone get only
/// such different scales as leave the cone as it is.
/// </remarks>
/// <param name="lengths">Work memory for the offsets and the bounds.</param>
/// <param name="costSizes">Work memory for the costs.</param>
internal sealed class GeometricScaling(ExponentCensus lengths, ExponentCensus costSizes)
{
    private double[] _exponents = [];
    private double _typicalLength;
    private double _typicalCost;
    private double _leastCost;
    private double _noise;
    private Average[] _wanted = [];

    /// <summary>
    /// Writes the form's scales, for an objective scale of 1. Offsets and bounds under <paramref name="noise"/> are passed over.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Run(StandardForm form, double noise, IInterrupt interrupt)
    {
        _noise = noise;

        // With x = 2^e·x′ and an objective that is divided by 2^σ, a row's own exponent is that of its multiplier less σ.
        Span<double> exponents = Arrays.Cleared(ref _exponents, form.Size);
        Arrays.Reserve(ref _wanted, form.Variables);
        int sweeps = Math.Min(MaxSweeps, LeastSweeps + (Effort / (form.Size + form.Matrix.Values.Length + 1)));
        (double objective, _typicalLength, _typicalCost) = (0, double.NaN, double.NaN);
        _leastCost = double.PositiveInfinity;
        for (int sweep = 0; sweep < sweeps && (Sweep(form, ref objective) > Settled || sweep == 0) && !interrupt.IsRequested(); sweep++)
        {
        }

        for (int k = 0; k < form.Size; k++)
            form.Scales[k] = Math.ScaleB(1, (int)Math.Round(exponents[k]));
        foreach (Cone cone in form.Cones)
        {
            // Rounding the exponents must not bend the cone.
            Span<double> scales = form.Scales.Slice(form.ConeStart + cone.First, cone.Count);
            (scales[1], scales[2]) = cone.Kind switch
            {
                ConeKind.Rotated => (scales[2] / scales[0] * scales[2], scales[2]),
                ConeKind.Power => (scales[1], scales[1] * Math.Pow(scales[0] / scales[1], cone.Exponent)),
                ConeKind.Exponential => (scales[0], scales[2]),
            };
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double Exponent(double value) => Rounding.Exponent(value) + 0.5;

    [MethodImpl(Jit.Inline)]
    private bool IsTypicalCost(double exponent) => exponent >= _leastCost && ExponentCensus.IsTypical(exponent, _typicalCost);

    /// <summary>
    /// Moves the rows' exponents, then the variables', then the objective's, each to its best. Returns the largest change.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double Sweep(StandardForm form, ref double objective)
    {
        Span<double> exponents = _exponents;
        Span<Average> wanted = _wanted.AsSpan(0, form.Variables);
        wanted.Clear();
        lengths.Clear();
        costSizes.Clear();
        var costs = default(Average);
        for (int k = form.Variables; k < form.ConeStart; k++)
        {
            Average row = Wanted(form, k);
            (double width, double softness) = (form.Upper[k] - form.Lower[k], form.Diagonal[k]);
            costSizes.Add(width, -row.Or(0));
            costSizes.Add(1 / softness, -2 * row.Or(0));
            width = IsTypicalCost(Exponent(width) - row.Or(0)) ? width : 0;
            softness = -Exponent(softness) - (2 * row.Or(0)) >= _leastCost ? softness : 0;
            row.Add(width, Exponent(width) - objective, DataWeight);
            row.Add(softness, -0.5 * (Exponent(softness) + objective), DataWeight);
            exponents[k] = row.Or(0);
            costs.Add(width, Exponent(width) - exponents[k], 1);
            costs.Add(softness, -Exponent(softness) - (2 * exponents[k]), 1);
            Spread(form, k);
        }

        foreach (Cone cone in form.Cones)
            ScaleCone(form, cone);

        double change = 0;
        for (int j = 0; j < form.Variables; j++)
        {
            (double cost, double curvature) = (form.Linear[j], form.Diagonal[j]);
            double bound = Equilibration.Extent(form, j, _noise);
            bool isCostReal = IsTypicalCost(Exponent(cost) + exponents[j]) || wanted[j].Weight == 0;
            bool isCurvatureReal = Exponent(curvature) + (2 * exponents[j]) >= _leastCost || wanted[j].Weight == 0;
            bool isBoundReal = ExponentCensus.IsTypical(Exponent(bound) - exponents[j], _typicalLength) || wanted[j].Weight == 0;
            wanted[j].Add(isCostReal ? cost : 0, objective - Exponent(cost), DataWeight);
            wanted[j].Add(isCurvatureReal ? curvature : 0, 0.5 * (objective - Exponent(curvature)), 2 * DataWeight);
            wanted[j].Add(isBoundReal ? bound : 0, Exponent(bound), 0.5 * DataWeight);
            double exponent = wanted[j].Or(0);
            (change, exponents[j]) = (Math.Max(change, Math.Abs(exponent - exponents[j])), exponent);
            costSizes.Add(cost, exponent);
            costSizes.Add(curvature, 2 * exponent);
            lengths.Add(bound, -exponent);
            costs.Add(isCostReal ? cost : 0, Exponent(cost) + exponent, 1);
            costs.Add(isCurvatureReal ? curvature : 0, Exponent(curvature) + (2 * exponent), 1);
        }

        (change, objective) = (Math.Max(change, Math.Abs(costs.Or(0) - objective)), costs.Or(0));
        _leastCost = costSizes.Negligible;
        costSizes.DropNegligible();
        (_typicalLength, _typicalCost) = (lengths.Median, costSizes.Median);
        return change;
    }

    /// <summary>The exponent that a row's coefficients and offset ask for.</summary>
    [MethodImpl(Jit.Inline)]
    private Average Wanted(StandardForm form, int row)
    {
        ReadOnlySpan<int> indices = form.Matrix.IndicesOf(row);
        ReadOnlySpan<double> values = form.Matrix.ValuesOf(row);
        double total = 0;
        for (int e = 0; e < indices.Length; e++)
            total -= Exponent(values[e]) + _exponents[indices[e]];
        var wanted = new Average(total, indices.Length);
        double offset = indices.IsEmpty || Math.Abs(form.RealOffset(row)) > _noise ? form.Linear[row] : 0;
        lengths.Add(indices.IsEmpty ? 0 : offset, wanted.Or(0));
        bool isReal = indices.IsEmpty || ExponentCensus.IsTypical(Exponent(offset) + wanted.Or(0), _typicalLength);
        wanted.Add(isReal ? offset : 0, -Exponent(offset), indices.IsEmpty ? 1 : DataWeight);
        return wanted;
    }

    [MethodImpl(Jit.Inline)]
    private void Spread(StandardForm form, int row)
    {
        ReadOnlySpan<int> indices = form.Matrix.IndicesOf(row);
        ReadOnlySpan<double> values = form.Matrix.ValuesOf(row);
        double exponent = _exponents[row];
        for (int e = 0; e < indices.Length; e++)
        {
            ref Average wanted = ref _wanted[indices[e]];
            (wanted.Total, wanted.Weight) = (wanted.Total - Exponent(values[e]) - exponent, wanted.Weight + 1);
        }
    }

    /// <summary>
    /// A cone a^α·b^(1−α) ≥ ‖u‖ stays as it is if u's exponent is the same mean of a's and b's. An exponential cone's first two rows must
    /// share one.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void ScaleCone(StandardForm form, Cone cone)
    {
        const double Indifferent = 1e-6;
        int first = form.ConeStart + cone.First;
        (Average a, Average b, Average u) = (Wanted(form, first), Wanted(form, first + 1), default);
        for (int k = first + 2; k < first + cone.Count; k++)
            u += Wanted(form, k);
        Span<double> exponents = _exponents.AsSpan(first, cone.Count);
        double? mean = cone.Kind switch { ConeKind.Rotated => 0.5, ConeKind.Power => cone.Exponent, ConeKind.Exponential => null };
        if (mean is not double alpha)
        {
            exponents.Fill((a + b).Or(0));
            exponents[2] = u.Or(exponents[0]);
        }
        else
        {
            double giveA = alpha / (a.Weight + Indifferent);
            double giveB = (1 - alpha) / (b.Weight + Indifferent);
            double giveU = 1 / (u.Weight + Indifferent);
            double excess = ((alpha * a.Or(0)) + ((1 - alpha) * b.Or(0)) - u.Or(0)) / ((alpha * giveA) + ((1 - alpha) * giveB) + giveU);
            exponents.Fill(u.Or(0) + (excess * giveU));
            (exponents[0], exponents[1]) = (a.Or(0) - (excess * giveA), b.Or(0) - (excess * giveB));
        }

        for (int k = first; k < first + cone.Count; k++)
            Spread(form, k);
    }

    /// <summary>A weighted mean of exponents.</summary>
    private record struct Average(double Total, double Weight)
    {
        public static Average operator +(Average p, Average q) => new(p.Total + q.Total, p.Weight + q.Weight);

        /// <summary>Takes in the exponent that a number asks for, unless that number is zero or infinite.</summary>
        [MethodImpl(Jit.Inline)]
        public void Add(double number, double exponent, double weight)
        {
            if (double.IsNormal(number))
                (Total, Weight) = (Total + (weight * exponent), Weight + weight);
        }

        public readonly double Or(double otherwise) => Weight > 0
            ? Math.Clamp(Total / Weight, -PreparationSettings.Scaling.MaxExponent, PreparationSettings.Scaling.MaxExponent)
            : otherwise;
    }
}
