using System.ComponentModel;
using System.Runtime.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Numerics;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// A stack machine on which a kernel replays one piece, so that the solver can see its coefficients and its kinks.
/// The stack holds linear forms. An atom pops its operands, becomes a node, and pushes a form that refers to the node.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class RowShape
{
    private readonly FormList _shared = new();
    private readonly MatrixStore _matrices;
    private FormList _stack = new();
    private int[] _sharedForms = [];
    private ShapeNode[] _nodes = [];

    internal RowShape(MatrixStore matrices) => _matrices = matrices;

    /// <summary>The piece, once it has been replayed.</summary>
    internal Form Piece => _stack[0];

    /// <summary>The atoms. Each comes after those that its operands refer to.</summary>
    internal Span<ShapeNode> Nodes => _nodes.AsSpan(0, NodeCount);

    internal FormList Operands { get; private set; } = new();

    /// <summary>
    /// Whether multiplying the piece out rounded any factor, so that its forms differ from the kernel in their last bits.
    /// </summary>
    internal bool IsRounded { get; private set; }

    private int NodeCount { get; set; }

    /// <summary>Pushes a number.</summary>
    [MethodImpl(Jit.Inline)]
    public void Constant(double value) => _stack.Push(Form.ConstantKey, value);

    /// <summary>Pushes the element of the point at <paramref name="index"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public void Element(int index) => _stack.Push(index, 1);

    /// <summary>Pushes what <see cref="Pass.Dot{TLanes}"/> computes.</summary>
    [MethodImpl(Jit.Inline)]
    public void Dot(in Pass pass, int slot, int index, int length)
    {
        _stack.Push(length, out Span<int> keys, out Span<double> factors);
        int step = pass.RowStep;
        for (int j = 0; j < length; j++, slot += step)
        {
            keys[j] = index + j;
            factors[j] = pass.Value(slot);
        }
    }

    /// <summary>Pushes what <see cref="Pass.SparseDot{TLanes}"/> computes.</summary>
    public void SparseDot(in Pass pass, int slot, int count)
    {
        _stack.Push(count, out Span<int> keys, out Span<double> factors);
        int step = pass.RowStep;
        for (int j = 0; j < count; j++, slot += 2 * step)
        {
            keys[j] = pass.Whole(slot);
            factors[j] = pass.Value(slot + step);
        }
    }

    /// <summary>Multiplies the top form by a number.</summary>
    [MethodImpl(Jit.Inline)]
    public void Scale(double factor) => IsRounded |= _stack.ScaleLast(factor);

    /// <summary>Replaces the top <paramref name="count"/> forms, which may be none, with their sum.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(int count) => _stack.MergeLast(count);

    /// <summary>Replaces the top form e with max(<paramref name="left"/>·e, <paramref name="right"/>·e), where left ≤ right.</summary>
    [MethodImpl(Jit.Inline)]
    public void Kink(double left, double right) => PushNode(NodeKind.Kink, 1, left, right);

    /// <summary>Replaces the top <paramref name="count"/> forms, at least one, with the largest.</summary>
    public void Max(int count) => PushNode(NodeKind.Max, count);

    /// <summary>Replaces the top <paramref name="count"/> forms, at least one, with the smallest.</summary>
    public void Min(int count) => PushNode(NodeKind.Min, count);

    /// <summary>Replaces the top <paramref name="count"/> forms with the sum of the <paramref name="k"/> largest.</summary>
    public void SumLargest(int count, int k) => PushNode(NodeKind.SumLargest, count, k, k);

    /// <summary>If a side of the comparison just replayed is infinite, replaces the whole piece with a constant that meets it.</summary>
    [MethodImpl(Jit.Inline)]
    public void SwitchOffIfInfinite(double side)
    {
        if (!double.IsInfinity(side))
            return;
        Clear();
        Constant(-1);
    }

    /// <summary>Pops the top form and keeps it under <paramref name="name"/>, a small number, for <see cref="Recall"/>.</summary>
    public void Share(int name)
    {
        Arrays.Grow(ref _sharedForms, name + 1);
        _sharedForms[name] = _shared.Count;
        _stack.MoveLast(1, _shared);
        IsRounded |= _shared.CompactLast();
    }

    /// <summary>Pushes the form that was last shared under <paramref name="name"/>.</summary>
    public void Recall(int name) => _stack.Push(_shared[_sharedForms[name]]);

    /// <summary>The matrix that a quadratic form's node names. It is valid until the data is read again.</summary>
    internal QuadraticMatrix Matrix(int index) => _matrices[index];

    [MethodImpl(Jit.Inline)]
    internal void Clear()
    {
        _stack.Clear();
        _shared.Clear();
        Operands.Clear();
        NodeCount = 0;
        IsRounded = false;
    }

    /// <summary>
    /// Whether the piece is just a multiple of one kink of an affine form, as the rows of most sums are. That form is the first operand.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    internal bool IsLoneKink(out double weight)
    {
        Form piece = Piece;
        bool lone = NodeCount == 1 && _nodes[0].Kind == NodeKind.Kink && piece.Keys is [int key] && Form.IsNode(key);
        weight = lone ? piece.Factors[0] : 0;
        return lone && weight >= 0;
    }

    /// <summary>Sets each node's <see cref="ShapeNode.Weight"/>: the size of the factor with which it enters the piece.</summary>
    [MethodImpl(Jit.Hot)]
    internal void Weigh()
    {
        Span<ShapeNode> nodes = Nodes;
        Spread(Piece, 1, nodes);
        for (int k = nodes.Length - 1; k > 0; k--)
        {
            for (int operand = 0; operand < nodes[k].OperandCount; operand++)
                Spread(Operands[nodes[k].FirstOperand + operand], nodes[k].Weight * nodes[k].Steepness, nodes);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Spread(Form form, double weight, Span<ShapeNode> nodes)
    {
        for (int e = 0; e < form.Keys.Length; e++)
        {
            if (Form.IsNode(form.Keys[e]))
                nodes[Form.NodeOf(form.Keys[e])].Weight += weight * Math.Abs(form.Factors[e]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void PushNode(NodeKind kind, int count, double left = 0, double right = 0)
    {
        Arrays.Grow(ref _nodes, NodeCount + 1);
        _nodes[NodeCount] = new ShapeNode(kind, Operands.Count, count, left, right);
        if (Operands.Count == 0 && count == _stack.Count)
            (_stack, Operands) = (Operands, _stack);
        else
            _stack.MoveLast(count, Operands);
        _stack.Push(Form.KeyOfNode(NodeCount++), 1);
    }
}
