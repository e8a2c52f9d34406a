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

    /// <summary>An operand is not known to be in the atom's domain.</summary>
    OutsideDomain,
}

/// <summary>The atom that keeps an expression from being convex, and why.</summary>
internal sealed record Violation(AtomUse Offender, Fault Fault)
{
    /// <summary>Follows an unmet need down from the root to the atom that cannot meet it. Returns null if the root is convex.</summary>
    public static Violation? Find(Node root, Analysis analysis)
    {
        if (analysis.Of(root).Has(Shape.Convex))
            return null;
        (Node node, Shape need) = (root, Shape.Convex);
        while (true)
        {
            if (node is AtomUse use && FaultOf(use, need, analysis) is { } fault)
                return new Violation(use, fault);
            (node, need) = Needs(node, need, analysis).First(child => !analysis.Of(child.Node).Has(child.Need));
        }
    }

    private static Fault? FaultOf(AtomUse use, Shape need, Analysis analysis)
    {
        Atom atom = Catalogue.Of(use);
        if (!atom.Curvature.Has(need))
            return need == Shape.Affine ? Fault.NotAffine : need == Shape.Convex ? Fault.ConcaveNotConvex : Fault.ConvexNotConcave;
        foreach (Node operand in use.Children())
        {
            // An operand that is neither convex nor concave has a smaller offender inside it.
            Shape shape = analysis.Of(operand);
            if (shape.Has(Analysis.Needed(atom, need, shape)) || (shape & Shape.Affine) == Shape.Unknown)
                continue;
            if (!shape.Has(atom.Domain))
                return Fault.OutsideDomain;
            if (atom.Monotonicity == Monotonicity.AwayFromZero)
                return Fault.NotMonotone;
        }

        return null;
    }

    private static IEnumerable<(Node Node, Shape Need)> Needs(Node node, Shape need, Analysis analysis) => node switch
    {
        Total total => total.Addends.Select(addend => (addend.Value, need.Negated(addend.Negated))),
        Scale scale => [(scale.Operand, NeedUnder(analysis.SignOf(scale.Weight), need))],
        Shared shared => [(analysis.ValueOf(shared), need)],
        Piece piece => [(piece.Body, Analysis.Needed(piece))],
        Wrapper wrapper => [(wrapper.Body, need)],
        _ => node.Children().Select(child => (child, need)),
    };

    private static Shape NeedUnder(Shape weight, Shape need) =>
        weight == Shape.Unknown ? Shape.Affine : need.Negated(weight == Shape.NonPositive);
}
