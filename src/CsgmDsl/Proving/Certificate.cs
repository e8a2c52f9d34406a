using System.Runtime.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;
using CsgmDsl.Vertices;

namespace CsgmDsl.Proving;

/// <summary>Checks the slopes that a walk found against the model itself, in the user's variables, and derives the bound that they prove.</summary>
/// <remarks>
/// For any slopes uₖ between each row's two, the model is at least constant + Σ uₖ·offsetₖ + (cost + Σ uₖ·aₖ)·Δ at every feasible
/// displacement Δ. If the last bracket vanishes, the rest is a lower bound. It must vanish to rounding in each coordinate by
/// itself: a bracket that is merely short proves nothing, as |x| + 1e-9·y shows. Nothing here trusts the scaling or the walk.
/// </remarks>
internal sealed class Certificate(Problem problem, KinkModel model, KinkTable table, EdgeWalk walk)
{
    /// <summary>The share of the sizes of its terms that may be left of a coordinate of the bracket.</summary>
    public const double Cancellation = 1e-12;

    /// <summary>The share of the objective's steepest slope that may be left. Opposed constraints with huge multipliers could otherwise hide it all.</summary>
    private const double MostLeft = 1e-6;

    private double[] _residual = [];
    private double[] _sizes = [];
    private double[] _absorbed = [];
    private double[] _room = [];
    private double[] _scaled = [];
    private double[] _step = [];

    /// <summary>The proved bound, less an allowance for rounding. For an infeasible model it bounds the weighted violation.</summary>
    public double Bound { get; private set; }

    /// <summary>The size of the numbers that went into the bound. The allowance is ε times this.</summary>
    public double Magnitude { get; private set; }

    /// <summary>A row's slope in the model's units.</summary>
    [MethodImpl(Jit.Inline)]
    public double Slope(int row) => walk.Slopes[row] / table.Norms[row];

    /// <summary>Returns whether the slopes prove anything.</summary>
    /// <param name="scaling">Tells which variables the objective's rows leave flat.</param>
    /// <param name="withCost">False for the slopes of an infeasible model, which leave the cost out.</param>
    public bool Check(Metric scaling, bool withCost)
    {
        Span<double> scaled = Arrays.Reserve(ref _scaled, table.ColumnCount);
        for (int attempt = 0; !IsBalanced(scaling, withCost); attempt++)
        {
            if (attempt == 5)
                return false;
            if (attempt is 1 or 4)
            {
                DropSpecks();
                continue;
            }

            table.PullBack(scaled, _residual.AsSpan(0, model.Width));
            walk.Rebalance(scaled);
        }

        Span<double> step = Arrays.Reserve(ref _step, model.Width);
        table.Displace(step, walk.Position);
        (double bound, double magnitude) = withCost ? (model.Constant, model.ConstantMagnitude) : (0, 0);
        (double lost, bool isCone) = (0, true);
        ReadOnlySpan<KinkRow> rows = model.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            // Kahan's summation, since there can be millions of rows.
            double slope = Slope(k);
            double term = (slope * rows[k].Offset) - lost;
            (lost, bound) = (bound + term - bound - term, bound + term);
            magnitude += Math.Abs(slope) * rows[k].Magnitude;
            isCone &= slope == 0 || rows[k].Offset == 0;
        }

        // What is left of the bracket counts over the way to the model's minimiser, unless that is the tip of a cone at the centre.
        // It also counts over as far again as the centre lies from the origin: a tilt too slight to see may be what led there.
        for (int j = 0; j < step.Length; j++)
        {
            double way = isCone ? 0 : Math.Abs(step[j]);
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

    [MethodImpl(Jit.Hot)]
    private bool IsBalanced(Metric scaling, bool withCost)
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
            double slope = Slope(k);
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
        (double inherited, double inheritedRoom, Metric walked) = (0, 0, table.Metric);
        for (int j = 0; j < model.Dimension && walked.Rank < model.Dimension; j++)
            inheritedRoom += 4 * room[j] * walked.Units[j];
        for (int j = 0; j < model.Dimension && scaling.Rank < model.Dimension; j++)
            inherited = Math.Max(inherited, Math.Max(sizes[j], withCost ? problem.Slopes.Met[j] : 0) * scaling.Units[j]);

        // The tether keeps the data's units, whereas the scaling may since have been refitted to a steep penalty.
        Tether tether = problem.Tether;
        double steepest = withCost && problem.Constraints.Exists && tether.IsOn ? tether.Steepest(problem.Slopes.Met) : 0;
        for (int j = 0; j < residual.Length; j++)
        {
            bool unknown = j < model.Dimension;
            if (unknown && problem.Box.IsFixed(j))
                (residual[j], absorbed[j]) = (0, 0);
            double size = unknown && scaling.Frozen[j] && scaling.Units[j] > 0 ? inherited / scaling.Units[j] : sizes[j];
            if (unknown && walked.Frozen[j] && walked.Units[j] > 0)
                room[j] = Math.Clamp(inheritedRoom / walked.Units[j], room[j], 1e3 * room[j]);

            // Terms so large that their own rounding exceeds the limit can sum to exactly zero and prove nothing.
            double slope = unknown && steepest > 0 ? steepest * tether.Weight(j) : 0;
            double most = slope > 0 ? (MostLeft * slope) - (Rounding.Epsilon * sizes[j]) : double.PositiveInfinity;
            if (!(Math.Abs(residual[j] - absorbed[j]) <= Math.Min(Cancellation * size, most) + room[j]))
                return false;
        }

        return true;
    }

    /// <summary>A slope that should be zero comes out as a speck of rounding, which nothing cancels where it is a coordinate's only term.</summary>
    private void DropSpecks()
    {
        double speck = 1e-13 * Vectors.MaxAbs(walk.Slopes);
        foreach (int row in walk.Basis.Held)
        {
            if (row != EdgeBasis.Pinned && Math.Abs(walk.Slopes[row]) < speck && model.Rows[row] is { Left: <= 0, Right: >= 0 })
                walk.Slopes[row] = 0;
        }
    }
}
