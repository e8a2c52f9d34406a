using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

/// <summary>
/// Chooses, from the root down, the signs of data that would make an expression convex.
/// It proves nothing: <see cref="Analysis"/> then decides whether the choice is enough.
/// </summary>
internal sealed class SignInference(bool exponentsAtLeastOne)
{
    private readonly Analysis _known = new(_ => Requirement.Finite);
    private readonly SortedDictionary<int, Requirement> _ranges = [];
    private readonly Dictionary<int, List<Shape>> _sharedNeeds = [];

    /// <summary>Where there is a choice, people mean their data to be positive.</summary>
    private Analysis _natural = null!;

    /// <param name="root">The expression.</param>
    /// <param name="exponentsAtLeastOne">Whether every exponent that is data is 1 or more. If not, each gets the range that keeps weights positive.</param>
    public static EquatableArray<SignRule> ForConvexity(Node root, bool exponentsAtLeastOne)
    {
        HashSet<int> exponents = [.. root.DescendantsAndSelf().Where(Catalogue.HasDataExponent).Select(power => ((AtomUse)power).Parameter!.Id)];
        var inference = new SignInference(exponentsAtLeastOne)
        {
            _natural = new Analysis(datum => exponents.Contains(datum.Id) ? Requirement.AtLeastOne : Requirement.NonNegative, !exponentsAtLeastOne),
        };
        inference._natural.Of(root);
        inference.Demand(root, Shape.Convex);
        return inference._ranges.Select(pair => new SignRule(pair.Key, pair.Value)).ToEquatable();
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
                Atom atom = Catalogue.HasDataExponent(use) ? Catalogue.PowerFor(use, ChooseRange((Apply)use, need)) : _known.AtomOf(use);
                DemandCurvature(atom, use, need & Shape.Affine);
                DemandSign(atom, use, need & Shape.Zero);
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
        foreach ((Node operand, Monotonicity monotonicity) in use.Children().Select((operand, k) => (operand, atom.MonotonicityIn(k))))
        {
            bool isConcave = (_natural.Of(operand) & Shape.Affine) == Shape.Concave;
            if (monotonicity is Monotonicity.Increasing or Monotonicity.Decreasing)
                Demand(operand, curvature.Negated(monotonicity == Monotonicity.Decreasing));
            else if (monotonicity != Monotonicity.None && !_known.Of(operand).Has(Shape.Affine))
                Demand(operand, (curvature | Shape.NonNegative).Negated(isConcave && monotonicity == Monotonicity.AwayFromZero));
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
        return !datum.IsNeverNegative && Settle(datum, negative ? Requirement.NonPositive : Requirement.NonNegative) == Requirement.NonPositive;
    }

    private Requirement ChooseRange(Apply power, Shape need) => Settle(
        power.Parameter!,
        exponentsAtLeastOne ? Requirement.AtLeastOne
        : need.Has(Shape.Concave) ? Requirement.UnitInterval
        : _known.Of(power.Operand).Has(Shape.Affine) ? Requirement.ConvexExponent
        : _natural.Of(power.Operand).Has(Shape.Convex | Shape.NonNegative) ? Requirement.AtLeastOne
        : _natural.Of(power.Operand).Has(Shape.Concave) ? Requirement.NonPositive
        : Requirement.AtLeastOne);

    private Requirement Settle(Datum datum, Requirement range) => _ranges.TryGetValue(datum.Id, out Requirement settled) ? settled : _ranges[datum.Id] = range;

    private List<Shape> NeedsOf(int id) => _sharedNeeds.TryGetValue(id, out List<Shape>? needs) ? needs : _sharedNeeds[id] = [];
}
