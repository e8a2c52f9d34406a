using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// What an attributed member returns: pieces, conditions, or a list of either.
internal sealed partial class BodyReader
{
    /// <summary>Reads one row's share of a term or constraint.</summary>
    public Node Read(Body body, TermRole role, Member signature)
    {
        List<(IParameterSymbol, Binding)> bindings = [];
        if (signature.Over is { } over)
            bindings.Add((body.Method.Parameters[0], over.ElementType is null ? new Facts(Storage.Constant, Row: true) : Facts.Varying));
        Goal one = role.Kind == TermKind.Constraint ? ReadCondition : result => ReadPiece(result, role);
        return ReadBody(body, bindings, signature.Returns == Returns.One ? one : result => ReadListed(result, role, one));
    }

    private Node ReadPiece(IOperation result, TermRole role) => AsPiece(ReadValue(result), result, role);

    private Node AsPiece(Node value, IOperation origin, TermRole role) =>
        role.Absolute ? From(origin, new Apply(Catalogue.Abs, new Piece(Affine: true, value))) : new Piece(role.Affine, value);

    private Node ReadListed(IOperation result, TermRole role, Goal one) => Nested(result, () =>
    {
        if (Thrown(result) is { } thrown)
            return thrown;
        IEnumerable<Node>? pieces = _scope.Find(result.WithoutViews().Named()) is ListBinding list
            ? list.Elements.Select(element => AsPiece(element, result, role))
            : result.ListedElements()?.Select(element => one(element));
        if (pieces is null)
        {
            return ReadThrough(result.WithoutViews(), inner => ReadListed(inner, role, one))
                ?? throw Refusal.At(result, Rules.Unsupported, "List the pieces as [a, b, c], without a spread, or give one for each row with Over");
        }

        EquatableArray<Node> listed = pieces.Select(Node (piece, position) => new Listed(position, piece)).ToEquatable();
        if (role.Kind == TermKind.Max && listed.Count == 0)
            throw Refusal.At(result, Rules.BadConstant, "a list of at least one piece, since the maximum of none is not defined.");
        return role.Kind == TermKind.Constraint
            ? new Conjunction(listed)
            : From(result, new Reduce(role.Kind == TermKind.Max ? Catalogue.Max : Catalogue.Sum, listed));
    });

    private Node ReadCondition(IOperation condition) => Nested(condition, () => condition switch
    {
        IBinaryOperation { OperatorMethod: null } comparison when comparison.LeftOperand.Type.IsDouble() && comparison.RightOperand.Type.IsDouble() =>
            ReadComparison(comparison),
        { ConstantValue.Value: true } => new Conjunction(default),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd, OperatorMethod: null } => ReadConjunction(condition),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr, OperatorMethod: null } either when IsData(either.LeftOperand) => new Branch(
            BranchSyntax.Conditional,
            ReadTest(either.LeftOperand),
            EquatableArray.Of(new Arm(new Conjunction(default)), new Arm(ReadCondition(either.RightOperand)))),
        _ => Thrown(condition) ?? ReadThrough(condition, ReadCondition) ?? throw Refusal.At(condition, Rules.BadConstraint),
    });

    private Conjunction ReadConjunction(IOperation condition)
    {
        var conjuncts = new Stack<IOperation>();
        while (condition is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd, OperatorMethod: null } both)
        {
            conjuncts.Push(both.RightOperand);
            condition = both.LeftOperand;
        }

        conjuncts.Push(condition);
        return new Conjunction(conjuncts.Select(ReadCondition).ToEquatable());
    }

    /// <summary>The piece is the lesser side minus the greater.</summary>
    private Piece ReadComparison(IBinaryOperation comparison)
    {
        if (comparison.OperatorKind is not (BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual or BinaryOperatorKind.Equals))
            throw Refusal.At(comparison, Rules.BadConstraint);
        bool reversed = comparison.OperatorKind == BinaryOperatorKind.GreaterThanOrEqual;
        var difference =
            new Total(EquatableArray.Of(new Addend(ReadValue(comparison.LeftOperand), reversed), new Addend(ReadValue(comparison.RightOperand), !reversed)));
        return new Piece(comparison.OperatorKind == BinaryOperatorKind.Equals, difference);
    }
}
