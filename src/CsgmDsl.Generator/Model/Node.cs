using System.Runtime.CompilerServices;

namespace CsgmDsl.Generator.Model;

/// <summary>
/// An expression of the variables. One tree serves the reader, which writes a row's data, and the kernel, which reads it back:
/// both visit it in the same order.
/// </summary>
internal abstract record Node
{
    /// <summary>Compares by identity, for tables about the nodes of one tree.</summary>
    public static IEqualityComparer<Node> Identity { get; } = new IdentityComparer();

    public virtual IEnumerable<Node> Children() => [];

    public IEnumerable<Node> DescendantsAndSelf()
    {
        var pending = new Stack<Node>([this]);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            yield return node;
            foreach (Node child in node.Children())
                pending.Push(child);
        }
    }

    private sealed class IdentityComparer : IEqualityComparer<Node>
    {
        public bool Equals(Node x, Node y) => ReferenceEquals(x, y);

        public int GetHashCode(Node obj) => RuntimeHelpers.GetHashCode(obj);
    }
}

internal sealed record Data(Datum Value) : Node;

/// <summary>A use of the variable with this number, in the order declared.</summary>
internal abstract record VariableUse(int Variable) : Node;

internal sealed record Scalar(int Variable) : VariableUse(Variable);

internal sealed record Element(int Variable, Subscript Index) : VariableUse(Variable);

/// <summary>The product of a vector variable with as many packed coefficients.</summary>
internal sealed record DenseDot(int Variable) : VariableUse(Variable);

internal sealed record SparseDot(int Variable, Source Indices, Source Values, bool IndicesMayBeNull, bool ValuesMayBeNull) : VariableUse(Variable);

internal sealed record Addend(Node Value, bool Negated = false);

internal sealed record Total(EquatableArray<Addend> Addends) : Node
{
    public override IEnumerable<Node> Children() => Addends.Select(addend => addend.Value);
}

internal enum Scaling
{
    WeightFirst,
    WeightLast,
    Divide,
}

internal sealed record Scale(Datum Weight, Node Operand, Scaling Kind) : Node
{
    public override IEnumerable<Node> Children() => [Operand];
}

/// <summary>A function from the catalogue. In the stream, its parameter follows a lone operand and precedes those of a reduction.</summary>
internal abstract record AtomUse(string Atom, Datum? Parameter) : Node
{
    /// <summary>The number under which the syntax that it came from is kept, for diagnostics.</summary>
    public int Origin { get; init; }
}

internal sealed record Apply(string Atom, Node Operand, Datum? Parameter = null) : AtomUse(Atom, Parameter)
{
    public override IEnumerable<Node> Children() => [Operand];
}

/// <summary>A reduction of operands that are written out.</summary>
internal sealed record Reduce(string Atom, EquatableArray<Node> Operands, Datum? Parameter = null) : AtomUse(Atom, Parameter)
{
    public override IEnumerable<Node> Children() => Operands;
}

/// <summary>A reduction of one operand for each turn of a loop. Its depth, the number of loops around it, names its counter.</summary>
internal abstract record Loop(string Atom, int Depth, Node Body, Datum? Parameter) : AtomUse(Atom, Parameter)
{
    public override IEnumerable<Node> Children() => [Body];
}

/// <summary>A loop whose count is data. In a constraint, a sum of conditions means that all must hold.</summary>
internal sealed record CountedLoop(string Atom, int Depth, Node Body, Datum Count, Datum? Parameter = null) : Loop(Atom, Depth, Body, Parameter)
{
    /// <summary>Whether the user sees its turns as rows, as those of a query or a loop, and not as an atom's operands.</summary>
    public bool IsQuery { get; init; }
}

/// <summary>A loop over all the elements of a variable. Its body has no data.</summary>
internal sealed record VectorLoop(string Atom, int Depth, Node Body, int Variable, Datum? Parameter) : Loop(Atom, Depth, Body, Parameter);
