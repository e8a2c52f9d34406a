using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.Model.Piecewise;

/// <summary>Writes piecewise linear pieces into a <see cref="PiecewiseModel"/>.</summary>
/// <remarks>
/// An atom that is simply added to the objective and has one kink becomes a row. Any other becomes an epigraph variable, constrained
/// to be at least each operand (at most, for a minimum). The rules of convexity ensure that the objective presses it against them.
/// </remarks>
internal sealed class PiecewiseBuilder(PiecewiseModel model)
{
    private const int Unresolved = -1;

    private RowShape _shape = null!;
    private RowSource _source;
    private int[] _variableOfNode = [];
    private int[] _keys = [];
    private double[] _factors = [];
    private int _length;
    private double _offset;
    private double _magnitude;
    private double _constant;

    /// <summary>Adds an epigraph variable that costs 1 and is <paramref name="value"/> at the centre, for the pieces of a maximum to stay under.</summary>
    public int AddMaximum(double value)
    {
        int variable = model.AddEpigraphVariable(value);
        model.AddCost(variable, 1);
        model.AddConstant(value, Math.Abs(value));
        return variable;
    }

    /// <summary>Adds a piece to the objective.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddSummand(RowShape shape)
    {
        if (shape.IsLoneKink(out double factor))
            model.AddKink(shape.Operands[0], factor * shape.Nodes[0].Left, factor * shape.Nodes[0].Right);
        else
            AddTerms(shape);
    }

    /// <summary>Constrains a piece of a maximum to stay under its epigraph variable.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddPieceOfMaximum(RowShape shape, int maximum)
    {
        Open(shape, default);
        Form piece = shape.Piece;
        if (piece.Keys is [int key] && Form.IsNode(key) && piece.Factors[0] >= 0 && shape.Nodes[Form.NodeOf(key)] is { Kind: NodeKind.Kink or NodeKind.Max } node)
            Bound(node, piece.Factors[0], maximum, 1);
        else
            Bound(piece, 1, maximum, 1);
    }

    /// <summary>Constrains <paramref name="sign"/> times a piece to be at most <paramref name="slack"/> times its magnitude.</summary>
    public void AddConstraint(RowShape shape, sbyte sign, double slack, int condition)
    {
        Open(shape, new RowSource(SourceKind.Constraint, condition));
        Resolve(shape.Piece);
        _source = _source with { Sign = sign };
        Begin();
        Append(shape.Piece, sign);
        (_offset, _constant) = (_offset - (slack * _magnitude), _constant - (slack * _magnitude));
        End(0, double.PositiveInfinity);
    }

