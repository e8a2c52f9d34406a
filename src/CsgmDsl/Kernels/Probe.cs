using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Kernels;

/// <summary>A point near the solution, at which every unknown has moved by a step of its own, lent to the user's variables.</summary>
/// <remarks>It writes their storage directly. A setter may act on the world, so it must see nothing but the solution.</remarks>
internal sealed class Probe(ObjectiveModel model)
{
    /// <summary>Each step is 1 to 2 times this share of max(|x|, 1): far above rounding, and seldom out of a domain.</summary>
    private const double LeastStep = 1.0 / 128;

    /// <summary>What each scalar's storage held, which a setter may have made other than the solution.</summary>
    private readonly double[] _scalars = new double[model.Oracle.Point.Variables.Length];

    private double[] _values = [];

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Point.Dimension);

    private Point Point => model.Oracle.Point;

    /// <summary>Moves the variables from the solution to the probe. A scalar that only its setter can write stays.</summary>
    public void Enter(object owner, ReadOnlySpan<double> solution)
    {
        Span<double> values = Arrays.Reserve(ref _values, solution.Length);
        for (int v = 0; v < _scalars.Length; v++)
        {
            int offset = Point.Offsets[v];
            for (int j = offset; j < Point.Offsets[v + 1]; j++)
                values[j] = Moved(solution[j], Point.Variables[v], j);
            if (Point.Stores[v] is { } store)
            {
                store.CopyFrom(values[offset..]);
                continue;
            }

            _scalars[v] = values[offset];
            if (!model.SwapScalar(owner, v, ref _scalars[v]))
                values[offset] = solution[offset];
        }
    }

    /// <summary>Gives one variable its part of <paramref name="x"/>.</summary>
    public void Move(object owner, int variable, ReadOnlySpan<double> x)
    {
        if (Point.Stores[variable] is { } store)
        {
            store.CopyFrom(x[Point.Offsets[variable]..]);
            return;
        }

        double value = x[Point.Offsets[variable]];
        model.SwapScalar(owner, variable, ref value);
    }

    /// <summary>Puts back what <see cref="Enter"/> found.</summary>
    public void Leave(object owner, ReadOnlySpan<double> solution)
    {
        for (int v = 0; v < _scalars.Length; v++)
        {
            if (Point.Stores[v] is null)
                model.SwapScalar(owner, v, ref _scalars[v]);
            else
                Move(owner, v, solution);
        }
    }

    /// <summary>A step stays within the bounds, outside which a kernel need not agree with its member.</summary>
    private static double Moved(double x, VariableInfo variable, int index)
    {
        double size = Math.Max(Math.Abs(x), 1);
        double above = Math.Min(variable.Max - x, size);
        double below = Math.Min(x - variable.Min, size);
        double moved = x + (LeastStep * (1 + Scatter.Share(index)) * (above >= below ? above : -below));
        return double.IsFinite(moved) ? moved : x;
    }
}
