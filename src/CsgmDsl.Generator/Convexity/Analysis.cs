using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

/// <summary>Proves curvature and sign from the leaves up, by the rules of disciplined convex programming.</summary>
/// <param name="assumed">The range of each datum that the reader can check.</param>
/// <param name="triesExponents">Whether an exponent of unknown range counts as being in whichever suits. That is a guess, not a proof.</param>
internal sealed class Analysis(Func<Datum, Requirement> assumed, bool triesExponents = false)
{
    private static readonly Requirement[] s_exponentRanges = [Requirement.AtLeastOne, Requirement.NonPositive, Requirement.UnitInterval];

    private readonly Dictionary<Node, Shape> _shapes = new(Node.Identity);
    private readonly Dictionary<int, Node> _shared = [];

    /// <summary>The analysis that holds for any data that meets <paramref name="rules"/>.</summary>
    public static Analysis Given(IEnumerable<SignRule> rules)
    {
        Dictionary<int, Requirement> ranges = rules.ToDictionary(rule => rule.Datum, rule => rule.Range);
        return new Analysis(datum => ranges.TryGetValue(datum.Id, out Requirement range) ? range : Requirement.Finite);
    }

    /// <summary>
    /// The composition rule: what an operand must be for an atom of it to keep the atom's <paramref name="curvature"/>.
    /// It must curve the same way where the atom increases, the other way where it decreases, and not at all otherwise.
    /// </summary>
    public static Shape Needed(Monotonicity monotonicity, Shape curvature, Shape operand) => monotonicity switch
    {
        Monotonicity.Increasing => curvature,
        Monotonicity.Decreasing => curvature.Negated(),
        Monotonicity.AwayFromZero or Monotonicity.WhereNonNegative when operand.Has(Shape.NonNegative) => curvature,
        Monotonicity.AwayFromZero when operand.Has(Shape.NonPositive) => curvature.Negated(),
        _ => Shape.Affine,
    };

    public static Shape Needed(Piece piece) => piece.Affine ? Shape.Affine : Shape.Convex;

    /// <summary>The shape of a node. Ask first about the root, which defines the shared values below it.</summary>
    public Shape Of(Node node)
    {
        if (!_shapes.TryGetValue(node, out Shape shape))
            _shapes[node] = shape = Derive(node);
        return shape;
    }

    public Node ValueOf(Shared shared) => _shared[shared.Id];

    public Shape SignOf(Datum datum) => datum.Storage switch
    {
        Storage.Constant => datum.Value == 0 ? Shape.Zero : Shape.NonNegative.Negated(datum.Value < 0),
        Storage.Packed => Shape.Unknown,
        _ when datum.IsNeverNegative => Shape.NonNegative,
        _ => assumed(datum) switch { Requirement.NonNegative => Shape.NonNegative, Requirement.NonPositive => Shape.NonPositive, _ => Shape.Unknown },
    };

    /// <summary>The mathematics of a use of an atom, which for a power depends on its exponent.</summary>
    public Atom AtomOf(AtomUse use) => !Catalogue.IsPower(use) ? Catalogue.Of(use) : Catalogue.PowerFor(use, use.Parameter switch
    {
        { Storage: not Storage.Constant } exponent => assumed(exponent),
        { Value: >= 1 } => Requirement.AtLeastOne,
        { Value: > 0 } => Requirement.UnitInterval,
        _ => Requirement.NonPositive,
    });

    private static Shape Common(IEnumerable<Shape> shapes) => shapes.Aggregate(Shape.Affine | Shape.Zero, (all, shape) => all & shape);

    private static Shape Compose(Atom atom, List<Shape> operands)
    {
        Shape shape = Shape.Unknown;
        foreach (Shape curvature in new[] { Shape.Convex, Shape.Concave })
        {
            if (atom.Curvature.Has(curvature) && operands.Select((operand, k) => operand.Has(Needed(atom.MonotonicityIn(k), curvature, operand))).All(fits => fits))
                shape |= curvature;
        }

        foreach (Shape sign in new[] { Shape.NonNegative, Shape.NonPositive })
        {
            bool holds = atom.Has(sign) switch
            {
                When.Always => true,
                When.AnyOperandIs => operands.Any(operand => operand.Has(sign)),
                When.EveryOperandIs => operands.All(operand => operand.Has(sign)),
                _ => false,
            };
            shape |= holds ? sign : Shape.Unknown;
        }

        return shape;
    }

    private Shape Derive(Node node)
    {
        switch (node)
        {
            case Data data:
                return Shape.Affine | SignOf(data.Value);
            case VariableUse:
                return Shape.Affine;
            case Total total:
                return Common(total.Addends.Select(addend => Of(addend.Value).Negated(addend.Negated)));
            case Scale scale:
                (Shape weight, Shape operand) = (SignOf(scale.Weight), Of(scale.Operand));
                return (operand.Has(Shape.Affine) ? Shape.Affine : Shape.Unknown)
                    | (weight.Has(Shape.NonNegative) ? operand : Shape.Unknown)
                    | (weight.Has(Shape.NonPositive) ? operand.Negated() : Shape.Unknown);
            case Apply power when triesExponents && Catalogue.HasDataExponent(power):
                return s_exponentRanges.Aggregate(Shape.Unknown, (any, range) => any | Compose(Catalogue.PowerFor(power, range), [Of(power.Operand)]));
            case AtomUse use:
                return Compose(AtomOf(use), [.. use.Children().Select(Of)]);
            case Shared shared:
                return Of(ValueOf(shared));
            case Block block:
                // In order, so that a long chain of locals needs no deep recursion.
                foreach (Let let in block.Steps.OfType<Let>())
                    Of(_shared[let.Id] = let.Value);
                return Of(block.Body);
            case Piece piece:
                return Of(piece.Body).Has(Needed(piece)) ? Of(piece.Body) : Shape.Unknown;
            default:
                return Common(node.Children().Select(Of));
        }
    }
}
