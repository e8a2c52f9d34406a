using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

/// <summary>
/// Rewrites the root of a sum of squares as a norm, and the logarithm of a sum of exponentials as LogSumExp. Each is convex, but the
/// rules see a concave function of a convex one. The root or the logarithm is pushed down through sums, weights, locals and helpers.
/// </summary>
/// <param name="nextId">The first id that the tree does not use.</param>
internal sealed class Spellings(int nextId)
{
    private readonly Dictionary<(int Let, Summand Summand), Match> _matches = [];

    /// <summary>For each local that is wanted under a root or a logarithm, the local that will hold that.</summary>
    private readonly Dictionary<int, (Summand Summand, int Id, int Origin)> _wanted = [];

    private int _nextId = nextId;

    private enum Summand
    {
        Square,
        Exponential,
    }

    private enum Match
    {
        DataOnly,
        Yes,
        No,
    }

    public Node Rewrite(Node node)
    {
        if (node is Block block)
        {
            List<Step> steps = [.. block.Steps.Select(step => step is Let let ? Note(let with { Value = Rewrite(let.Value) }) : step)];
            return Settle(block with { Steps = steps.ToEquatable(), Body = Rewrite(block.Body) });
        }

        return node.Map(Rewrite) switch
        {
            Apply { Atom: Catalogue.Power, Parameter: { Storage: Storage.Constant, Value: 0.5 } } root when IsSumOf(Summand.Square, root.Operand) == Match.Yes =>
                Size(Invert(Summand.Square, root.Operand, root.Origin), root.Origin),
            Apply { Atom: Catalogue.Log } log when IsSumOf(Summand.Exponential, log.Operand) == Match.Yes => Invert(Summand.Exponential, log.Operand, log.Origin),
            Node other => other,
        };
    }

    private static Node Size(Node root, int origin) => root switch
    {
        AtomUse { Atom: Catalogue.Norm2 or Catalogue.RootQuadForm } or Data => root,
        Block or Call => (Wrapper)root with { Body = Size(((Wrapper)root).Body, origin) },
        _ => new Apply(Catalogue.Abs, root) { Origin = origin },
    };

    private static bool Suits(Summand summand, Datum datum) =>
        datum.Storage == Storage.Constant ? datum.Value > 0 || (datum.Value == 0 && summand == Summand.Square) : datum.Storage != Storage.Packed;

    private static Datum Invert(Summand summand, Datum datum) => summand == Summand.Square ? datum.Root() : datum.Logarithm();

    private Let Note(Let let)
    {
        foreach (Summand summand in new[] { Summand.Square, Summand.Exponential })
            _matches[(let.Id, summand)] = IsSumOf(summand, let.Value) == Match.Yes ? Match.Yes : Match.No;
        return let;
    }

    private Match IsSumOf(Summand summand, Node node) => node switch
    {
        Data data => Suits(summand, data.Value) ? Match.DataOnly : Match.No,
        AtomUse { Atom: Catalogue.Square or Catalogue.FourthPower or Catalogue.QuadForm } => summand == Summand.Square ? Match.Yes : Match.No,
        AtomUse { Atom: Catalogue.Exp } => summand == Summand.Exponential ? Match.Yes : Match.No,
        Shared shared => _matches[(shared.Id, summand)],
        Scale scale when Suits(summand, scale.Weight) => IsSumOf(summand, scale.Operand),
        Total total when total.Addends.Any(addend => addend.Negated) => Match.No,
        Total or Branch or AtomUse { Atom: Catalogue.Sum } => node.Children().Select(child => IsSumOf(summand, child)).DefaultIfEmpty(Match.No).Max(),
        Block or Call => IsSumOf(summand, ((Wrapper)node).Body),
        _ => Match.No,
    };

    /// <summary>An expression whose square, or whose exponential, is the node.</summary>
    private Node Invert(Summand summand, Node node, int origin)
    {
        Node Inner(Node child) => Invert(summand, child, origin);
        string sum = summand == Summand.Square ? Catalogue.Norm2 : Catalogue.LogSumExp;
        switch (node)
        {
            case Data data:
                return new Data(Invert(summand, data.Value));
            case Apply { Atom: Catalogue.FourthPower } fourth:
                return fourth with { Atom = Catalogue.Square };
            case Apply apply:
                return apply.Operand;
            case AtomUse { Atom: Catalogue.QuadForm } form:
                return form with { Atom = Catalogue.RootQuadForm };
            case AtomUse use:
                return (AtomUse)use.Map(Inner) with { Atom = sum, Origin = origin };
            case Total { Addends.Count: 2 } pair when summand == Summand.Exponential && pair.Children().Count(child => Trees.ConstantOf(child) == 1) == 1:
                return new Apply(Catalogue.Softplus, Inner(pair.Children().First(child => Trees.ConstantOf(child) != 1))) { Origin = origin };
            case Total total:
                return new Reduce(sum, total.Children().Select(Inner).ToEquatable()) { Origin = origin };
            case Scale scale when summand == Summand.Square:
                return new Scale(scale.Weight.Root(), Inner(scale.Operand), scale.Kind);
            case Scale scale:
                (Node weight, Node operand) = (new Data(scale.Weight.Logarithm()), Inner(scale.Operand));
                return scale.Kind == Scaling.WeightFirst ? Trees.Add(weight, operand) : Trees.Add(operand, weight, subtract: scale.Kind == Scaling.Divide);
            case Shared shared:
                if (!_wanted.ContainsKey(shared.Id))
                    _wanted[shared.Id] = (summand, _nextId++, origin);
                (_matches[(_wanted[shared.Id].Id, Summand.Square)], _matches[(_wanted[shared.Id].Id, Summand.Exponential)]) = (Match.No, Match.No);
                return new Shared(_wanted[shared.Id].Id);
            case Block block:
                return Settle(block with { Body = Inner(block.Body) });
            case Branch when summand == Summand.Square:
                return node.Map(arm => Size(Inner(arm), origin));
            default:
                return node.Map(Inner);
        }
    }

    /// <summary>Computes the root or the logarithm of each local that wants one in its place, and the local from that.</summary>
    private Block Settle(Block block)
    {
        var steps = new Stack<Step>();
        foreach (Step step in block.Steps.Reverse())
        {
            if (step is not Let let || !_wanted.TryGetValue(let.Id, out (Summand Summand, int Id, int Origin) inverse))
            {
                steps.Push(step);
                continue;
            }

            _wanted.Remove(let.Id);
            string atom = inverse.Summand == Summand.Square ? Catalogue.Square : Catalogue.Exp;
            steps.Push(new Let(let.Id, new Apply(atom, new Shared(inverse.Id)) { Origin = inverse.Origin }, Pinned: false));
            steps.Push(new Let(inverse.Id, Invert(inverse.Summand, let.Value, inverse.Origin), let.Pinned));
        }

        return block with { Steps = steps.ToEquatable() };
    }
}
