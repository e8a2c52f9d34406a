using System.Text;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Decides which listed pieces can be rows of one table: those whose kernels are the same once all their data is in the stream.</summary>
internal static class PieceShape
{
    /// <summary>
    /// Moves signs into constants, which is exact, so that 2 * X - Y and -X + 3 * Y have one shape.
    /// A scalar variable is gathered by treating it as a vector of one element.
    /// </summary>
    public static Node Normalise(Node node, bool gatherScalars) => node switch
    {
        Scalar scalar when gatherScalars => new Element(scalar.Variable, new Subscript(Datum.Of(0))),
        Total total => new Total(total.Addends.Select(addend => Absorb(Normalise(addend.Value, gatherScalars), addend.Negated)).ToEquatable()),
        Scale { Weight.Storage: Storage.Constant, Kind: Scaling.WeightLast } scale => Normalise(scale with { Kind = Scaling.WeightFirst }, gatherScalars),
        Scale scale => scale with { Operand = Normalise(scale.Operand, gatherScalars) },
        Apply apply => apply with { Operand = Normalise(apply.Operand, gatherScalars) },
        Reduce reduce => reduce with { Operands = reduce.Operands.Select(operand => Normalise(operand, gatherScalars)).ToEquatable() },
        Conjunction all => new Conjunction(all.Conditions.Select(condition => Normalise(condition, gatherScalars)).ToEquatable()),
        Wrapper wrapper and not Packed => wrapper with { Body = Normalise(wrapper.Body, gatherScalars) },
        _ => node,
    };

    public static string Key(Node piece)
    {
        var key = new StringBuilder();
        Dictionary<int, int> locals = [];
        Append(piece);
        return key.ToString();

        void Append(Node node)
        {
            // A piece's own locals are told by their order, and those that all pieces share by their identity.
            foreach (Let let in (node as Block)?.Steps.OfType<Let>() ?? [])
                locals[let.Id] = locals.Count;
            key.Append(node switch
            {
                Element { Index.Offset.Storage: not Storage.Packed } => "gather",
                VariableUse use => use.GetType().Name + use.Variable,
                Total total => string.Concat(total.Addends.Select(addend => addend.Negated ? '-' : '+')),
                Scale scale => scale.Kind.ToString(),
                VectorLoop loop => $"{loop.Atom} of {loop.Variable}",
                AtomUse use => use.GetType().Name + use.Atom,
                Shared shared => locals.TryGetValue(shared.Id, out int order) ? $"own {order}" : $"outer {shared.Id}",
                Block block => new string('=', block.Steps.OfType<Let>().Count()),
                Piece { Affine: true } => "affine",
                _ => node.GetType().Name,
            }).Append('(');
            foreach (Node child in node.Children())
                Append(child);
            key.Append(')');
        }
    }

    private static Addend Absorb(Node value, bool negated) => value switch
    {
        Total { Addends.Count: 1 } lone => Absorb(lone.Addends[0].Value, negated != lone.Addends[0].Negated),
        Scalar or Element => new Addend(new Scale(Datum.Of(negated ? -1 : 1), value, Scaling.WeightFirst)),
        Data { Value.Storage: Storage.Constant } data when negated => new Addend(new Data(Datum.Of(-data.Value.Value))),
        Scale { Weight.Storage: Storage.Constant } scale when negated => new Addend(scale with { Weight = Datum.Of(-scale.Weight.Value) }),
        _ => new Addend(value, negated),
    };
}
