using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Convexity;

internal enum Fault
{
    /// <summary>An atom stands where only an affine expression may.</summary>
    NotAffine,

    /// <summary>A convex atom stands where a concave expression is needed.</summary>
    ConvexNotConcave,

    /// <summary>A concave atom stands where a convex expression is needed.</summary>
    ConcaveNotConvex,

    /// <summary>An atom that falls and then rises has a curved operand whose sign does not settle which.</summary>
    NotMonotone,

    /// <summary>A power that is not even has a curved base that may be negative.</summary>
    OutsideDomain,

    /// <summary>An atom that is not monotone at all has a curved operand.</summary>
    CurvedOperand,
}

/// <summary>The atom that keeps an expression from being convex, and why.</summary>
/// <param name="Offender">The atom.</param>
/// <param name="Fault">What is wrong with it.</param>
/// <param name="Around">The nearest atom other than a sum that it stands in, if there is one.</param>
internal sealed record Violation(AtomUse Offender, Fault Fault, AtomUse? Around)
{
    /// <summary>Follows an unmet need down from the root to the atom that cannot meet it. Returns null if the root is convex.</summary>
    public static Violation? Find(Node root, Analysis analysis)
    {
        if (analysis.Of(root).Has(Shape.Convex))
            return null;
        (Node node, Shape need) = (root, Shape.Convex);
        AtomUse? around = null;
        while (true)
        {
            if (node is AtomUse use && FaultOf(use, need, analysis) is { } fault)
                return new Violation(use, fault, around);
            around = node is AtomUse { Atom: not Catalogue.Sum } outer ? outer : around;
            (node, need) = Needs(node, need, analysis).First(child => !analysis.Of(child.Node).Has(child.Need));
        }
    }

    private static Fault? FaultOf(AtomUse use, Shape need, Analysis analysis)
    {
        Atom atom = analysis.AtomOf(use);
        if (!atom.Curvature.Has(need))
            return need == Shape.Affine ? Fault.NotAffine : need == Shape.Convex ? Fault.ConcaveNotConvex : Fault.ConvexNotConcave;
        foreach ((Shape shape, Monotonicity monotonicity) in use.Children().Select((operand, k) => (analysis.Of(operand), atom.MonotonicityIn(k))))
        {
            // An operand that is neither convex nor concave has a smaller offender inside it.
            if (shape.Has(Analysis.Needed(monotonicity, need, shape)) || (shape & Shape.Affine) == Shape.Unknown)
                continue;
            if (monotonicity is not (Monotonicity.Increasing or Monotonicity.Decreasing))
                return monotonicity == Monotonicity.AwayFromZero ? Fault.NotMonotone : monotonicity == Monotonicity.None ? Fault.CurvedOperand : Fault.OutsideDomain;
        }

        return null;
    }

    private static IEnumerable<(Node Node, Shape Need)> Needs(Node node, Shape need, Analysis analysis) => node switch
    {
        Total total => total.Addends.Select(addend => (addend.Value, need.Negated(addend.Negated))),
        Scale scale => [(scale.Operand, NeedUnder(analysis.SignOf(scale.Weight), need))],
        AtomUse use => use.Children().Select((operand, k) => (operand, need.Negated(analysis.AtomOf(use).MonotonicityIn(k) == Monotonicity.Decreasing))),
        Shared shared => [(analysis.ValueOf(shared), need)],
        Piece piece => [(piece.Body, Analysis.Needed(piece))],
        Wrapper wrapper => [(wrapper.Body, need)],
        _ => node.Children().Select(child => (child, need)),
    };

    private static Shape NeedUnder(Shape weight, Shape need) =>
        weight == Shape.Unknown ? Shape.Affine : need.Negated(weight == Shape.NonPositive);
}
