using CsgmDsl.Tests.Suites;

namespace CsgmDsl.Benchmarks.Peers;

/// <summary>Collects a quadratic program, a variable and a row at a time.</summary>
internal sealed class ProgramBuilder
{
    public const double Infinity = double.PositiveInfinity;

    private readonly List<(double Cost, double Lower, double Upper)> _variables = [];
    private readonly Dictionary<(int Row, int Column), double> _hessian = [];
    private readonly List<SparseRow> _rows = [];

    public double Constant { get; set; }

    /// <summary>A variable x that costs cost·x + curvature·x²/2.</summary>
    public int Variable(double cost = 0, double lower = -Infinity, double upper = Infinity, double curvature = 0)
    {
        _variables.Add((cost, lower, upper));
        if (curvature != 0)
            AddToHessian(_variables.Count - 1, _variables.Count - 1, curvature);
        return _variables.Count - 1;
    }

    /// <summary>Takes the upper triangle, and ignores the lower.</summary>
    public void AddToHessian(int row, int column, double value)
    {
        if (row <= column)
            _hessian[(row, column)] = _hessian.GetValueOrDefault((row, column)) + value;
    }

    public void Row(int[] indices, double[] values, double lower, double upper) => _rows.Add(new(indices, values, lower, upper));

    public QuadraticProgram Build() => new(
        [.. _hessian.Select(entry => new MatrixEntry(entry.Key.Row, entry.Key.Column, entry.Value))], [.. _variables.Select(v => v.Cost)], Constant,
        [.. _rows], [.. _variables.Select(v => v.Lower)], [.. _variables.Select(v => v.Upper)]);
}
