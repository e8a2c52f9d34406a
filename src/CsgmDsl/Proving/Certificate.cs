using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Oracles;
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
    private const double Cancellation = 1e-12;

    private double[] _residual = [];
    private double[] _sizes = [];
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
    [MethodImpl(Jit.Hot)]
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
        double lost = 0;
        ReadOnlySpan<KinkRow> rows = model.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            // Kahan's summation, since there can be millions of rows.
            double slope = Slope(k);
            double term = (slope * rows[k].Offset) - lost;
            (lost, bound) = (bound + term - bound - term, bound + term);
            magnitude += Math.Abs(slope) * rows[k].Magnitude;
        }

        for (int j = 0; j < step.Length; j++)
            magnitude += (_sizes[j] + (Math.Abs(_residual[j]) / Rounding.Epsilon)) * Math.Abs(step[j]);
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

        for (int k = 0; k < model.RowCount; k++)
        {
            if (walk.Slopes[k] == 0)
                continue;
            double slope = Slope(k);
            Form form = model.Form(k);
            for (int e = 0; e < form.Keys.Length; e++)
            {
                double term = slope * form.Factors[e];
                residual[form.Keys[e]] += term;
                sizes[form.Keys[e]] += Math.Abs(term);
            }
        }

        for (int j = 0; j < residual.Length; j++)
        {
            bool unknown = j < model.Dimension;
            if (unknown && problem.Box.IsFixed(j))
                residual[j] = 0;

            // A frozen variable's column is a combination of the others', so what is left there is the oracle's own rounding.
            double size = sizes[j] + (withCost && unknown && scaling.Frozen[j] ? problem.Slopes[j] : 0);
            if (!(Math.Abs(residual[j]) <= Cancellation * size))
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
