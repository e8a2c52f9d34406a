using CsgmDsl.Certificates;
using CsgmDsl.Model.Conic;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;
using static CsgmDsl.Algorithms.InteriorPoint.InteriorPointSettings.Rays;

namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>Looks for a ray along which the objective falls, by minimising its slope over the directions of recession within a unit box.</summary>
internal sealed class RaySearch : ICandidateJudge
{
    private readonly ConicProgram _recession = new();
    private readonly ConicRay _certificate = new();
    private readonly ProgramWriter _writer;
    private ConicProgram _program = null!;
    private IConicHost _host = null!;
    private double[] _ray = [];

    public RaySearch() => _writer = new ProgramWriter(_recession);

    /// <summary>Whether a ray has been found and checked.</summary>
    public bool IsSettled { get; private set; }

    public bool WatchesIterates => false;

    public ReadOnlySpan<double> Ray => _ray.AsSpan(0, _program.Dimension);

    /// <summary>The rate at which the objective changes far along the ray.</summary>
    public double Slope => _certificate.Slope;

    public ConicProgram Build(ConicProgram program, IConicHost host, ReadOnlySpan<double> units)
    {
        (_program, _host, IsSettled) = (program, host, false);
        _recession.Reset(program.Variables.Length);
        for (int j = 0; j < program.Variables.Length; j++)
        {
            (Variable variable, double unit) = (program.Variables[j], units[j]);
            double Reach(double bound) => double.IsFinite(bound) || variable.Curvature > 0 ? 0 : unit;
            _recession.Variables[j] = new Variable(-Reach(variable.Lower), Reach(variable.Upper)) { Cost = variable.Cost, CostSize = variable.CostSize };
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
        IsSettled = _certificate.Check(_program, x);
        x[.._program.Dimension].CopyTo(Arrays.Reserve(ref _ray, _program.Dimension));
        return IsSettled;
    }

    private Form RowForm(int row) => new(_program.Columns(row), _program.Values(row));

    /// <summary>A cone with a constant row recedes along a face, which is written as linear rows since it has no interior.</summary>
    private void AddCone(Cone cone)
    {
        bool IsConstant(int k) => _program.Columns(cone.First + k).IsEmpty;
        bool isExponential = cone.Kind == ConeKind.Exponential;
        if (!(isExponential ? IsConstant(1) || IsConstant(2) : IsConstant(0) || IsConstant(1)))
        {
            for (int i = cone.First; i < cone.End; i++)
                _writer.AddSlack(RowForm(i), -1);
            _recession.AddCone(cone.Kind, cone.Count, cone.Exponent);
            return;
        }

        for (int k = 0; k < cone.Count; k++)
        {
            bool isZero = isExponential ? k == 1 : k >= 2;
            _writer.AddRow(RowForm(cone.First + k), isZero ? double.NegativeInfinity : 0, double.PositiveInfinity, 0, isExponential && k == 0 ? -1 : 1);
        }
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
