using System.Runtime.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Numerics;

namespace CsgmDsl.Certificates;

/// <summary>Checks dual multipliers against a model's rows, in the user's variables, and derives the bound that they prove.</summary>
/// <remarks>
/// For any multipliers uₖ between each row's two slopes, the model is at least constant + Σ uₖ·offsetₖ + (cost + Σ uₖ·aₖ)·Δ at every
/// feasible displacement Δ. The bracket is the dual residual. If it vanishes, the rest is a lower bound. It must vanish to rounding in
/// each coordinate by itself: a residual that is merely short proves nothing, as |x| + 1e-9·y shows. With the cost left out, a
/// positive bound makes the multipliers a Farkas certificate of infeasibility.
/// </remarks>
internal sealed class DualCertificate(PiecewiseModel model)
{
    /// <summary>The share of the sizes of its terms that may be left of a coordinate of the dual residual.</summary>
    public const double Cancellation = 1e-12;

    /// <summary>The share of the objective's steepest slope that may be left. Opposed constraints with huge multipliers could otherwise hide it all.</summary>
    private const double MostLeft = 1e-6;

    private double[] _residual = [];
    private double[] _sizes = [];
    private double[] _absorbed = [];
    private double[] _room = [];

    /// <summary>The proved bound, less an allowance for rounding. For an infeasible model it bounds the weighted violation.</summary>
    public double Bound { get; private set; }

    /// <summary>The size of the numbers that went into the bound. The allowance is ε times this.</summary>
    public double Magnitude { get; private set; }

    /// <summary>The dual residual that <see cref="IsDualFeasible"/> last found.</summary>
    public ReadOnlySpan<double> Residual => _residual.AsSpan(0, model.Width);

    /// <summary>Whether the bound, derived without the cost, shows a violation beyond what a constraint is allowed.</summary>
    public bool ProvesInfeasible => Bound > Feasibility.LooseTolerance / 4 * Magnitude;

    /// <summary>Derives <see cref="Bound"/> from multipliers that have just passed <see cref="IsDualFeasible"/>. Returns whether it is finite.</summary>
    /// <param name="multipliers">One for each row.</param>
    /// <param name="step">The displacement from the centre to the model's minimiser.</param>
    /// <param name="withCost">False for a Farkas certificate.</param>
    public bool TryBound(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> step, bool withCost)
    {
        (double bound, double magnitude) = withCost ? (model.Constant, model.ConstantMagnitude) : (0, 0);
        double lost = 0;
        ReadOnlySpan<PiecewiseRow> rows = model.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            // Kahan's summation, since there can be millions of rows.
            double slope = multipliers[k];
            double term = (slope * rows[k].Offset) - lost;
            (lost, bound) = (bound + term - bound - term, bound + term);
            magnitude += Math.Abs(slope) * rows[k].Magnitude;
        }

        // What is left of the residual counts over the way to the model's minimiser.
        // It also counts over as far again as the centre lies from the origin: a tilt too slight to see may be what led there.
        for (int j = 0; j < step.Length; j++)
        {
            double way = Math.Abs(step[j]);
            double reach = way + (j < model.Dimension ? Math.Abs(model.Centre[j]) : 0);
            magnitude += (_sizes[j] * way) + (Math.Abs(_residual[j] - _absorbed[j]) * reach / Rounding.Epsilon);
        }

        (Bound, Magnitude) = (bound - (Rounding.Epsilon * magnitude), magnitude);
        return double.IsFinite(Bound);
    }

    /// <summary>
    /// How far rounding the coordinates of <paramref name="point"/> moves the rows that the proof rests on.
    /// No point can be relied on to come nearer to the bound than that.
    /// </summary>
    public double Granularity(ReadOnlySpan<double> point)
    {
        double magnitude = 0;
        for (int j = 0; j < point.Length; j++)
            magnitude += _sizes[j] * Math.Abs(point[j]);
        return Rounding.Epsilon * magnitude;
    }

    /// <summary>Whether the multipliers leave no more than rounding of the dual residual, in every coordinate.</summary>
    [MethodImpl(Jit.Hot)]
    public bool IsDualFeasible(ReadOnlySpan<double> multipliers, in ResidualScales scales, bool withCost)
    {
        Span<double> residual = Arrays.Cleared(ref _residual, model.Width);
        Span<double> sizes = Arrays.Cleared(ref _sizes, model.Width);
        if (withCost)
        {
            model.Cost.CopyTo(residual);
            model.CostSizes.CopyTo(sizes);
        }

        Span<double> absorbed = Arrays.Cleared(ref _absorbed, model.Width);
        Span<double> room = Arrays.Cleared(ref _room, model.Width);
        for (int k = 0; k < model.RowCount; k++)
        {
            double slope = multipliers[k];
            if (model.Rows[k] is { Source: { Kind: SourceKind.SlopeNoise, Index: int noisy }, Right: double noise })
                (absorbed[noisy], room[noisy]) = (slope, noise);
            Form form = slope == 0 ? default : model.Form(k);
            for (int e = 0; e < form.Keys.Length; e++)
            {
                double term = slope * form.Factors[e];
                residual[form.Keys[e]] += term;
                sizes[form.Keys[e]] += Math.Abs(term);
            }
        }

        // A frozen variable's column is a combination of the others', so it inherits the rounding of them all.
        (double inherited, Metric scaling) = (0, scales.Objective);
        for (int j = 0; j < model.Dimension && scaling.Rank < model.Dimension; j++)
            inherited = Math.Max(inherited, Math.Max(sizes[j], scales.Slopes.IsEmpty ? 0 : scales.Slopes[j]) * scaling.Units[j]);

        for (int j = 0; j < residual.Length; j++)
        {
            bool unknown = j < model.Dimension;
            if (unknown && model.IsFixed(j))
                (residual[j], absorbed[j]) = (0, 0);
            double size = unknown && scaling.Frozen[j] && scaling.Units[j] > 0 ? inherited / scaling.Units[j] : sizes[j];

            // Terms so large that their own rounding exceeds the limit can sum to exactly zero and prove nothing.
            double slope = j < scales.Steepest.Length ? scales.Steepest[j] : 0;
            double most = slope > 0 ? (MostLeft * slope) - (Rounding.Epsilon * sizes[j]) : double.PositiveInfinity;
            if (!(Math.Abs(residual[j] - absorbed[j]) <= Math.Min(Cancellation * size, most) + room[j]))
                return false;
        }

        return true;
    }
}
