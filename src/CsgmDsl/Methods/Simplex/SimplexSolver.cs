using CsgmDsl.Numerics;
using CsgmDsl.Programs;

namespace CsgmDsl.Methods.Simplex;

/// <summary>
/// Minimises a <see cref="SimplexModel"/>: scales it into a dense matrix, runs the simplex method, and gives a vertex and multipliers.
/// </summary>
internal sealed class SimplexSolver
{
    private readonly SimplexModel _model;
    private readonly ScaledMatrix _matrix = new();
    private readonly SimplexMethod _method;
    private double[] _scaled = [];
    private double[] _point = [];

    public SimplexSolver(SimplexModel model)
    {
        (_model, _method) = (model, new SimplexMethod(_matrix));
        Result = new SimplexResult(_matrix, _method);
    }

    public SimplexResult Result { get; }

    /// <summary>Takes the memory for the largest model of a small problem, so that other data of the same size needs no more.</summary>
    /// <returns>The rows that it has made room for.</returns>
    public int MakeRoom(long rows, int dimension)
    {
        int width = dimension + 2;
        int count = (int)Math.Min(rows + 8, ConicProgram.SmallSize / width);
        _model.MakeRoom(count);
        _matrix.MakeRoom(count, width);
        _method.MakeRoom(count);
        Result.MakeRoom(count);
        return count;
    }

    /// <summary>Solves the model as it stands, in the variables of <paramref name="metric"/>, which must be dense.</summary>
    public SimplexResult Solve(Metric metric, SimplexSettings settings, ILimits limits)
    {
        Arrays.Reserve(ref _scaled, _model.Width);
        bool isLoaded = _matrix.TryLoad(_model, metric, limits);
        Result.Read(isLoaded ? _method.Run(_model, settings, limits) : SimplexOutcome.Abandoned, _model.Width);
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
    /// <param name="vertex">The last solve's vertex, to rounding.</param>
    /// <param name="easesWalls">
    /// Whether to aim one rounding to the gentle side of each steep kink, where one misplaced bit can cost more than the tolerance.
    /// </param>
    /// <returns>What to add to it.</returns>
    public ReadOnlySpan<double> VertexCorrection(ReadOnlySpan<double> vertex, bool easesWalls)
    {
        Span<double> scaled = Arrays.Cleared(ref _scaled, _matrix.ColumnCount);
        for (int slot = 0; slot < scaled.Length; slot++)
        {
            int k = _method.Basis.Active[slot];
            if (k == SimplexBasis.Pinned)
                continue;
            SimplexRow row = _model.Rows[k];
            double gentle = SimplexSettings.WallRatio * Math.Abs(Result.Multipliers[k]);
            double side = !easesWalls || double.IsInfinity(row.Right) ? 0 : (-row.Left > gentle ? 1 : 0) - (row.Right > gentle ? 1 : 0);
            double miss = _model.Residual(k, vertex) - (side * Rounding.Epsilon * row.Magnitude);
            Vectors.AddScaled(scaled, -miss / _matrix.Norms[k], _method.Basis.Edge(slot));
        }

        Span<double> correction = Arrays.Reserve(ref _point, _model.Width);
        _matrix.Displace(correction, scaled);
        return correction;
    }

    /// <summary>Zeroes the multipliers that are mere rounding.</summary>
    public void DropNegligibleMultipliers()
    {
        _method.DropNegligibleMultipliers(_model);
        Result.ReadMultipliers();
    }
}
