using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Parts that the runtime takes as one term. Unless they are looped, row r of each part of a constraint is the same row of the member.</summary>
internal sealed record PartGroup(Term Term, IReadOnlyList<Part> Parts);

/// <summary>Divides a member into parts.</summary>
internal static class Planner
{
    /// <summary>The most listed pieces in one kernel.</summary>
    private const int BundleSize = 16;

    /// <summary>The fewest pieces of one shape that are worth a table.</summary>
    private const int TableSize = 4;

    public static IEnumerable<PartGroup> Plan(Term term)
    {
        (Node core, Func<Node, Node> enclose) = Peel(term.Body);
        List<Listed> listed = core is Reduce or Conjunction ? [.. core.Children().OfType<Listed>()] : [];
        bool isLone = term.Member.Over is null;
        if (term.Kind == TermKind.Constraint)
        {
            bool hasLoops = Conjuncts.HasLoops(term.Body);
            if (listed.Count > BundleSize && isLone && !hasLoops)
                return PlanLongConstraint(term, listed, enclose);
            List<Conjunct> conjuncts = new Conjuncts(!isLone).Of(term.Body);
            return Group(term, conjuncts.ConvertAll(conjunct => new Part(term, term.Kind, hasLoops ? conjunct.Started : conjunct.Piece, conjunct: conjunct)));
        }

        if (listed.Count <= BundleSize || listed.Count < core.Children().Count())
        {
            return isLone && new LoopLifter(term).Lift() is var (kind, pieces)
                ? Group(term, pieces.ConvertAll(piece => new Part(term, kind, piece)))
                : Group(term, [new Part(term, term.Kind, term.Body)]);
        }

        List<Part> parts = [];
        if (isLone)
        {
            foreach (List<Listed> rows in TakeTables(listed))
                parts.Add(new Part(term, term.Kind, enclose(new Table(rows.ToEquatable<Node>())), Positions(rows)));
        }

        for (int first = 0; first < listed.Count; first += BundleSize)
        {
            List<Listed> bundle = listed.GetRange(first, Math.Min(BundleSize, listed.Count - first));
            parts.Add(new Part(term, term.Kind, enclose((Reduce)core with { Operands = bundle.ToEquatable<Node>() }), Positions(bundle)));
        }

        return Group(term, parts);
    }

    private static IEnumerable<PartGroup> PlanLongConstraint(Term term, List<Listed> listed, Func<Node, Node> enclose)
    {
        foreach (List<Listed> rows in TakeTables(listed).Concat(listed.Select(lone => new List<Listed> { lone })))
        {
            List<List<Conjunct>> conjuncts = rows.ConvertAll(new Conjuncts(hasOver: false).Of);
            Node Column(int k) => rows.Count == 1 ? conjuncts[0][k].Piece : new Table(conjuncts.Select(row => row[k].Piece).ToEquatable());
            List<Part> parts = [.. conjuncts[0].Select((first, k) => new Part(term, term.Kind, enclose(Column(k)), Positions(rows), first))];
            foreach (PartGroup group in Group(term, parts))
                yield return group;
        }
    }

    /// <summary>
    /// Removes the pieces that share a shape. Gathering scalar variables lets more pieces share one but runs slower,
    /// so a shape that covers an eighth of the list without it keeps its own table.
    /// </summary>
    private static List<List<Listed>> TakeTables(List<Listed> listed)
    {
        List<List<Listed>> tables = [];
        foreach (bool gatherScalars in new[] { false, true })
        {
            int least = gatherScalars ? TableSize : Math.Max(TableSize, listed.Count / 8);
            List<List<Listed>> found =
            [
                .. listed.Select(piece => (Listed)PieceShape.Normalise(piece, gatherScalars))
                    .GroupBy(PieceShape.Key).Select(rows => rows.ToList()).Where(rows => rows.Count >= least),
            ];
            HashSet<int> taken = [.. found.SelectMany(Positions)];
            listed.RemoveAll(piece => taken.Contains(piece.Position));
            tables.AddRange(found);
        }

        return tables;
    }

    private static IEnumerable<PartGroup> Group(Term term, List<Part> parts) => parts.Count == 0 ? [] : [new PartGroup(term, parts)];

    private static List<int> Positions(List<Listed> pieces) => pieces.ConvertAll(piece => piece.Position);

    /// <summary>Separates what a member returns from the locals and helpers around it.</summary>
    private static (Node Core, Func<Node, Node> Enclose) Peel(Node node)
    {
        if (node is not (Block or Call))
            return (node, core => core);
        var wrapper = (Wrapper)node;
        (Node inner, Func<Node, Node> enclose) = Peel(wrapper.Body);
        return (inner, core => wrapper with { Body = enclose(core) });
    }
}
