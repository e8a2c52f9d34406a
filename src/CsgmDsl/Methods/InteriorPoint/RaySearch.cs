using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Cones;
using CsgmDsl.Programs.Lowering;
using static CsgmDsl.Methods.InteriorPoint.InteriorPointSettings.Rays;

namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// Looks for a ray along which the objective falls, by minimising its slope over the directions of recession within a unit box.
/// </summary>
internal sealed class RaySearch : ICandidateSink
{
    private readonly ConicProgram _recession = new();
    private readonly ProgramWriter _writer;
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private double[] _ray = [];
    private double[] _start = [];

    public RaySearch() => _writer = new ProgramWriter(_recession);

    /// <summary>Whether the judge accepted a ray.</summary>
    public bool IsSettled { get; private set; }

    public bool WatchesIterates => false;

    public ReadOnlySpan<double> Ray => _ray.AsSpan(0, _program.Dimension);

    /// <summary>
    /// Writes the problem of steepest recession. A ray is offered together with <paramref name="start"/>, a feasible point.
    /// </summary>
    public ConicProgram Build(ConicProgram program, IConicHost host, ReadOnlySpan<double> units, ReadOnlySpan<double> start)
    {
        start.CopyTo(Arrays.Reserve(ref _start, start.Length));
        (_program, _host, IsSettled) = (program, host, false);
        _recession.Reset(program.Variables.Length);
        for (int j = 0; j < program.Variables.Length; j++)
        {
            (Variable variable, double unit) = (program.Variables[j], units[j]);
            double Reach(double bound) => double.IsFinite(bound) || variable.Curvature > 0 ? 0 : unit;
            _recession.Variables[j] = new Variable(-Reach(variable.Lower), Reach(variable.Upper))
            {
                Cost = variable.Cost,
                CostSize = variable.CostSize,
            };
        }

        _writer.BeginPiece(0);
        foreach (ConicProgram.Block block in program.Blocks)
        {
            if (block.Cone >= 0)
                AddCone(program.Cones[block.Cone]);
            else
                _writer.AddRow(RowForm(block.First), program.Rows[block.First].Lower, program.Rows[block.First].Upper);
        }

        AddNullSpace();
        return _recession;
    }

    public bool IsRequested() => _host.IsRequested();

    public double Tolerance(double value) => Accuracy * Math.Abs(value);

    public void CountIteration(double estimatedGap) => _host.CountIteration(double.NaN);

    public void Observe(ReadOnlySpan<double> x, Span<double> y)
    {
    }

    public void Concede()
    {
    }

    public bool OfferMultipliers(ReadOnlySpan<double> x, Span<double> y) => true;

    public bool OfferPoint(ReadOnlySpan<double> x)
    {
        // An element that should be zero is merely tiny, and a row that has no other term then seems to be broken.
        Span<double> ray = Arrays.Reserve(ref _ray, x.Length);
        x.CopyTo(ray);
        if (Offer(ray))
            return true;
        for (int j = 0; j < ray.Length; j++)
        {
            double unit = Math.Max(_recession.Variables[j].Upper, -_recession.Variables[j].Lower);
            ray[j] = Math.Abs(ray[j]) <= NegligibleStep * unit ? 0 : ray[j];
        }

        return Offer(ray);
    }

    private bool Offer(ReadOnlySpan<double> ray) =>
        IsSettled = _host.Judge.OfferRay(_program, _host.Read(_start.AsSpan(0, _program.Dimension)), ray);

    private Form RowForm(int row) => new(_program.Columns(row), _program.Values(row));

    /// <summary>A cone with a constant row recedes along a face, which is written as linear rows since it has no interior.</summary>
    private void AddCone(Cone cone)
    {
        (int first, int second) = cone.Geometry.BoundingRows;
        bool isOnFace = _program.Columns(cone.First + first).IsEmpty || _program.Columns(cone.First + second).IsEmpty;
        for (int k = 0; k < cone.Count; k++)
        {
            (double lower, double upper) = isOnFace ? cone.Geometry.FaceMultipliers(k) : (double.NegativeInfinity, double.PositiveInfinity);
            _writer.AddRow(RowForm(cone.First + k), lower, upper);
        }

        if (!isOnFace)
            _recession.AddCone(cone.Kind, cone.Count, cone.Exponent);
    }

    /// <summary>P·d = 0, a row at a time.</summary>
    private void AddNullSpace()
    {
        List<(int Row, int Column, double Value)> entries = [];
        foreach ((int i, int j, double value) in _program.Quadratic)
        {
            entries.Add((i, j, value));
            if (i != j)
                entries.Add((j, i, value));
        }

        entries.Sort();
        for (int first = 0, end = 0; first < entries.Count; first = end)
        {
            while (end < entries.Count && entries[end].Row == entries[first].Row)
                end++;
            _writer.BeginPiece(0);
            Form row = _writer.Blank(end - first, out Span<int> keys, out Span<double> factors);
            for (int e = first; e < end; e++)
                (keys[e - first], factors[e - first]) = (entries[e].Column, entries[e].Value);
            _writer.Equal(row, default);
        }
    }
}
