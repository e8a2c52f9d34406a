using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Problems;

/// <summary>How far a point is from meeting the constraints.</summary>
/// <param name="Weighted">The sum of each violation times its row's weight. It is convex, and zero on the feasible set.</param>
/// <param name="Largest">The largest violation, in the user's units.</param>
internal readonly record struct Violation(double Weighted, double Largest);

/// <summary>The declared constraints, evaluated at the oracle's current point.</summary>
internal sealed class ConstraintSet
{
    private readonly List<Part> _parts = [];
    private double[] _pieces = [];
    private double[] _weights = [];
    private double[] _plainSlopes = [];
    private double[] _slopes = [];
    private double[] _active = [];
    private double[] _evaluatedAt = [];
    private double[] _largestElements = [];
    private DeclaredOracle _oracle = null!;
    private double _largestViolation;
    private bool _isEvaluated;

    public DeclaredOracle Oracle => _oracle;

    public bool Exists => _parts.Count > 0;

    public bool ArePiecewiseLinear => _parts.TrueForAll(part => part.Has(PartTraits.PiecewiseLinear));

    /// <summary>The constraints' parts that have rows. Their rows are numbered in this order, each part padded to whole blocks.</summary>
    public ReadOnlySpan<Part> Parts => CollectionsMarshal.AsSpan(_parts);