    [MethodImpl(Jit.Hot)]
    private void AddTerms(RowShape shape)
    {
        Open(shape, default);
        Form piece = shape.Piece;
        for (int e = 0; e < piece.Keys.Length; e++)
        {
            int key = piece.Keys[e];
            double weight = piece.Factors[e];
            if (!Form.IsNode(key) || !TryAddAsKink(shape.Nodes[Form.NodeOf(key)], weight))
                AddToCost(new Form(piece.Keys.Slice(e, 1), piece.Factors.Slice(e, 1)), 1);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Open(RowShape shape, RowSource source)
    {
        (_shape, _source) = (shape, source);
        Arrays.Grow(ref _variableOfNode, shape.Nodes.Length);
        for (int node = 0; node < shape.Nodes.Length; node++)
            _variableOfNode[node] = Unresolved;
    }

    [MethodImpl(Jit.Hot)]
    private bool TryAddAsKink(in ShapeNode node, double weight)
    {
        if (node.Kind == NodeKind.Kink && weight >= 0)
        {
            Form operand = Operand(node, 0);
            Resolve(operand);
            Begin();
            Append(operand, 1);
            End(weight * node.Left, weight * node.Right);
            return true;
        }

        if (node.OperandCount != 2 || !(node.Kind == NodeKind.Max ? weight >= 0 : node.Kind == NodeKind.Min && weight <= 0))
            return false;

        // w·max(a, b) = w·b + max(0, w·(a − b)), and likewise for a minimum with w ≤ 0. The operand that wins at the centre is
        // taken as b, so that a huge one that never wins does not swamp the constant.
        Form first = Operand(node, 0);
        Form second = Operand(node, 1);
        bool firstWins = weight * ValueOf(first) > weight * ValueOf(second);
        AddToCost(firstWins ? first : second, weight);
        Begin();
        Append(first, firstWins ? -weight : weight);
        Append(second, firstWins ? weight : -weight);
        End(0, 1);
        return true;
    }

    private void AddToCost(Form form, double weight)
    {
        Resolve(form);
        Begin();
        Append(form, weight);
        model.AddConstant(_offset, _magnitude);
        for (int e = 0; e < _length; e++)
            model.AddCost(_keys[e], _factors[e]);
    }

    /// <summary>Gives an epigraph variable to each node that a form refers to. This adds rows, so it must come before <see cref="Begin"/>.</summary>
    [MethodImpl(Jit.Inline)]
    private void Resolve(Form form)
    {
        foreach (int key in form.Keys)
        {
            if (Form.IsNode(key) && _variableOfNode[Form.NodeOf(key)] == Unresolved)
                _variableOfNode[Form.NodeOf(key)] = AddEpigraphVariable(_shape.Nodes[Form.NodeOf(key)]);
        }
    }

    private int AddEpigraphVariable(ShapeNode node)
    {
        double sign = node.Kind == NodeKind.Min ? -1 : 1;
        double extreme = double.NegativeInfinity;
        for (int operand = 0; operand < node.OperandCount; operand++)
            extreme = Math.Max(extreme, sign * ValueOf(Operand(node, operand)));
        if (node.Kind == NodeKind.SumLargest)
            return AddSumLargest(node, node.OperandCount == 0 ? 0 : extreme);
        int variable = model.AddEpigraphVariable(node.Kind == NodeKind.Kink ? Math.Max(node.Left * extreme, node.Right * extreme) : sign * extreme);
        Bound(node, 1, variable, sign);
        return variable;
    }

    /// <summary>The sum of the k largest is the least, over t, of k·t + Σ max(0, operand − t).</summary>
    private int AddSumLargest(ShapeNode node, double largest)
    {
        int threshold = model.AddEpigraphVariable(largest);
        for (int operand = 0; operand < node.OperandCount; operand++)
        {
            int excess = model.AddEpigraphVariable(0);
            Bound(default(Form), 1, excess, 1);
            Begin();
            Append(Operand(node, operand), 1);
            AppendVariable(threshold, -1);
            AppendVariable(excess, -1);
            End(0, double.PositiveInfinity);
        }

        int total = model.AddEpigraphVariable(node.Left * largest);
        Begin();
        AppendVariable(threshold, node.Left);
        for (int operand = 1; operand <= node.OperandCount; operand++)
            AppendVariable(threshold + operand, 1);
        AppendVariable(total, -1);
        End(0, double.PositiveInfinity);
        return total;
    }

    /// <summary>Constrains an epigraph variable to be on one side of each of a node's linear pieces, times <paramref name="weight"/>.</summary>
    private void Bound(in ShapeNode node, double weight, int variable, double sign)
    {
        if (node.Kind == NodeKind.Kink)
        {
            Bound(Operand(node, 0), weight * node.Left, variable, sign);
            Bound(Operand(node, 0), weight * node.Right, variable, sign);
            return;
        }

        for (int operand = 0; operand < node.OperandCount; operand++)
            Bound(Operand(node, operand), weight, variable, sign);
    }

    /// <summary>Adds the constraint sign·(weight·form − variable) ≤ 0.</summary>
    private void Bound(Form form, double weight, int variable, double sign)
    {
        Resolve(form);
        Begin();
        if (weight != 0)
            Append(form, sign * weight);
        AppendVariable(variable, -sign);
        End(0, double.PositiveInfinity);
    }

    private double ValueOf(Form form)
    {
        Resolve(form);
        Begin();
        Append(form, 1);
        return _offset;
    }

    private Form Operand(in ShapeNode node, int index) => _shape.Operands[node.FirstOperand + index];

    private void Begin() => (_length, _offset, _magnitude, _constant) = (0, 0, 0, 0);

    [MethodImpl(Jit.Hot)]
    private void Append(Form form, double weight)
    {
        Arrays.Grow(ref _keys, _length + form.Keys.Length);
        Arrays.Grow(ref _factors, _length + form.Keys.Length);
        ReadOnlySpan<double> centre = model.FullCentre;
        (int length, double offset, double magnitude) = (_length, _offset, _magnitude);
        for (int e = 0; e < form.Keys.Length; e++)
        {
            int key = form.Keys[e];
            double factor = weight * form.Factors[e];
            double value = factor;
            if (key != Form.ConstantKey)
            {
                key = key >= 0 ? key : _variableOfNode[Form.NodeOf(key)];
                value *= centre[key];
                (_keys[length], _factors[length]) = (key, factor);
                length++;
            }
            else
            {
                _constant += value;
            }

            offset += value;
            magnitude += Math.Abs(value);
        }

        (_length, _offset, _magnitude) = (length, offset, magnitude);
    }

    private void AppendVariable(int variable, double factor) =>
        Append(new Form(new ReadOnlySpan<int>(in variable), new ReadOnlySpan<double>(in factor)), 1);

    [MethodImpl(Jit.Inline)]
    private void End(double left, double right) =>
        model.AddRow(new Form(_keys.AsSpan(0, _length), _factors.AsSpan(0, _length)), new PiecewiseRow(_offset, _magnitude, left, right, _source, _constant));
}
