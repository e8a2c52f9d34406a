using System.Runtime.CompilerServices;
using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Simplex;

internal enum SimplexOutcome
{
    /// <summary>No edge descends. The multipliers prove it.</summary>
    Optimal,

    /// <summary>An edge descends for ever.</summary>
    Unbounded,

    /// <summary>The constraints cannot all be met. The multipliers are a Farkas certificate.</summary>
    Infeasible,

    /// <summary>A limit was met, or rounding defeated the method. Nothing else in the result is set.</summary>
    Abandoned,
}

/// <summary>What the simplex method found. It is a view of the solver's memory, which the next solve overwrites.</summary>
internal sealed class SimplexResult(ScaledMatrix matrix, SimplexMethod method)
{
    private double[] _step = [];
    private double[] _ray = [];
    private double[] _multipliers = [];
    private int _width;

    public SimplexOutcome Outcome { get; private set; }

    /// <summary>From the model's centre to the last vertex: the unknowns, then the epigraph variables.</summary>
    public ReadOnlySpan<double> Step => _step.AsSpan(0, _width);

    /// <summary>The same in the metric's variables.</summary>
    public ReadOnlySpan<double> ScaledStep => method.Position;

    /// <summary>The edge along which an unbounded model falls, of unit length in the metric.</summary>
    public ReadOnlySpan<double> Ray => _ray.AsSpan(0, _width);

    /// <summary>The rate at which it falls.</summary>
    public double RayDescent => method.RayDescent;

    /// <summary>The dual multiplier of each row.</summary>
    public ReadOnlySpan<double> Multipliers => _multipliers.AsSpan(0, matrix.RowCount);

    /// <summary>The length of each row in the metric.</summary>
    public ReadOnlySpan<double> RowNorms => matrix.Norms;

    public void MakeRoom(int rows) => Arrays.Reserve(ref _multipliers, rows);

    /// <summary>Takes the method's state out of the scaled variables.</summary>
    public void Read(SimplexOutcome outcome, int width)
    {
        (Outcome, _width) = (outcome, width);
        if (outcome == SimplexOutcome.Abandoned)
            return;
        matrix.Displace(Arrays.Reserve(ref _step, width), method.Position);
        Span<double> ray = Arrays.Reserve(ref _ray, width);
        if (outcome == SimplexOutcome.Unbounded)
            matrix.Displace(ray, method.Direction);
        ReadMultipliers();
    }

    [MethodImpl(Jit.Hot)]
    public void ReadMultipliers()
    {
        ReadOnlySpan<double> scaled = method.Multipliers;
        ReadOnlySpan<double> norms = matrix.Norms;
        Span<double> multipliers = Arrays.Reserve(ref _multipliers, scaled.Length);
        for (int k = 0; k < multipliers.Length; k++)
            multipliers[k] = scaled[k] / norms[k];
    }
}
