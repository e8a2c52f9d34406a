using System.Runtime.CompilerServices;
using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Programs.Cones;

namespace CsgmDsl.Programs.Lowering;

/// <summary>Writes replayed pieces into a program, by the graph forms of disciplined convex programming (Grant and Boyd, 2008).</summary>
/// <remarks>
/// An atom inside another is replaced by an epigraph variable, which the generator's proof of convexity shows to be exact.
/// An atom that stands by itself in the objective or in an inequality needs none.
/// </remarks>
internal sealed class PieceLowering
{
    /// <summary>Maxima inside maxima are opened to this depth. Deeper ones get a variable, which keeps the recursion shallow.</summary>
    private const int MaxDepth = 16;

    /// <summary>A limit on an atom that is this large gets an epigraph variable and a row of its own.</summary>
    private const double HugeLimit = 1e12;

    private readonly ProgramWriter _writer;
    private readonly ConicForms _forms;
    private readonly QuadraticForms _quadratics;
    private RowShape _shape = null!;
    private int[] _uses = [];
    private int[] _variables = [];
    private Buffer<int> _pending = new();

    public PieceLowering(ConicProgram program)
    {
        _writer = new ProgramWriter(program);
        _quadratics = new QuadraticForms(_writer);
        _forms = new ConicForms(_writer, _quadratics);
    }

    public ProgramWriter Writer => _writer;

    /// <summary>
    /// Whether a smooth atom that stands by itself in the objective is kept as one row, for Newton's method, and not written as cones.
    /// </summary>
    public bool KeepsSmoothRows { get; set; }

    /// <summary>What can cut short the factorisation of a quadratic form. The program is then of no use.</summary>
    public IInterrupt? Interrupt
    {
        get => _quadratics.Interrupt;
        set => _quadratics.Interrupt = value;
    }

    /// <summary>Adds a piece to the objective. Its number marks its rows if it has a domain.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddTerm(RowShape shape, int number = 0)
    {
        if (shape.IsLoneKink(out double factor) && factor > 0)
        {
            _writer.BeginPiece(RowOrigin.Objective, shape.IsRounded);
            _writer.AddRow(shape.Operands[0], factor * shape.Nodes[0].Left, factor * shape.Nodes[0].Right);
            return;
        }

        Begin(shape, RowOrigin.Objective, RowOrigin.Domain(number));
        Form piece = shape.Piece;
        _writer.AddCost(1, piece);
        for (int e = 0; e < piece.Keys.Length; e++)
        {
            (int key, double weight) = (piece.Keys[e], piece.Factors[e]);
            if (Form.IsNode(key) && weight != 0 && (_uses[Form.NodeOf(key)] > 1 || !TryAddAtom(shape.Nodes[Form.NodeOf(key)], weight)))
                _writer.Program.AddCost(VariableOf(Form.NodeOf(key)), weight, shape.IsRounded);
        }

        WritePending();
    }

    /// <summary>Keeps a piece of a maximum at or under the maximum's epigraph variable.</summary>
    public void AddPieceOfMaximum(RowShape shape, int epigraph, int number = 0)
    {
        Begin(shape, RowOrigin.Objective, RowOrigin.Domain(number));
        AtMost(shape.Piece, _writer.Single(epigraph), 0);
        WritePending();
    }

    /// <summary>Keeps a piece at zero, or at or under it.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddCondition(RowShape shape, bool equality, int condition)
    {
        Begin(shape, condition, condition);
        Form right = _writer.Single(ProgramWriter.PerturbationKey, -1);
        if (equality)
            _writer.Equal(Affine(shape.Piece), right);
        else
            AtMost(shape.Piece, right, 0);
        WritePending();
    }

    [MethodImpl(Jit.Inline)]
    private void Begin(RowShape shape, int origin, int originWithDomain)
    {
        _shape = shape;
        _writer.BeginPiece(shape.Nodes.Length > 0 && CountUses() ? originWithDomain : origin, shape.IsRounded);
    }

