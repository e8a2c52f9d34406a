using CsgmDsl.Numerics;
using CsgmDsl.Sharding.Messages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>
/// The quadratic term that a step adds to the minorants: the Hessian of the curved rows, plus a weight times a proximal metric.
/// Both are held in the variables z in which the shards' rows are white. They steer the steps, and play no part in any bound.
/// </summary>
/// <remarks>
/// A long piecewise linear sum looks smooth from afar, and the metric learns that curvature by Powell's damped BFGS update. The Hessian comes
/// from differences of gradients at probes, which serve twice: they surround the point, so at the minimum their cuts prove the bound.
/// </remarks>
internal sealed class Curvature
{
    /// <summary>The probes lie where the curved rows rise above their tangent by this share of the value.</summary>
    private const double ProbeRise = 1e-9;

    /// <summary>And never nearer than this share of the point's own size, which the differences could not resolve.</summary>
    private const double ProbeResolution = 1e-11;

    /// <summary>An update leaves at least this share of the curvature along its step.</summary>
    private const double Damping = 0.2;

    /// <summary>The proximal metric beside a Hessian, as a share of its mean diagonal.</summary>
    private const double BesideHessian = 1e-3;

    /// <summary>The curvature that holds back a column which the others reproduce, as a share of the mean.</summary>
    private const double AlongFlat = 1e-4;

    private readonly Whitening _whitening = new();
    private readonly Census _census;
    private readonly double[][] _toWhite;
    private double[][] _proximal;
    private double[][]? _hessian;
    private double _probeLength;
    private bool _hasLearnt;

    public Curvature(Census census, int dimension)
    {
        _census = census;
        TriangularFactor factor = _whitening.Rows;
        factor.Reset(dimension);
        foreach (double[][] columns in census.Shards.Select(shard => shard.Factor).Where(columns => columns.Length > 0))
        {
            for (int i = 0; i < dimension; i++)
            {
                for (int j = i; j <= dimension; j++)
                    factor.Add(j, columns[j][i]);
                factor.EndRow();
            }
        }

        Metric.Reset(dimension);
        _whitening.Factor(Metric);

        // With x = T·z and R·T orthonormal, z = (R·T)ᵀ·R·x.
        _toWhite = new double[Rank][];
        for (int k = 0; k < Rank; k++)
        {
            double[] image = new double[dimension];
            for (int j = 0; j < dimension; j++)
                Vectors.AddScaled(image, Metric.Column(k)[j], factor.Column(j));
            _toWhite[k] = [.. Enumerable.Range(0, dimension).Select(j => Vectors.Dot(image, factor.Column(j)))];
        }

        _proximal = Diagonal(1);
    }

    public Metric Metric { get; } = new();

    /// <summary>The factor on the proximal metric.</summary>
    public double Weight { get; set; } = 1;

    /// <summary>The factor on the Hessian. It is lowered where kinks among the probes have inflated that.</summary>
    public double HessianWeight { get; set; } = 1;

    public bool HasHessian => _hessian is not null;

    private int Rank => Metric.Rank;

    /// <summary>The point at which the sampled rows are nearest to zero, given the point at which the shards took their residuals.</summary>
    public double[] LeastSquares(double[] start)
    {
        double[] x = new double[start.Length];
        Metric.Move(x, start, [.. _whitening.Projection.ToArray().Select(z => -z)]);
        return Vectors.FirstNonFinite(x) < 0 ? x : [.. start];
    }

    /// <summary>Sets the proximal metric from the size of the value, unless steps have already measured it.</summary>
    public void Guess(double value)
    {
        // Over m white rows, a sum of kinks has a curvature of about m/f, and a maximum changes by f over a distance of √m·f.
        (double sums, double size) = (_census.Count(part => Terms.IsKinkedSum(part) || Terms.IsCurvedSum(part)), double.IsNormal(value) ? Math.Abs(value) : 1);
        if (!_hasLearnt)
            _proximal = Diagonal(sums > 0 ? sums / size : 1 / (size * Math.Max(_census.Rows.Sum(), 1)));
    }

    /// <summary>Updates the proximal metric from the tangents of the piecewise linear rows at two points.</summary>
    public void Learn(Evaluation from, Evaluation to)
    {
        if (from.Kinked is null || to.Kinked is null || !from.IsUsable || !to.IsUsable)
            return;
        (double[] step, double[] change) = (White(from.Point, to.Point), SlopeChange(from.Kinked, to.Kinked));
        double measured = Vectors.Dot(step, change);
        if (!_hasLearnt && measured > 0)
            (_proximal, _hasLearnt) = (Diagonal(measured / Vectors.Dot(step, step)), true);
        double[] expectedChange = Times(_proximal, step);
        double expected = Vectors.Dot(step, expectedChange);
        if (!double.IsNormal(expected))
            return;
        double trust = measured >= Damping * expected ? 1 : (1 - Damping) * expected / (expected - measured);
        Vectors.Scale(change, trust);
        Vectors.AddScaled(change, 1 - trust, expectedChange);
        measured = Vectors.Dot(step, change);
        for (int k = 0; k < Rank; k++)
        {
            Vectors.AddScaled(_proximal[k], change[k] / measured, change);
            Vectors.AddScaled(_proximal[k], -expectedChange[k] / expected, expectedChange);
        }
    }

