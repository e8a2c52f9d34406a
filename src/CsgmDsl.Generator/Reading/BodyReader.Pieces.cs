using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// What an attributed member returns: a piece, a condition, or a list of either.
internal sealed partial class BodyReader
{
    /// <summary>Reads one row's share of a term or constraint.</summary>
    public Node Read(TermRole role, Member signature)
    {
        List<Step> steps = [];
        Goal one = role.Kind == TermKind.Constraint ? ReadCondition : result => AsPiece(ReadValue(result), result, role);
        Goal goal = signature.Returns == Returns.One ? one : result => ReadListed(result, role, one);
        BindRow(signature.Over, steps);
        Node tree = Trees.After(steps, ReadBody(_scope.Body, _scope, [], goal));
        return new Spellings(_nextId).Rewrite(tree);
    }

    private void BindRow(Over? over, List<Step> steps)
    {
        IReadOnlyList<IParameterSymbol> parameters = _scope.Body.Method.Parameters;
        if (over is { Kind: RowSource.Unknowns, Variable: { } unknowns })
        {
            Item item = Enumerate(Whole(unknowns), over.Source.Label).At(new Quantity(OverReader.RowIndex, Facts.RowNumber), steps);
            item = item.Binding is TupleBinding pair ? Tuple(pair.Components, _scope.Body.Block, steps, pair.Names) : Settled(item, _scope.Body.Block, steps);
            _scope.Bind(parameters[0], item.Binding, item.Code);
            Rename(_scope.Body.Block);
            return;
        }

        foreach (IParameterSymbol parameter in parameters)
        {
            _scope.Bind(parameter, over switch
            {
                { Kind: RowSource.Count or RowSource.Indices } => Facts.RowNumber,
                { Kind: RowSource.Cells, Variable: { } variable } => Facts.Varying with { CellIndex = (variable, parameter.Ordinal) },
                _ => Facts.Varying,
            });
        }
    }

    private Node AsPiece(Node value, IOperation origin, TermRole role) => role.Absolute
        ? From(origin, new Apply(Catalogue.Abs, new Piece(Affine: true, value)))
        : new Piece(role.Affine, role.Negated ? Trees.Negated(value) : value);

    private Node ReadListed(IOperation written, TermRole role, Goal one) => Nested(written, () =>
    {
        IOperation result = Resolve(written);
        if (Thrown(written) is { } thrown)
            return thrown;
        Atom atom = Catalogue.Vector(role.Kind == TermKind.Max ? Catalogue.Max : Catalogue.Sum)!.Value.Reduction;
        Node Pieces(IOperation sequence) => ReadReduction(
            sequence, sequence, atom, null, (item, _) =>
                role.Kind == TermKind.Constraint ? ConditionOf(item, sequence) : AsPiece(ValueOf(item, sequence), sequence, role));

        IEnumerable<Node>? pieces = _scope.Find(result) is ListBinding list
            ? list.Elements.Select((element, k) => new Listed(k, AsPiece(element, result, role)))
            : (written.SpreadElements() ?? result.SpreadElements())?.Select((element, k) =>
                element.IsSpread ? Pieces(element.Value) : new Listed(k, one(element.Value)));
        if (pieces is null)
        {
            return ReadThrough(written.WithoutViews(), inner => ReadListed(inner, role, one))
                ?? ReadThrough(result, inner => ReadListed(inner, role, one)) ?? Pieces(result);
        }

        EquatableArray<Node> listed = pieces.ToEquatable();
        if (role.Kind == TermKind.Max && listed.Count == 0)
            throw Refusal.At(written, Rules.BadConstant, "a list of at least one piece, since the maximum of none is not defined.");

        // Past a spread, a piece's position is not known.
        if (listed.Any(piece => piece is not Listed))
            listed = listed.Select(piece => piece is Listed known ? known.Body : piece).ToEquatable();
        return role.Kind == TermKind.Constraint ? new Conjunction(listed) : listed is { Count: 1 } && listed[0] is not Listed
            ? listed[0]
            : From(result, new Reduce(atom.Name, listed));
    });
}