    /// <summary>Counts the uses of each atom that have a weight. Returns whether any atom in use has a domain.</summary>
    [MethodImpl(Jit.Hot)]
    private bool CountUses()
    {
        Span<ShapeNode> nodes = _shape.Nodes;
        Span<int> uses = Arrays.Reserve(ref _uses, nodes.Length);
        Span<int> variables = Arrays.Reserve(ref _variables, nodes.Length);
        for (int k = 0; k < nodes.Length; k++)
            (uses[k], variables[k]) = (0, -1);
        Count(_shape.Piece, uses);
        bool hasDomain = false;
        for (int k = nodes.Length - 1; k >= 0; k--)
        {
            hasDomain |= uses[k] > 0 && nodes[k].HasDomain;

            // The first atom's operands can hold no other.
            for (int operand = 0; k > 0 && uses[k] > 0 && operand < nodes[k].OperandCount; operand++)
                Count(Operand(nodes[k], operand), uses);
        }

        return hasDomain;

        static void Count(Form form, Span<int> uses)
        {
            for (int e = 0; e < form.Keys.Length; e++)
            {
                if (Form.IsNode(form.Keys[e]) && form.Factors[e] != 0)
                    uses[Form.NodeOf(form.Keys[e])]++;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private Form Operand(ShapeNode node, int position = 0) => _shape.Operands[node.FirstOperand + position];

    /// <summary>Adds a multiple of an atom to the objective, if one row or the quadratic part can hold it.</summary>
    [MethodImpl(Jit.Hot)]
    private bool TryAddAtom(ShapeNode node, double weight)
    {
        switch (node.Kind)
        {
            case NodeKind.Kink when weight > 0:
                _writer.AddRow(Affine(Operand(node)), weight * node.Left, weight * node.Right);
                return true;
            case NodeKind.Square or NodeKind.EvenPower when node.Kind == NodeKind.Square || node.Left == 2:
                _writer.AddRow(Affine(Operand(node)), double.NegativeInfinity, double.PositiveInfinity, 0.5 / weight);
                return true;
            case NodeKind.Huber:
                _writer.AddRow(Affine(Operand(node)), -weight * node.Left, weight * node.Left, 1 / weight);
                return true;
            case NodeKind.Softplus when KeepsSmoothRows:
                _writer.AddRow(Affine(Operand(node)), 0, weight, 1 / weight, smooth: SmoothKind.Softplus);
                return true;
            case NodeKind.Exp when KeepsSmoothRows:
                _writer.AddRow(Affine(Operand(node)), 0, double.PositiveInfinity, 1 / weight, smooth: SmoothKind.Exp);
                return true;
            case NodeKind.Max or NodeKind.Min when node.OperandCount == 2:
                AddLargerOfTwo(Affine(Operand(node)), Affine(Operand(node, 1)), weight);
                return true;
            case NodeKind.QuadForm:
                _quadratics.AddToObjective(weight, _shape.Matrix((int)node.Left), Operands(node));
                return true;
            default:
                return false;
        }
    }

    /// <summary>max(a, b) = a + max(b − a, 0), and min(a, b) = a + min(b − a, 0), whose weight is negative.</summary>
    private void AddLargerOfTwo(Form a, Form b, double weight)
    {
        // A huge constant that never wins would swamp the objective's own.
        bool swaps = b.ConstantSize < a.ConstantSize;
        _writer.AddCost(weight, swaps ? b : a);
        _writer.AddRow(swaps ? _writer.Difference(a, b) : _writer.Difference(b, a), Math.Min(weight, 0), Math.Max(weight, 0));
    }

    /// <summary>Keeps a convex form at or under an affine one.</summary>
    private void AtMost(Form form, Form bound, int depth)
    {
        (int atoms, int squares, int last) = (0, 0, 0);
        for (int e = 0; _shape.Nodes.Length > 0 && e < form.Keys.Length; e++)
        {
            if (Form.IsNode(form.Keys[e]) && form.Factors[e] != 0)
                (atoms, squares, last) = (atoms + 1, squares + (IsLoneSquare(form, e) ? 1 : 0), e);
        }

        // Inside a cone, a huge limit would set the scales. In a linear row it can be left out until it binds.
        bool isHuge = depth == 0 && form.ConstantSize >= HugeLimit * (atoms > 0 ? Math.Abs(form.Factors[last]) : 0);
        if (squares > 0 && !isHuge)
        {
            SquaresAtMost(form, bound, squares);
            return;
        }

        int node = Form.NodeOf(atoms == 1 ? form.Keys[last] : 0);
        if (isHuge || atoms != 1 || _uses[node] > 1 || depth >= MaxDepth || !ConicForms.TakesAnyBound(_shape.Nodes[node]))
        {
            _writer.AtMost(Affine(form), bound);
            return;
        }

        double weight = form.Factors[last];
        var before = new Form(form.Keys[..last], form.Factors[..last]);
        Form rest = _writer.Combine(1, before, 1, new Form(form.Keys[(last + 1)..], form.Factors[(last + 1)..]));
        if (Math.FusedMultiplyAdd(weight, 1 / weight, -1) != 0)
            _writer.NoteRounding();
        WriteGraph(_shape.Nodes[node], _writer.Combine(1 / weight, bound, -1 / weight, Affine(rest)), depth + 1);
    }

    private bool IsLoneSquare(Form form, int entry) =>
        Form.IsNode(form.Keys[entry]) && form.Factors[entry] > 0 && Form.NodeOf(form.Keys[entry]) is int node
        && _uses[node] == 1 && _shape.Nodes[node].Kind == NodeKind.Square;

    /// <summary>All the squares of a form share one cone.</summary>
    private void SquaresAtMost(Form form, Form bound, int squares)
    {
        Form rest = _writer.Blank(form.Keys.Length, out Span<int> keys, out Span<double> factors);
        for (int e = 0; e < keys.Length; e++)
            (keys[e], factors[e]) = (form.Keys[e], IsLoneSquare(form, e) ? 0 : form.Factors[e]);
        _writer.AddSlack(_writer.Difference(bound, Affine(rest)));
        _writer.AddSlack(_writer.Number(0.5));
        _writer.NoteRounding();
        for (int e = 0; e < keys.Length; e++)
        {
            if (IsLoneSquare(form, e))
                _writer.AddSlack(Affine(Operand(_shape.Nodes[Form.NodeOf(form.Keys[e])])), Math.Sqrt(form.Factors[e]));
        }

        _writer.Program.AddCone(ConeKind.Rotated, 2 + squares);
    }

    /// <summary>Keeps a convex atom at or under <paramref name="bound"/>, or a concave one at or over it.</summary>
    private void WriteGraph(ShapeNode node, Form bound, int depth)
    {
        if (node.Kind is not (NodeKind.Max or NodeKind.Min))
        {
            QuadraticMatrix? matrix = node.Kind is NodeKind.QuadForm or NodeKind.RootQuadForm ? _shape.Matrix((int)node.Left) : null;
            _forms.Write(node, Operands(node), bound, matrix);
            return;
        }

        double sign = node.Kind == NodeKind.Max ? 1 : -1;
        bound = _writer.Scaled(sign, node.OperandCount > 2 ? _writer.Shortened(bound) : bound);
        for (int operand = 0; operand < node.OperandCount; operand++)
            AtMost(sign > 0 ? Operand(node, operand) : _writer.Scaled(-1, Operand(node, operand)), bound, depth);
    }

    private void WritePending()
    {
        for (int k = 0; k < _pending.Count; k++)
            WriteGraph(_shape.Nodes[_pending[k]], _writer.Single(_variables[_pending[k]]), 0);
        _pending.Truncate(0);
    }

    /// <summary>An atom's epigraph variable. Its rows are written later, so that they never fall among those of a cone.</summary>
    private int VariableOf(int node)
    {
        if (_variables[node] < 0)
        {
            _variables[node] = _writer.Program.AddVariable();
            _pending.Add(node);
        }

        return _variables[node];
    }

    private FormList Operands(ShapeNode node)
    {
        FormList operands = _forms.Operands;
        operands.Clear();
        for (int operand = 0; operand < node.OperandCount; operand++)
            operands.Push(Affine(Operand(node, operand)));
        return operands;
    }

    /// <summary>The form with each atom replaced by its epigraph variable.</summary>
    [MethodImpl(Jit.Hot)]
    private Form Affine(Form form)
    {
        if (_shape.Nodes.Length == 0 || !form.Keys.ContainsAnyInRange(int.MinValue, Form.KeyOfNode(0)))
            return form;
        Form affine = _writer.Blank(form.Keys.Length, out Span<int> keys, out Span<double> factors);
        for (int e = 0; e < keys.Length; e++)
        {
            (int key, factors[e]) = (form.Keys[e], form.Factors[e]);
            keys[e] = !Form.IsNode(key) ? key : factors[e] == 0 ? Form.ConstantKey : VariableOf(Form.NodeOf(key));
        }

        return affine;
    }
}