    /// <summary>One point along each white direction, and one against them all, so that together they surround <paramref name="x"/>.</summary>
    public double[][] Probes(double[] x, Evaluation centre)
    {
        if (_probeLength == 0)
        {
            double length = centre.Curved is { } cut && centre.IsUsable ? Math.Abs(cut.Value) / Vectors.Norm(SlopeChange(null, cut)) : 0;
            _probeLength = Math.Sqrt(ProbeRise) * (double.IsNormal(length) ? Math.Min(length, Math.Sqrt(_census.Rows.Sum()) * Math.Max(1, Math.Abs(centre.Value))) : 1);
        }

        double[] sizes = [.. x.Select((element, j) => element * _whitening.Norms[j])];
        _probeLength = Math.Max(_probeLength, ProbeResolution * Vectors.Norm(sizes));
        double[][] probes = [.. Enumerable.Range(0, Rank == 0 ? 0 : Rank + 1).Select(_ => (double[])x.Clone())];
        for (int k = 0; k < Rank; k++)
        {
            Vectors.AddScaled(probes[k], _probeLength, Metric.Column(k));
            Vectors.AddScaled(probes[Rank], -_probeLength / Math.Sqrt(Rank), Metric.Column(k));
        }

        return probes;
    }

    /// <summary>Takes the Hessian from the probes around a point, which must be the last that <see cref="Probes"/> gave.</summary>
    public void Measure(Evaluation at)
    {
        if (at.Curved is null || at.Probes.Length == 0)
        {
            _hessian = null;
            return;
        }

        double[][] columns = [.. at.Probes.Take(Rank).Select(probe => probe.Cut is { IsFinite: true } cut ? SlopeChange(at.Curved, cut) : new double[Rank])];
        _hessian = [.. columns.Select((column, i) => column.Select((entry, j) => 0.5 * (entry + columns[j][i]) / _probeLength).ToArray())];
        double mean = _hessian.Select((row, k) => row[k]).Average();
        if (!(mean > 0))
            return;
        if (at.Kinked is null && (!_hasLearnt || _proximal[0][0] > mean))
            (_proximal, _hasLearnt) = (Diagonal(BesideHessian * mean), true);
        double length = Math.Sqrt(2 * ProbeRise * Math.Max(Math.Abs(at.Value), Math.Abs(at.Curved.Value)) / mean);
        _probeLength = double.IsNormal(length) ? length : _probeLength;
    }

    /// <summary>Half of a step's square in the proximal metric, and in the Hessian, before their weights.</summary>
    public (double Proximal, double Hessian) Energies(double[] from, double[] to)
    {
        double[] step = White(from, to);
        return (0.5 * Vectors.Dot(step, Times(_proximal, step)), _hessian is null ? 0 : 0.5 * Vectors.Dot(step, Times(_hessian, step)));
    }

    /// <summary>The change in slope that the proximal metric expects over a step.</summary>
    public double Pull(double[] from, double[] to) => Vectors.Norm(Times(_proximal, White(from, to)));

    /// <summary>Rows lₖ such that the quadratic term of a step d is Σ (lₖ·d)²/2. They come from Cholesky's factorisation, less any pivot lost in rounding.</summary>
    public List<double[]> Rows()
    {
        const double LeastPivot = 1e-13;
        double[][] matrix = [.. _proximal.Select((row, i) => row.Select((entry, j) => (Weight * entry) + (HessianWeight * (_hessian?[i][j] ?? 0))).ToArray())];
        double[] diagonal = [.. matrix.Select((row, k) => row[k])];
        List<double[]> rows = [];
        for (int k = 0; k < Rank; k++)
        {
            // A Hessian from differences can be a little indefinite. Such a direction keeps its own curvature, and is coupled to no other.
            double[] row = new double[Metric.Dimension];
            double pivot = matrix[k][k];
            bool isSound = pivot > LeastPivot * Math.Abs(diagonal[k]);
            Vectors.AddScaled(row, Math.Sqrt(isSound ? pivot : Math.Abs(pivot) + (Weight * Math.Abs(_proximal[k][k]))), _toWhite[k]);
            for (int i = k + 1; isSound && i < Rank; i++)
            {
                Vectors.AddScaled(row, matrix[k][i] / Math.Sqrt(pivot), _toWhite[i]);
                Vectors.AddScaled(matrix[i].AsSpan(i), -matrix[k][i] / pivot, matrix[k].AsSpan(i));
            }

            if (Vectors.FirstNonFinite(row) < 0)
                rows.Add(row);
        }

        // No row sees a move along a flat direction, so nothing else would keep the point from drifting far out along it.
        for (int j = 0; Rank > 0 && j < Metric.Dimension; j++)
        {
            if (!Metric.Frozen[j] || _whitening.Norms[j] == 0)
                continue;
            rows.Add(new double[Metric.Dimension]);
            rows[^1][j] = Math.Sqrt(AlongFlat * diagonal.Average(Math.Abs)) * _whitening.Norms[j];
        }

        return rows;
    }

    private static double[] Times(double[][] matrix, double[] vector) => Array.ConvertAll(matrix, row => Vectors.Dot(row, vector));

    private double[][] Diagonal(double value) => [.. Enumerable.Range(0, Rank).Select(i => Enumerable.Range(0, Rank).Select(j => i == j ? value : 0).ToArray())];

    private double[] White(double[] from, double[] to) => Times(_toWhite, [.. to.Select((element, j) => element - from[j])]);

    private double[] SlopeChange(Cut? from, Cut to)
    {
        double[] change = new double[Rank];
        Metric.PullBack(change, [.. to.Slope.Select((slope, j) => slope - (from?.Slope[j] ?? 0))]);
        return change;
    }
}
