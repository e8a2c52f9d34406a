using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

/// <summary>
/// Chooses, from the root down, the signs of data that would make an expression convex.
/// It proves nothing: <see cref="Analysis"/> then decides whether the choice is enough.
/// </summary>
internal sealed class SignInference
{
    private readonly Analysis _known = new(_ => Shape.Unknown);

    /// <summary>Where there is a choice, people mean their data to be positive.</summary>
    private readonly Analysis _natural = new(_ => Shape.NonNegative);

    private readonly SortedDictionary<int, bool> _negative = [];
    private readonly Dictionary<int, List<Shape>> _sharedNeeds = [];

    public static EquatableArray<SignRule> ForConvexity(Node root)
    {
        var inference = new SignInference();
        inference._natural.Of(root);
        inference.Demand(root, Shape.Convex);
        return inference._negative.Select(pair => new SignRule(pair.Key, pair.Value)).ToEquatable();
    }

    private void Demand(Node node, Shape need)
    {
        need &= ~_known.Of(node);
        if (need == Shape.Unknown)
            return;
        switch (node)
        {
            // An offset is never asked to be negative: Square(Norm2(p) - radius) is a mistake to report now, not when data is read.
            case Data data when need == Shape.NonNegative:
                Choose(data.Value, negative: false);
                break;
            case Total total:
                foreach (Addend addend in total.Addends)
                    Demand(addend.Value, need.Negated(addend.Negated));
                break;
            case Scale scale:
                Shape operand = _natural.Of(scale.Operand);
                Demand(scale.Operand, need.Negated(Choose(scale.Weight, !operand.Has(need) && operand.Negated().Has(need))));
                break;
            case AtomUse use:
                DemandCurvature(Catalogue.Of(use), use, need & Shape.Affine);
                DemandSign(Catalogue.Of(use), use, need & Shape.Zero);
                break;
            case Shared shared:
                NeedsOf(shared.Id).Add(need);
                break;
            case Block block:
                Demand(block.Body, need);
                foreach (Let let in block.Steps.OfType<Let>().Reverse())
                {
                    foreach (Shape wanted in NeedsOf(let.Id).Distinct())
                        Demand(let.Value, wanted);
                }

                break;
            case Piece { Affine: true }:
                break;
            default:
                foreach (Node child in node.Children())
                    Demand(child, need);
                break;
        }
    }

    private void DemandCurvature(Atom atom, AtomUse use, Shape curvature)
    {
        if (curvature == Shape.Unknown)
            return;
        foreach (Node operand in use.Children())
        {
            if (atom.Monotonicity == Monotonicity.Increasing)
                Demand(operand, curvature | atom.Domain);
            else if (!_known.Of(operand).Has(Shape.Affine))
                Demand(operand, (curvature | Shape.NonNegative).Negated(_natural.Of(operand).Has(Shape.Concave)));
        }
    }

    private void DemandSign(Atom atom, AtomUse use, Shape sign)
    {
        IEnumerable<Node> operands = atom.Has(sign) switch
        {
            When.EveryOperandIs => use.Children(),
            When.AnyOperandIs => use.Children().Where(operand => _natural.Of(operand).Has(sign)).Take(1),
            _ => [],
        };
        foreach (Node operand in operands)
            Demand(operand, sign);
    }

    /// <summary>Returns whether the datum is negative: as asked, unless it is a constant or was settled before.</summary>
    private bool Choose(Datum datum, bool negative)
    {
        if (datum.Storage is Storage.Constant or Storage.Packed)
            return datum.Value < 0;
        if (!_negative.ContainsKey(datum.Id))
            _negative[datum.Id] = negative;
        return _negative[datum.Id];
    }

    private List<Shape> NeedsOf(int id) => _sharedNeeds.TryGetValue(id, out List<Shape>? needs) ? needs : _sharedNeeds[id] = [];
}
