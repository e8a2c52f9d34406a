using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using static CsgmDsl.Preparation.ScalingSettings;

namespace CsgmDsl.Preparation;

/// <summary>
/// Changes variables so that the Gram matrix of the terms' coefficient rows is the identity, or has a unit diagonal
/// above the dense limit. The rows are the affine expressions inside the atoms, each times the weight of its atom.
/// </summary>
/// <remarks>
/// A sample of the rows is enough, because the scale affects only speed. The rank is another matter: when the sample leaves a
/// direction flat, every row is tested against it.
/// </remarks>
internal sealed class Scaler(ProblemData problem)
{
    private readonly Whitening _whitening = new();
    private readonly SecondaryRows _secondary = new();
    private double[] _flat = [];
    private double[] _scaled = [];
    private double[] _start = [];
    private double[] _costSizes = [];
    private double _constantSquares;
    private bool _sampled;

    public Metric Metric { get; } = new();

    /// <summary>The triangular factor of the rows that <see cref="UseRows"/> took, with their residuals as its right-hand side.</summary>
    public TriangularFactor Factor => _whitening.Rows;

    /// <summary>About how many rows the objective has.</summary>
    public double RowCount { get; private set; }

    /// <summary>
    /// For each variable, the sum of the sizes of the plain linear costs on it, among the rows that <see cref="UseRows"/> sampled.
    /// </summary>
    public Span<double> CostSizes => _costSizes.AsSpan(0, problem.Dimension);

    private bool IsDense => problem.AllowsDense;

    /// <summary>Leaves the variables as they are, which is all that can be done before a hand-written oracle has been tried.</summary>
    public void UseIdentity()
    {
        Metric.Reset(problem.Dimension);
        for (int j = 0; problem.Box.Exists && j < problem.Dimension; j++)
            Metric.Units[j] = problem.Box.IsFixed(j) ? 0 : 1;
        RowCount = 1;
    }

    /// <summary>Scales each variable by the slopes met along it, and freezes none.</summary>
    public void UseSlopes(ReadOnlySpan<double> slopes)
    {
        UseIdentity();
        (double logs, int count) = (0, 0);
        foreach (double slope in slopes)
        {
            if (slope > LeastSlope)
                (logs, count) = (logs + Math.ILogB(slope), count + 1);
        }

        double typical = double.Exp2(Math.Round(logs / Math.Max(count, 1)));
        for (int j = 0; j < slopes.Length; j++)
            Metric.Units[j] *= slopes[j] > LeastSlope ? typical / slopes[j] : 1;
    }

    /// <summary>
    /// Scales by a declared objective's rows, whose residuals are taken at <paramref name="start"/>. After an interrupt, the result is of
    /// no use.
    /// </summary>
    public void UseRows(ReadOnlySpan<double> start, IInterrupt interrupt)
    {
        (DeclaredOracle oracle, int n) = (problem.Declared!, problem.Dimension);
        start.CopyTo(Arrays.Reserve(ref _start, n));
        Arrays.Cleared(ref _costSizes, n);
        Metric.Reset(n);
        Span<double> units = Metric.Units;
        _secondary.Clear();
        _whitening.Rows.Reset(IsDense ? n : 0);
        (RowCount, _constantSquares, _sampled) = (0, 0, false);
        units.Clear();
        foreach (Part part in oracle.Parts)
            AddSample(oracle, part, interrupt);

        if (interrupt.IsRequested())
            return;
        if (IsDense)
            _whitening.Factor(Metric);
        for (int j = 0; j < n; j++)
        {
            double norm = IsDense ? _whitening.Norms[j] : Math.Sqrt(units[j]);
            units[j] = problem.Box.IsFixed(j) ? 0 : norm > 0 && double.IsFinite(norm) ? 1 / norm : double.NaN;
        }

        _secondary.FillUnits(units);
        RowCount = Math.Max(RowCount, 1);
        if (!IsDense || Metric.Rank == n)
            return;
        AddSecondaryRows();
        if (_sampled)
            AddRowsThatTheSampleMissed(oracle, interrupt);
    }

