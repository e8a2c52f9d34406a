using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Oracles;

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

    private readonly List<Part> _parts = [];
    private double[] _pieces = [];
    private double[] _weights = [];
    private double[] _active = [];
    private DeclaredOracle _oracle = null!;
    private double _tolerance;

    public bool Exists => _parts.Count > 0;

    public bool IsLoose => _tolerance == LooseTolerance;

    public void Load(DeclaredOracle? oracle)
    {
        _parts.Clear();
        _tolerance = StrictTolerance;
        int rows = 0;
        foreach (Part part in oracle?.Parts ?? [])
        {
            if (part.Term.Kind != TermKind.Constraint || part.Rows.Count == 0)
                continue;
            _parts.Add(part);
            rows = checked(rows + PartRunner.Padded(part.Rows.Count));
        }

        _oracle = oracle!;
        Arrays.Reserve(ref _pieces, rows);
        Arrays.Reserve(ref _weights, rows).Fill(1);
        Arrays.Cleared(ref _active, rows);
    }

    /// <summary>Accepts what <see cref="LooseTolerance"/> allows from now on.</summary>
    public void Loosen() => _tolerance = LooseTolerance;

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

                _weights[start + row] = slope > 0 && double.IsFinite(1 / slope) ? 1 / slope : 1;
            }

            start += PartRunner.Padded(part.Rows.Count);
        }
    }

    /// <summary>Evaluates every constraint, and overwrites <paramref name="subgradient"/> with that of the weighted violation.</summary>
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
            double before = weighted;
            for (int k = start; k < start + count; k++)
            {
                double piece = _pieces[k];
                _active[k] = piece > 0 ? _weights[k] : equality && piece < 0 ? -_weights[k] : 0;
                _pieces[k] = equality ? Math.Abs(piece) : Math.Max(piece, 0);
                weighted += _weights[k] * _pieces[k];
                largest = Math.Max(largest, _pieces[k]);
            }

            if (weighted != before || _active.AsSpan(start, count).ContainsAnyExcept(0))
                runner.WeightedSum(part, _active.AsSpan(start));
            start += PartRunner.Padded(count);
        }

        runner.Gradient.CopyTo(subgradient);
        return new Violation(weighted, largest);
    }

    /// <summary>Whether each violation at the point last evaluated is a negligible share of the numbers in its row.</summary>
    public bool AreMet()
    {
        int start = 0;
        foreach (Part part in _parts)
        {
            for (int row = 0; row < part.Rows.Count; row++)
            {
                if (IsMissed(part, row, start))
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
                if (IsMissed(part, row, start))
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

    private bool IsMissed(Part part, int row, int start) =>
        _pieces[start + row] != 0 && !(_pieces[start + row] <= _tolerance * _oracle.Runner.Track(part, row).Magnitude);
}
