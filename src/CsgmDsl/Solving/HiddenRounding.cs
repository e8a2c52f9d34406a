using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>The rounding inside a hand-written oracle, at points that the search has carried far out.</summary>
/// <remarks>
/// Where the objective is flat, large terms may be cancelling inside the oracle while its subgradient shows nothing of them.
/// Their size is judged from the slopes met elsewhere. It is charged to such a point when points are ranked, and to its cut.
/// </remarks>
internal sealed class HiddenRounding(Problem problem)
{
    /// <summary>What a unit of slope times position is charged.</summary>
    private const double Rate = 16 * Rounding.Epsilon;

    /// <summary>How many times its size at home a coordinate may grow free of charge.</summary>
    private const double Leeway = 1000;

    private const double DrawIn = 256;
    private const int MaxDraws = 8;

    private double[] _home = [];
    private double[] _exposed = [];
    private double[] _further = [];
    private double[] _nearer = [];
    private bool _hasHome;
    private bool _anyExposed;

    private Span<double> Nearer => _nearer.AsSpan(0, problem.Dimension);

    public void Reset() => (_hasHome, _anyExposed) = (false, false);

    /// <summary>Takes the anchor's coordinates as ordinary in size.</summary>
    public void SetHome()
    {
        problem.Anchor.Point.CopyTo(Arrays.Reserve(ref _home, problem.Dimension));
        _hasHome = problem.Declared is null;
    }

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<double> point) => _hasHome || _anyExposed ? Measure(point) : 0;

    /// <summary>
    /// Tests a bound against a point nearer than the best, in which the coordinates that could cause the most rounding are shrunk.
    /// A small change of value that convexity or the bound rules out is that rounding, and those coordinates lose their leeway.
    /// </summary>
    /// <returns>By how much the bound must be lowered.</returns>
    public double Doubt(double bound)
    {
        (double value, double negligible) = (problem.Best.Value, problem.Judge.SetAside);
        double suspected = Shrink(problem.Slopes.All);
        if (!(suspected > Math.Max(negligible, Rate * Math.Abs(value))))
            return 0;
        if (problem.Budget.Stopped)
            return suspected;
        if (!double.IsFinite(problem.Visit(Nearer)))
            return 0;

        Sample near = problem.Last;
        (double change, double rise, double size) = (near.Value - value, 0, Math.Abs(near.Value));
        for (int j = 0; j < problem.Dimension; j++)
            (rise, size) = (rise + (near.Gradient[j] * (_further[j] - _nearer[j])), size + Math.Abs(near.Gradient[j] * _further[j]));
        double slack = negligible + (Rate * size);
        bool ruledOut = near.Value < bound - slack || change + rise > slack + (0.25 * Math.Abs(change));
        if (!(ruledOut && Math.Abs(change) <= suspected))
            return 0;
        Expose();
        return double.PositiveInfinity;
    }

    /// <summary>Charges for the coordinates that were shrunk, and goes on shrinking them while that gives a better point.</summary>
    private void Expose()
    {
        Span<double> exposed = _anyExposed ? _exposed.AsSpan(0, problem.Dimension) : Arrays.Cleared(ref _exposed, problem.Dimension);
        ReadOnlySpan<double> slopes = problem.Slopes.All;
        for (int j = 0; j < exposed.Length; j++)
            exposed[j] = _nearer[j] != _further[j] ? slopes[j] : exposed[j];
        _anyExposed = true;
        problem.Best.ForgetBound();
        problem.Recharge();
        for (int draw = 0; draw < MaxDraws && Shrink(exposed) > problem.Judge.SetAside; draw++)
        {
            problem.Visit(Nearer);
            if (!Nearer.SequenceEqual(problem.Best.Point))
                return;
        }
    }

    /// <summary>Sets <see cref="Nearer"/> from the best point, and returns the rounding that the shrunk coordinates could cause.</summary>
    private double Shrink(ReadOnlySpan<double> slopes)
    {
        Span<double> point = Arrays.Reserve(ref _further, problem.Dimension);
        Span<double> nearer = Arrays.Reserve(ref _nearer, problem.Dimension);
        problem.Best.Point.CopyTo(point);
        ReadOnlySpan<double> start = problem.Start.Point;
        for (int j = 0; j < point.Length; j++)
            nearer[j] = Math.Abs(point[j]) > DrawIn * Math.Abs(start[j]) ? Math.Abs(slopes[j] * point[j]) : 0;
        (double total, double least) = (Vectors.Sum(nearer), Vectors.MaxAbs(nearer) / DrawIn);
        for (int j = 0; j < point.Length; j++)
            nearer[j] = nearer[j] > least ? point[j] / DrawIn : point[j];
        return Rate * total;
    }

    [MethodImpl(Jit.Hot)]
    private double Measure(ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> slopes = problem.Slopes.Met;
        double excess = 0;
        for (int j = 0; _hasHome && j < point.Length; j++)
            excess += slopes[j] * (Math.Abs(point[j]) - (Leeway * Math.Abs(_home[j])));
        excess = Math.Max(excess, 0);
        for (int j = 0; _anyExposed && j < point.Length; j++)
            excess += _exposed[j] * Math.Abs(point[j]);
        return Rate * excess;
    }
}
