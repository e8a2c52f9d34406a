using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;

namespace CsgmDsl.Methods.Csgi;

/// <summary>A merit function in scaled variables, whose origin is the point last given to <see cref="Centre"/>.</summary>
internal sealed class ScaledFunction(IMeritFunction function, Box box, Metric metric) : IOracle
{
    private double[] _origin = [];
    private double[] _point = [];
    private double[] _gradient = [];
    private double[] _zero = [];
    private double[] _originGradient = [];

    public IMeritFunction Unscaled => function;

    public int Dimension => metric.Rank;

    public ReadOnlySpan<double> Origin => _zero.AsSpan(0, Dimension);

    public double OriginValue { get; private set; }

    public ReadOnlySpan<double> OriginGradient => _originGradient.AsSpan(0, Dimension);

    public void Centre(Sample origin)
    {
        int n = function.Dimension;
        origin.Point.CopyTo(Arrays.Reserve(ref _origin, n));
        Arrays.Reserve(ref _point, n);
        Arrays.Cleared(ref _zero, Dimension);
        Span<double> gradient = Arrays.Reserve(ref _gradient, n);
        function.GradientOf(origin, gradient);
        metric.PullBack(Arrays.Reserve(ref _originGradient, Dimension), gradient);
        OriginValue = function.ValueOf(origin);
    }

    /// <summary>
    /// Brings a point back to the box, for a diagonal metric. It stays a hair outside, so that it is evaluated exactly on the bound.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Project(Span<double> z)
    {
        ReadOnlySpan<double> units = metric.Units;
        for (int j = 0; box.Exists && j < z.Length; j++)
        {
            double x = _origin[j] + (units[j] * z[j]);
            double bound = x < box.Lower(j) ? box.Lower(j) : x > box.Upper(j) ? box.Upper(j) : x;
            if (bound != x && units[j] > 0)
                z[j] = (bound - _origin[j]) / units[j] * (1 + (4 * Rounding.Epsilon));
        }
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        Span<double> point = _point.AsSpan(0, function.Dimension);
        Span<double> gradient = _gradient.AsSpan(0, function.Dimension);
        metric.Move(point, _origin, x);
        double value = function.Evaluate(point, gradient);
        metric.PullBack(subgradient, gradient);
        return value;
    }
}
