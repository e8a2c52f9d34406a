using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving;

/// <summary>How far a point is from meeting the constraints.</summary>
/// <param name="Weighted">The sum of each violation times its row's weight. It is convex, and zero on the feasible set.</param>
/// <param name="Largest">The largest violation, in the user's units.</param>
internal readonly record struct Violation(double Weighted, double Largest);

/// <summary>The declared constraints, evaluated at the oracle's current point.</summary>
internal sealed class ConstraintSet
{
    /// <summary>The share of its scale by which a constraint may be missed while the solve can do better.</summary>
    private const double StrictTolerance = 1e-11;

    /// <summary>The share by which it may be missed in the end. A tracked magnitude can be twice the sum of the sizes of a row's terms.</summary>
    public const double LooseTolerance = 4e-10;

    /// <summary>The share that rounding alone accounts for.</summary>
    public const double RoundingTolerance = 64 * Rounding.Epsilon;

    private readonly List<Part> _parts = [];
    private double[] _pieces = [];
    private double[] _weights = [];
    private double[] _plainSlopes = [];
    private double[] _slopes = [];
    private double[] _active = [];
    private DeclaredOracle _oracle = null!;

    public bool Exists => _parts.Count > 0;

    public bool ArePiecewiseLinear => _parts.TrueForAll(part => part.Has(PartTraits.PiecewiseLinear));

    /// <summary>Whether the strict tolerance has been given up, because the constraints themselves clash by more.</summary>
    public bool IsLoose { get; set; }

    /// <summary>The rows of all parts, each padded to whole blocks.</summary>
    public int RowCount { get; private set; }

    /// <summary>What sets each row's slope, or null for the exact penalty.</summary>
    public Multipliers? Multipliers { get; set; }

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, RowCount);

    public void Load(DeclaredOracle? oracle)
    {
        _parts.Clear();
        IsLoose = false;
        int rows = 0;
        foreach (Part part in oracle?.Parts ?? [])
        {
            if (part.Term.Kind != TermKind.Constraint || part.Rows.Count == 0)
                continue;
            _parts.Add(part);
            rows = checked(rows + PartRunner.Padded(part.Rows.Count));
        }

        (_oracle, RowCount, Multipliers) = (oracle!, rows, null);
        Arrays.Reserve(ref _pieces, rows);
        Arrays.Reserve(ref _weights, rows).Fill(1);
        Arrays.Reserve(ref _plainSlopes, rows);
        Arrays.Reserve(ref _slopes, rows);
        Arrays.Cleared(ref _active, rows);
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
    /// A curved row can be far steeper or flatter at the current point than its coefficients suggest. Corrects the weights that are badly off,
    /// if the part is small enough for that to be cheap, and returns whether there were any.
    /// </summary>
    /// <param name="units">The variables' units.</param>
    /// <param name="slack">The factor by which a weight may be off.</param>
    /// <param name="softens">Whether weights may be lowered too. Under a penalty, doing so at an infeasible point would let a runaway go on.</param>
    public bool Renormalise(ReadOnlySpan<double> units, double slack, bool softens)
    {
        PartRunner runner = _oracle.Runner;
        bool any = false;
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count && part.Rows.Count <= 64 + (4 * (units.Length <= Problem.DenseLimit ? units.Length : 0)) && !part.Has(PartTraits.PiecewiseLinear); row++)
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

    /// <summary>Evaluates every constraint, and overwrites <paramref name="subgradient"/> with that of the weighted violation, or of the multipliers' terms.</summary>
    [MethodImpl(Jit.Hot)]
    public Violation Evaluate(Span<double> subgradient)
    {
        PartRunner runner = _oracle.Runner;
        runner.Gradient.Clear();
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
                if (Multipliers is not null)
                    _active[k] = Multipliers.Slope(k, piece, _weights[k], equality);
                _pieces[k] = equality ? Math.Abs(piece) : Math.Max(piece, 0);
                weighted += _weights[k] * _pieces[k];
                largest = Math.Max(largest, _pieces[k]);
            }

            if (_active.AsSpan(start, count).ContainsAnyExcept(0))
                runner.WeightedSum(part, _active.AsSpan(start));
            start += PartRunner.Padded(count);
        }

        runner.Gradient.CopyTo(subgradient);
        return new Violation(weighted, largest);
    }

    /// <summary>Whether each violation at the point last evaluated is a negligible share of the numbers in its row.</summary>
    public bool AreMet(double tolerance = StrictTolerance)
    {
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (IsMissed(part, row, start, IsLoose ? LooseTolerance : tolerance))
                    return false;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return true;
    }

    /// <summary>The size of the numbers that went into the weighted violation last evaluated.</summary>
    public double Magnitude()
    {
        double magnitude = 0;
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (_active[start + row] != 0)
                    magnitude += _weights[start + row] * _oracle.Runner.Track(part, row).Magnitude;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return magnitude;
    }

    /// <summary>Multiplies the weight of each row that the point last evaluated misses. Returns whether there was one.</summary>
    public bool Stiffen(double factor)
    {
        bool any = false;
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (IsMissed(part, row, start, IsLoose ? LooseTolerance : RoundingTolerance))
                    (_weights[start + row], any) = (_weights[start + row] * factor, true);
            }

            start += PartRunner.Padded(part.Rows.Count);
        }

        return any;
    }

    /// <summary>Adds the name of each member that the point last evaluated violates.</summary>
    public void NameViolated(HashSet<string?> names)
    {
        int start = 0;
        foreach (Part part in _parts)
        {
            if (_active.AsSpan(start, part.Rows.Count).ContainsAnyExcept(0))
                names.Add(part.Term.Name);
            start += PartRunner.Padded(part.Rows.Count);
        }
    }

    private bool IsMissed(Part part, int row, int start, double tolerance) =>
        _pieces[start + row] != 0 && !(_pieces[start + row] <= tolerance * _oracle.Runner.Track(part, row).Magnitude);
}
