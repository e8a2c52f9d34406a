using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Solving.Search;

/// <summary>
/// Tests whether a bound on a hand-written oracle rests on the rounding inside it, by an evaluation nearer to the origin.
/// </summary>
internal sealed class RoundingProbe(Evaluator evaluator, Budget budget)
{
    private const double Rate = OracleRounding.Rate;

    /// <summary>The factor by which a suspect coordinate is shrunk. A power of two adds no rounding of its own.</summary>
    private const double Shrinkage = 256;

    private const int MaxShrinks = 8;

    private double[] _further = [];
    private double[] _nearer = [];

    /// <summary>The part of the tolerance that is set aside for rounding inside the oracle.</summary>
    public double SetAside => 1e-3 * budget.ToleranceAt(evaluator.Best.Value);

    private Span<double> Nearer => _nearer.AsSpan(0, evaluator.Dimension);

    /// <summary>
    /// Tests a bound against a point nearer than the best, in which the coordinates that could cause the most rounding are shrunk.
    /// A small change of value that convexity or the bound rules out is that rounding, and those coordinates count in full from then on.
    /// </summary>
    /// <returns>By how much the bound must be lowered.</returns>
    public double Correction(double bound)
    {
        (double value, double negligible) = (evaluator.Best.Value, SetAside);
        double suspected = Shrink(evaluator.Slopes.WithOvershoots);
        if (!(suspected > Math.Max(negligible, Rate * Math.Abs(value))))
            return 0;
        if (budget.Stopped)
            return suspected;
        if (!double.IsFinite(evaluator.Visit(Nearer)))
            return 0;

        Sample near = evaluator.Last;
        (double change, double rise, double size) = (near.Value - value, 0, Math.Abs(near.Value));
        for (int j = 0; j < evaluator.Dimension; j++)
            (rise, size) = (rise + (near.Gradient[j] * (_further[j] - _nearer[j])), size + Math.Abs(near.Gradient[j] * _further[j]));
        double slack = negligible + (Rate * size);
        bool ruledOut = near.Value < bound - slack || change + rise > slack + (0.25 * Math.Abs(change));
        if (!(ruledOut && Math.Abs(change) <= suspected))
            return 0;
        Confirm();
        return double.PositiveInfinity;
    }

    /// <summary>
    /// Counts the rounding of the coordinates that were shrunk, and goes on shrinking them while that gives a better point.
    /// </summary>
    private void Confirm()
    {
        ReadOnlySpan<double> confirmed = evaluator.Merit.OracleRounding.Confirm(Nearer, _further);
        evaluator.UpdateRegularisation();
        for (int shrinks = 0; shrinks < MaxShrinks && Shrink(confirmed) > SetAside; shrinks++)
        {
            evaluator.Visit(Nearer);
            if (!Nearer.SequenceEqual(evaluator.Best.Point))
                return;
        }
    }

    /// <summary>Sets <see cref="Nearer"/> from the best point, and returns the rounding that the shrunk coordinates could cause.</summary>
    private double Shrink(ReadOnlySpan<double> slopes)
    {
        Span<double> point = Arrays.Reserve(ref _further, evaluator.Dimension);
        Span<double> nearer = Arrays.Reserve(ref _nearer, evaluator.Dimension);
        evaluator.Best.Point.CopyTo(point);
        ReadOnlySpan<double> start = evaluator.Start.Point;
        for (int j = 0; j < point.Length; j++)
            nearer[j] = Math.Abs(point[j]) > Shrinkage * Math.Abs(start[j]) ? Math.Abs(slopes[j] * point[j]) : 0;
        (double total, double least) = (Vectors.Sum(nearer), Vectors.MaxAbs(nearer) / Shrinkage);
        for (int j = 0; j < point.Length; j++)
            nearer[j] = nearer[j] > least ? point[j] / Shrinkage : point[j];
        return Rate * total;
    }
}