    /// <summary>
    /// Writes the point at which the rows are nearest to zero in the least-squares sense, if the factorisation has given one.
    /// </summary>
    /// <param name="start">The start, which may since have moved along flat directions.</param>
    /// <param name="x">Receives the point.</param>
    public bool TryLeastSquares(ReadOnlySpan<double> start, Span<double> x)
    {
        if (Metric.IsDiagonal || !_whitening.Projection.ContainsAnyExcept(0))
            return false;
        Span<double> z = Arrays.Cleared(ref _scaled, Metric.Rank);
        Vectors.AddScaled(z, -1, _whitening.Projection);
        Snapping.Move(x, start, z, Metric, problem.Box);
        return true;
    }

    /// <summary>
    /// A frozen variable that starts far beyond the size of the data would stay there, and its rounding with it. Writes the start with
    /// each such variable moved to zero along the rows' null space, and returns whether there was one.
    /// </summary>
    public bool TryShortenStart(Span<double> x)
    {
        int n = problem.Dimension;
        _start.AsSpan(0, n).CopyTo(x);
        for (int k = FindFlatDirections() - 1; k >= 0; k--)
        {
            int j = _whitening.FrozenColumn(k);
            double size = x[j] * _whitening.Norms[j];
            if (size * size > FarStartSquared * _constantSquares)
            {
                Vectors.AddScaled(x, -size, _flat.AsSpan(k * n, n));
                x[j] = 0;
            }
        }

        return !x.SequenceEqual(_start.AsSpan(0, n));
    }

    private int SampleSize(int rows)
    {
        int n = problem.Dimension;
        long wanted = SampleRows(rows, n);
        return IsDense && wanted < rows / 2 ? (int)wanted : rows;
    }