    /// <summary>The rows of all parts, each padded to whole blocks.</summary>
    public int RowCount { get; private set; }

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, RowCount);

    public void Load(DeclaredOracle? oracle)
    {
        _parts.Clear();
        int rows = 0;
        foreach (Part part in oracle?.Parts ?? [])
        {
            if (part.Term.Kind != TermKind.Constraint || part.Rows.Count == 0)
                continue;
            _parts.Add(part);
            rows = checked(rows + PartRunner.Padded(part.Rows.Count));
        }

        (_oracle, RowCount) = (oracle!, rows);
        Arrays.Reserve(ref _pieces, rows);
        Arrays.Reserve(ref _weights, rows).Fill(1);
        Arrays.Reserve(ref _plainSlopes, rows);
        Arrays.Reserve(ref _slopes, rows);
        Arrays.Cleared(ref _active, rows);
        Arrays.Reserve(ref _largestElements, Exists ? _oracle.Point.Variables.Length : 0);
        _isEvaluated = false;
    }

    /// <summary>
    /// Makes <paramref name="x"/> the oracle's point, and returns by how much it misses each row. The last evaluation serves if it was
    /// there.
    /// </summary>
    public ReadOnlySpan<double> ViolationsAt(ReadOnlySpan<double> x)
    {
        if (!Exists)
            return [];
        _oracle.Point.Set(x);
        if (!_isEvaluated || !x.SequenceEqual(_evaluatedAt.AsSpan(0, x.Length)))
            Evaluate(default);
        return _pieces.AsSpan(0, RowCount);
    }

    /// <summary>The largest of <see cref="ViolationsAt"/>.</summary>
    public double MaxViolationAt(ReadOnlySpan<double> x) => ViolationsAt(x).IsEmpty ? 0 : _largestViolation;

    /// <summary>The size of a variable's largest element, at the point last evaluated.</summary>
    public double LargestElement(int variable)
    {
        ref double largest = ref _largestElements[variable];
        if (double.IsNaN(largest))
            largest = Vectors.MaxAbs(_evaluatedAt.AsSpan(_oracle.Point.Offsets[variable].._oracle.Point.Offsets[variable + 1]));
        return largest;
    }

    /// <summary>Weighs each row so that its violation grows at about the same rate as any other's, per unit of the variables.</summary>
    public void Normalise(ReadOnlySpan<double> units)
    {
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                RowShape shape = _oracle.Runner.Describe(part, row);
                shape.Weigh();
                double slope = shape.Piece.Size(units);
                foreach (ShapeNode node in shape.Nodes)
                {
                    for (int operand = 0; operand < node.OperandCount; operand++)
                        slope = double.Hypot(slope, node.Weight * node.Steepness * shape.Operands[node.FirstOperand + operand].Size(units));
                }

                _plainSlopes[start + row] = _slopes[start + row] = slope > 0 && double.IsFinite(1 / slope) ? slope : 1;
                _weights[start + row] = 1 / _slopes[start + row];
            }

            start += PartRunner.Padded(part.Rows.Count);
        }
    }

    /// <summary>
    /// A curved row can be far steeper or flatter at the current point than its coefficients suggest. Corrects the weights that are badly
    /// off, if the part is small enough for that to be cheap, and returns whether there were any.
    /// </summary>
    /// <param name="units">The variables' units.</param>
    /// <param name="slack">The factor by which a weight may be off.</param>
    /// <param name="softens">
    /// Whether weights may be lowered too. Under a penalty, doing so at an infeasible point would let a runaway go on.
    /// </param>
    public bool Renormalise(ReadOnlySpan<double> units, double slack, bool softens)
    {
        PartRunner runner = _oracle.Runner;
        bool any = false;
        int start = 0;
        int mostRows = 64 + (4 * (units.Length <= ProblemData.DenseLimit ? units.Length : 0));
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count && part.Rows.Count <= mostRows && !part.Has(PartTraits.PiecewiseLinear); row++)
            {
                runner.Gradient.Clear();
                runner.Sum(part, new ReadOnlySpan<int>(in row));
                Vectors.Multiply(runner.Gradient, runner.Gradient, units);
                double actual = Vectors.Norm(runner.Gradient);
                double slope = Math.Max(_plainSlopes[start + row] / (actual > 0 ? Math.Sqrt(units.Length) : 1), actual);
                double ratio = _slopes[start + row] / slope;
                if (ratio > slack || (softens && ratio > 0 && ratio < 1 / slack))
                    (_weights[start + row], _slopes[start + row], any) = (_weights[start + row] * ratio, slope, true);
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return any;
    }

    /// <summary>
    /// Evaluates every constraint, and overwrites <paramref name="subgradient"/>, unless it is empty, with that of the weighted violation,
    /// or of the Lagrangian's terms.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public Violation Evaluate(Span<double> subgradient, AugmentedLagrangian? lagrangian = null)
    {
        PartRunner runner = _oracle.Runner;
        runner.Gradient.Clear();
        _oracle.Point.Padded.AsSpan(0, _oracle.Dimension).CopyTo(Arrays.Reserve(ref _evaluatedAt, _oracle.Dimension));
        Array.Fill(_largestElements, double.NaN);
        _isEvaluated = true;
        double weighted = 0;
        double largest = 0;
        int start = 0;
        foreach (Part part in _parts)
        {
            int count = part.Rows.Count;
            runner.Scan(part, 0, count, _pieces.AsSpan(start));
            bool equality = part.Has(PartTraits.Equality);
            for (int k = start; k < start + count; k++)
            {
                double piece = _pieces[k];
                _active[k] = piece > 0 ? _weights[k] : equality && piece < 0 ? -_weights[k] : 0;
                if (lagrangian is not null)
                    _active[k] = lagrangian.Slope(k, piece, _weights[k], equality);
                _pieces[k] = equality ? Math.Abs(piece) : Math.Max(piece, 0);
                weighted += _weights[k] * _pieces[k];
                largest = Math.Max(largest, _pieces[k]);
            }

            if (!subgradient.IsEmpty && _active.AsSpan(start, count).ContainsAnyExcept(0))
                runner.WeightedSum(part, _active.AsSpan(start));
            start += PartRunner.Padded(count);
        }

        runner.Gradient[..subgradient.Length].CopyTo(subgradient);
        _largestViolation = largest;
        return new Violation(weighted, largest);
    }

    /// <summary>The weight of a condition, counted through the parts' rows without their padding.</summary>
    public double WeightOf(int condition)
    {
        int start = 0;
        for (int p = 0; condition >= _parts[p].Rows.Count; p++)
            (condition, start) = (condition - _parts[p].Rows.Count, start + PartRunner.Padded(_parts[p].Rows.Count));
        return _weights[start + condition];
    }

    public void ScaleWeight(int index, double factor) => _weights[index] *= factor;
}
