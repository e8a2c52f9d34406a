using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.Numerics;
using static CsgmDsl.Methods.Simplex.SimplexSettings;

namespace CsgmDsl.Methods.Simplex;

/// <summary>The long-step ratio test: finds the breakpoints that lie first along an edge.</summary>
/// <remarks>
/// Half of all rows lie ahead, but a pivot passes only a few. So a horizon is sought, by vectorised sums, within which the breakpoints
/// add up to the descent, and only the rows inside it are ranked.
/// </remarks>
internal sealed class RatioTest
{
    private double[] _distances = [];
    private double[] _weights = [];
    private Ranked[] _near = [];
    private int _stride;
    private double _horizon;

    /// <summary>Room to rank every row.</summary>
    public Span<Ranked> Buffer => _near;

    public void Reset(int stride)
    {
        (_stride, _horizon) = (stride, 0);
        Arrays.Reserve(ref _distances, stride);
        Arrays.Reserve(ref _weights, stride);
        Arrays.Reserve(ref _near, stride);
    }

    /// <summary>
    /// Lists the nearest rows ahead, with how far each is and what it adds to the slope: enough to add up to <paramref name="needed"/>, or
    /// all.
    /// </summary>
    /// <param name="rows">The rows.</param>
    /// <param name="rates">How fast each residual changes along the edge.</param>
    /// <param name="parallel">A rate this small counts as none.</param>
    /// <param name="needed">The descent to be cancelled.</param>
    [MethodImpl(Jit.Hot)]
    public Span<Ranked> Find(RowStates rows, ReadOnlySpan<double> rates, double parallel, double needed)
    {
        double horizon = Math.Max(Measure(rows, rates, parallel), HorizonMemory * _horizon);
        int widenings = 0;
        while (widenings < MaxWidenings && WeightWithin(horizon) < needed * (1 + HorizonMargin))
            horizon *= 3 << widenings++;
        if (widenings < MaxWidenings && double.IsFinite(horizon))
            _horizon = horizon;
        else
            horizon = double.MaxValue;

        int count = 0;
        for (int first = 0; first < _stride; first += Masks.Length)
        {
            for (ulong mask = Masks.AtMost(_distances.AsSpan(first.._stride), horizon); mask != 0; mask &= mask - 1)
            {
                int row = first + BitOperations.TrailingZeroCount(mask);
                _near[count++] = new Ranked(_distances[row], _weights[row], row);
            }
        }

        return _near.AsSpan(0, count);
    }

    [MethodImpl(Jit.Inline)]
    private static Span<Vector<double>> Whole(Span<double> padded) => MemoryMarshal.Cast<double, Vector<double>>(padded);

    /// <summary>Sets each row's distance, +∞ if it is not ahead, and returns the least.</summary>
    [MethodImpl(Jit.Inline)]
    private double Measure(RowStates rows, ReadOnlySpan<double> rates, double parallel)
    {
        ReadOnlySpan<Vector<double>> speeds = MemoryMarshal.Cast<double, Vector<double>>(rates);
        Span<Vector<double>> sides = Whole(rows.Sides);
        Span<Vector<double>> residuals = Whole(rows.Residuals);
        Span<Vector<double>> jumps = Whole(rows.Jumps);
        Span<Vector<double>> distances = Whole(_distances);
        Span<Vector<double>> weights = Whole(_weights);
        var never = new Vector<double>(double.PositiveInfinity);
        Vector<double> nearest = never;
        for (int k = 0; k < speeds.Length; k++)
        {
            // A row that rounding has put just past its kink is reached at once.
            Vector<double> approach = -sides[k] * speeds[k];
            Vector<double> gap = sides[k] * residuals[k];
            gap = Vector.ConditionalSelect(Vector.GreaterThan(gap, Vector<double>.Zero), gap, Vector<double>.Zero);
            Vector<long> approaches = Vector.GreaterThan(approach, new Vector<double>(parallel));
            Vector<double> distance = Vector.ConditionalSelect(approaches, gap / approach, never);
            (distances[k], weights[k]) = (distance, jumps[k] * approach);
            nearest = Vector.ConditionalSelect(Vector.LessThan(distance, nearest), distance, nearest);
        }

        double least = double.MaxValue;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            least = nearest[lane] < least ? nearest[lane] : least;
        return least;
    }

    [MethodImpl(Jit.Inline)]
    private double WeightWithin(double horizon)
    {
        Span<Vector<double>> distances = Whole(_distances.AsSpan(0, _stride));
        Span<Vector<double>> weights = Whole(_weights);
        var limit = new Vector<double>(Math.Min(horizon, double.MaxValue));
        Vector<double> total = Vector<double>.Zero;
        for (int k = 0; k < distances.Length; k++)
            total += Vector.AsVectorDouble(Vector.LessThanOrEqual(distances[k], limit)) & weights[k];
        return Vector.Sum(total);
    }
}