    [MethodImpl(Jit.Hot)]
    private void AddSample(DeclaredOracle oracle, Part part, IInterrupt interrupt)
    {
        int rows = part.Rows.Count;
        int count = SampleSize(rows);
        _sampled |= count < rows;
        double share = (double)rows / Math.Max(count, 1);
        double weight = Math.Sqrt(share);
        TermKind kind = part.Term.Kind;
        for (int s = 0; s < count && ((s & 63) != 63 || !interrupt.IsRequested()); s++)
        {
            RowShape shape = oracle.Runner.Describe(part, Scatter.Row(s, count, rows));
            if (shape.IsLoneKink(out double factor))
                Add(shape.Operands[0], weight * factor * shape.Nodes[0].Steepness, kind == TermKind.Constraint, share);
            else
                AddForms(shape, kind, weight, share);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddForms(RowShape shape, TermKind kind, double weight, double share)
    {
        shape.Weigh();
        Add(shape.Piece, weight, isSecondary: kind != TermKind.Max, share);
        if (kind == TermKind.Sum)
            shape.Piece.AddSizes(CostSizes);
        foreach (ref readonly ShapeNode node in shape.Nodes)
        {
            for (int operand = 0; operand < node.OperandCount; operand++)
                Add(shape.Operands[node.FirstOperand + operand], weight * node.Weight * node.Steepness, kind == TermKind.Constraint, share);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Add(Form row, double weight, bool isSecondary, double share)
    {
        if (!row.HasUnknowns)
            return;
        if (isSecondary)
        {
            _secondary.Add(row);
            return;
        }

        RowCount += share;
        if (IsDense)
        {
            AddToFactor(row, weight, withResidual: true);
            return;
        }

        for (int e = 0; e < row.Keys.Length; e++)
        {
            if (row.Keys[e] >= 0)
                Metric.Units[row.Keys[e]] += weight * row.Factors[e] * weight * row.Factors[e];
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddToFactor(Form row, double weight, bool withResidual)
    {
        TriangularFactor factor = _whitening.Rows;
        ReadOnlySpan<double> start = _start;
        Box box = problem.Box;
        double residual = 0;
        for (int e = 0; e < row.Keys.Length; e++)
        {
            int key = row.Keys[e];
            double entry = weight * row.Factors[e];
            if (key >= 0)
            {
                residual += entry * start[key];
                factor.Add(key, box.IsFixed(key) ? 0 : entry);
            }
            else if (key == Form.ConstantKey)
            {
                residual += entry;
                _constantSquares += entry * entry;
            }
        }

        factor.Add(factor.Size, withResidual && double.IsFinite(residual) ? residual : 0);
        factor.EndRow();
    }

    private void AddSecondaryRow(Form row)
    {
        double size = row.Size(Metric.Units);
        if (size > 1e-290)
            AddToFactor(row, Whitening.SecondaryWeight / size, withResidual: false);
    }

    private void AddSecondaryRows()
    {
        int before = _whitening.Rows.RowCount;
        for (int i = 0; i < _secondary.Count; i++)
            AddSecondaryRow(_secondary[i]);
        for (int j = 0; j < problem.Dimension; j++)
        {
            if (problem.Box.IsBounded(j))
                AddSecondaryRow(new Form(new ReadOnlySpan<int>(in j), [1]));
        }

        if (_whitening.Rows.RowCount > before)
            _whitening.Factor(Metric);
    }

    /// <summary>Finds the likes of a dummy column that is set in a handful of rows.</summary>
    private void AddRowsThatTheSampleMissed(DeclaredOracle oracle, IInterrupt interrupt)
    {
        TriangularFactor factor = _whitening.Rows;
        int flatCount = FindFlatDirections();
        int factored = factor.RowCount;
        foreach (Part part in oracle.Parts)
        {
            int rows = SampleSize(part.Rows.Count) < part.Rows.Count ? part.Rows.Count : 0;
            for (int row = 0; row < rows && flatCount > 0 && ((row & 1023) != 0 || !interrupt.IsRequested()); row++)
            {
                RowShape shape = oracle.Runner.Describe(part, row);
                shape.Weigh();
                AddIfNotFlat(shape.Piece, 1, isSecondary: part.Term.Kind != TermKind.Max, flatCount);
                foreach (ShapeNode node in shape.Nodes)
                {
                    bool isConstraint = part.Term.Kind == TermKind.Constraint;
                    for (int operand = 0; operand < node.OperandCount; operand++)
                        AddIfNotFlat(shape.Operands[node.FirstOperand + operand], node.Weight * node.Steepness, isConstraint, flatCount);
                }

                if (factor.RowCount < factored + (RefactorRowsPerVariable * problem.Dimension))
                    continue;
                _whitening.Factor(Metric);
                (flatCount, factored) = (FindFlatDirections(), factor.RowCount);
            }
        }

        if (factor.RowCount > factored)
            _whitening.Factor(Metric);
    }

    private int FindFlatDirections()
    {
        int n = problem.Dimension;
        int count = n - Metric.Rank;
        Span<double> flat = Arrays.Reserve(ref _flat, count * n);
        for (int k = 0; k < count; k++)
            _whitening.FlatDirection(k, flat.Slice(k * n, n));
        return count;
    }

    private void AddIfNotFlat(Form row, double weight, bool isSecondary, int flatCount)
    {
        int n = problem.Dimension;
        for (int k = 0; k < flatCount; k++)
        {
            (double along, double size) = (0, 0);
            for (int e = 0; e < row.Keys.Length; e++)
            {
                int j = row.Keys[e];
                if (j < 0 || problem.Box.IsFixed(j))
                    continue;
                double norm = _whitening.Norms[j];
                along += row.Factors[e] * _flat[(k * n) + j];
                size += Math.Abs(row.Factors[e]) * (Math.Abs(_flat[(k * n) + j]) + (norm > 0 ? 1 / norm : 0));
            }

            if (!(Math.Abs(along) > FlatShare * size))
                continue;
            if (isSecondary)
                AddSecondaryRow(row);
            else
                AddToFactor(row, weight, withResidual: true);
            return;
        }
    }
}
