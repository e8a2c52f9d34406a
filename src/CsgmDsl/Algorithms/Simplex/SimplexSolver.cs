using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Numerics;

namespace CsgmDsl.Algorithms.Simplex;

/// <summary>Minimises a <see cref="PiecewiseModel"/>: scales it into a dense matrix, runs the simplex method, and gives a vertex and multipliers.</summary>
internal sealed class SimplexSolver
{
    private readonly PiecewiseModel _model;
    private readonly ScaledMatrix _matrix = new();
    private readonly SimplexMethod _method;
    private double[] _scaled = [];
    private double[] _point = [];

    public SimplexSolver(PiecewiseModel model)
    {
        (_model, _method) = (model, new SimplexMethod(_matrix));
        Result = new SimplexResult(_matrix, _method);
    }

    public SimplexResult Result { get; }

    /// <summary>Takes the memory for the largest model of a small problem, so that other data of the same size needs no more.</summary>
    public void MakeRoom(long rows, int dimension)
    {
        int width = dimension + 2;
        int count = (int)Math.Min(rows + 8, PiecewiseModel.SmallSize / width);
        _model.MakeRoom(count, width);
        _matrix.MakeRoom(count, width);
        _method.MakeRoom(count);
        Result.MakeRoom(count);
    }

    /// <summary>Solves the model as it stands, in the variables of <paramref name="metric"/>, which must be dense.</summary>
    public SimplexResult Solve(Metric metric, SimplexSettings settings, ILimits limits)
    {
        Arrays.Reserve(ref _scaled, _model.Width);
        if (_matrix.TryLoad(_model, metric, limits))
            return SolveAgain(settings, limits);
        Result.Read(SimplexOutcome.Abandoned, _model.Width);
        return Result;
    }

    /// <summary>Solves the model after a change of its rows' slopes alone.</summary>
    public SimplexResult SolveAgain(SimplexSettings settings, ILimits limits)
    {
        Result.Read(_method.Run(_model, settings, limits), _model.Width);
        return Result;
    }

    /// <summary>One step of iterative refinement of the multipliers, against their dual residual in the model's own variables.</summary>
    public void Refine(ReadOnlySpan<double> residual)
    {
        Span<double> scaled = _scaled.AsSpan(0, _matrix.ColumnCount);
        _matrix.PullBack(scaled, residual);
        _method.RefineMultipliers(scaled);
        Result.ReadMultipliers();
    }

    /// <summary>
    /// One step of iterative refinement of the vertex itself, from the active rows' residuals in the model's own variables and in twice
    /// the precision. A vertex that doubles can hold is then hit exactly.
    /// </summary>
    /// <param name="vertex">The unknowns at the last solve's vertex, to rounding.</param>
    /// <returns>What to add to them.</returns>
    public ReadOnlySpan<double> VertexCorrection(ReadOnlySpan<double> vertex)
    {
        Span<double> point = Arrays.Reserve(ref _point, _model.Width);
        Vectors.Combine(point, _model.FullCentre, 1, Result.Step);
        vertex.CopyTo(point);
        Span<double> scaled = Arrays.Cleared(ref _scaled, _matrix.ColumnCount);
        for (int slot = 0; slot < scaled.Length; slot++)
        {
            int row = _method.Basis.Active[slot];
            if (row == SimplexBasis.Pinned)
                continue;
            var residual = default(CompensatedSum);
            residual.Add(_model.Rows[row].Constant);
            Form form = _model.Form(row);
            for (int e = 0; e < form.Keys.Length; e++)
                residual.AddProduct(form.Factors[e], point[form.Keys[e]]);
            Vectors.AddScaled(scaled, -residual.Value / _matrix.Norms[row], _method.Basis.Edge(slot));
        }

        _matrix.Displace(point, scaled);
        return point[..vertex.Length];
    }

    /// <summary>Zeroes the multipliers that are mere rounding.</summary>
    public void DropNegligibleMultipliers()
    {
        _method.DropNegligibleMultipliers(_model);
        Result.ReadMultipliers();
    }
}
