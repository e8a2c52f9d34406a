using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Turns the loops of a member that has no <c>Over</c> into parts whose rows are their turns, as <c>Over</c> would have given.</summary>
/// <remarks>
/// A loop can be lifted if the member is linear in it, which is found by following a path down from the root through sums, weights,
/// helpers, branches and locals that are used once. Its part is the member with all that is off that path left out.
/// </remarks>
internal sealed class LoopLifter
{
    /// <summary>The most loops of one member that get kernels of their own.</summary>
    private const int MaxLoops = 16;

    private readonly Term _term;
    private readonly Dictionary<int, Node> _values = [];
    private readonly Dictionary<int, int> _uses = [];

    public LoopLifter(Term term)
    {
        _term = term;
        foreach (Node node in term.Body.DescendantsAndSelf())
        {
            foreach (Let let in (node as Block)?.Steps.OfType<Let>() ?? [])
                _values[let.Id] = let.Value;
            if (node is Shared shared)
                _uses[shared.Id] = _uses.TryGetValue(shared.Id, out int uses) ? uses + 1 : 1;
        }
    }

    private enum Search
    {
        /// <summary>Every sum among the member's addends.</summary>
        Sums,

        /// <summary>A maximum or a minimum that is all of the member.</summary>
        Extreme,

        /// <summary>A further sum, or a branch that filters, that is all of one turn.</summary>
        WithinTurn,
    }

    /// <summary>The pieces of the member's parts and how they combine, or null if it has no loop to lift.</summary>
    public (TermKind Kind, List<Node> Pieces)? Lift()
    {
        // The member is convex, so whatever scales the extreme makes it the largest of its pieces.
        if (Paths(_term.Body, Search.Extreme).FirstOrDefault() is { } extreme)
            return (TermKind.Max, [Isolate(_term.Body, extreme, isOutermost: true)]);
        List<Path> paths = [.. Paths(_term.Body, Search.Sums).Take(MaxLoops + 1)];
        if (paths.Count is 0 or > MaxLoops)
            return null;
        List<Node> pieces = paths.ConvertAll(path => Isolate(_term.Body, path, isOutermost: true));
        HashSet<Node> lifted = new(paths.Select(path => path.Target), Node.Identity);
        if (!IsZero(_term.Body, lifted))
            pieces.Add(Without(_term.Body, lifted));
        return (TermKind.Sum, pieces);
    }

    /// <summary>Whether a piece has one lifted loop, every turn of which gives a row.</summary>
    public static bool HasOneLoop(Node piece) => piece.DescendantsAndSelf().Where(node => node is Turns or Guard).ToList() is { Count: 1 } found && found[0] is Turns;

    /// <summary>Rewrites the subscripts that count on a lifted loop, or on a member's row, which a kernel no longer has.</summary>
    public static Node Renumber(Node piece, bool hasOver)
    {
        bool turnsAreRows = !hasOver && HasOneLoop(piece);
        return Visit(piece, []);

        Node Visit(Node node, int[] depths)
        {
            if (node is not Element { Index: var index } element)
                return node.Map(child => Visit(child, node is Turns turns ? [.. depths, turns.Depth] : depths));
            int counters = index.Loops.Count(depths.Contains);
            if (counters == 0 && !index.Row)
                return element;
            return element with
            {
                Index = turnsAreRows && counters == 1
                    ? new Subscript(index.Offset, Row: true, index.Loops.Where(depth => !depths.Contains(depth)).ToEquatable())
                    : new Subscript(index.Offset with { Storage = Storage.Row }),
            };
        }
    }

    private IEnumerable<Path> Paths(Node node, Search search) => Paths(node, new Trail(search, null, [], HasRowWeight: false, Length: 0));

    private IEnumerable<Path> Paths(Node node, Trail above)
    {
        Trail trail = above with { Path = new Path(node, above.Path), Length = above.Length + 1 };
        if (trail.Length > Reading.Limits.Depth)
            return [];
        switch (node)
        {
            case CountedLoop loop:
                bool suits = trail.Search == Search.Extreme ? loop.Atom is Catalogue.Max or Catalogue.Min : loop.Atom == Catalogue.Sum;

                // An affine sum inside a turn is best left as that row's coefficients.
                bool gains = trail.Search != Search.WithinTurn || loop.DescendantsAndSelf().Any(inner => inner is AtomUse { Atom: not Catalogue.Sum });
                return suits && gains && !RepeatsWork(loop) ? [trail.Path] : [];
            case Branch branch when trail.Search == Search.WithinTurn:
                return branch.Children().Count(arm => !IsZero(arm)) == 1 ? [trail.Path] : [];
            case Branch branch when trail.Search == Search.Sums:
                return branch.Children().SelectMany(arm => Paths(arm, trail with { Locals = [] }));
            case Total or Reduce { Atom: Catalogue.Sum }:
                return trail.Search == Search.Sums || node.Children().Count() == 1 ? node.Children().SelectMany(addend => Paths(addend, trail)) : [];

            // Within a turn a weight may differ by row, and must then be stored before the row starts.
            case Scale { Weight.Storage: Storage.Row } scale when trail.Search == Search.WithinTurn:
                return scale.Kind == Scaling.WeightFirst ? Paths(scale.Operand, trail with { HasRowWeight = true }) : [];
            case Scale scale:
                return Paths(scale.Operand, trail);
            case Shared shared:
                return _uses[shared.Id] == 1 && trail.Locals.Contains(shared.Id) && !trail.HasRowWeight ? Paths(_values[shared.Id], trail) : [];
            case Block block:
                return Paths(block.Body, trail with { Locals = [.. trail.Locals, .. block.Steps.OfType<Let>().Select(let => let.Id)] });
            case Wrapper wrapper and not Packed:
                return Paths(wrapper.Body, trail);
            default:
                return [];
        }
    }

    /// <summary>Whether each row would have to compute again a long sum that the loop takes from outside.</summary>
    private bool RepeatsWork(CountedLoop loop)
    {
        HashSet<int> seen = [.. loop.DescendantsAndSelf().OfType<Block>().SelectMany(block => block.Steps.OfType<Let>()).Select(let => let.Id)];
        var pending = new Stack<Shared>(loop.DescendantsAndSelf().OfType<Shared>());
        while (pending.Count > 0)
        {
            int id = pending.Pop().Id;
            foreach (Node node in seen.Add(id) ? _values[id].DescendantsAndSelf() : [])
            {
                if (node is Loop or DenseDot or SparseDot)
                    return true;
                if (node is Shared shared)
                    pending.Push(shared);
            }
        }

        return false;
    }

    private bool IsZero(Node root, HashSet<Node>? lifted = null)
    {
        HashSet<int> seen = [];
        var pending = new Stack<Node>([root]);
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            IEnumerable<Node>? addends = node switch
            {
                _ when lifted?.Contains(node) == true || Trees.ConstantOf(node) == 0 => [],
                Shared shared => seen.Add(shared.Id) ? [_values[shared.Id]] : [],
                Wrapper wrapper => [wrapper.Body],
                Total or Scale or Branch or Reduce { Atom: Catalogue.Sum } => node.Children(),
                _ => null,
            };
            if (addends is null)
                return false;
            foreach (Node addend in addends)
                pending.Push(addend);
        }

        return true;
    }

    private Node Without(Node node, HashSet<Node> lifted) => !lifted.Contains(node) ? node.Map(child => Without(child, lifted))
        : _term.HasEffects ? new Amid(EquatableArray.Of(node), Trees.Number(0), default)
        : Trees.Number(0);

    private Node Isolate(Node root, Path path, bool isOutermost)
    {
        HashSet<Node> onPath = new(Node.Identity);
        for (Path? step = path; step is not null; step = step.Above)
            onPath.Add(step.Target);
        return Visit(root);

        Node Visit(Node node)
        {
            if (ReferenceEquals(node, path.Target))
                return node is Branch filter ? Filter(filter) : Unroll((CountedLoop)node, isOutermost);
            if (!onPath.Contains(node))
                return node;
            List<Node> children = [.. node.Children()];
            int k = children.FindIndex(onPath.Contains);
            switch (node)
            {
                case Branch branch:
                    return new Guard(branch.WithArm(k, Visit(children[k])), k);
                case Total or Reduce:
                    Node kept = node is Total total && total.Addends[k].Negated ? Trees.Negated(Visit(children[k])) : Visit(children[k]);
                    return _term.HasEffects ? new Amid(children.Take(k).ToEquatable(), kept, children.Skip(k + 1).ToEquatable()) : kept;

                // Outside every loop a weight is read once, perhaps after the rows.
                case Scale { Weight.Storage: Storage.Row } scale when isOutermost:
                    return new Scale(scale.Weight with { Storage = Storage.Uniform }, Visit(scale.Operand), scale.Kind);
                default:
                    return node.Map(Visit);
            }
        }
    }

    private Turns Unroll(CountedLoop loop, bool isOutermost) =>
        new(loop.Depth, loop.Count, isOutermost && loop.IsQuery, Conditions: 0, loop.Atom == Catalogue.Sum ? Rows(loop.Body) : new RowStart(loop.Body));

    private Guard Filter(Branch branch)
    {
        int k = branch.Children().ToList().FindIndex(arm => !IsZero(arm));
        return new Guard(branch.WithArm(k, Rows(branch.Arms[k].Value)), k);
    }

    private Node Rows(Node turn) => Paths(turn, Search.WithinTurn).FirstOrDefault() is { } path ? Isolate(turn, path, isOutermost: false) : new RowStart(turn);

    /// <summary>A node, and the nodes by which it was reached.</summary>
    private sealed class Path(Node target, Path? above)
    {
        public Node Target => target;

        public Path? Above => above;
    }

    /// <summary>The state of a search. Its locals are those computed since the last branch or loop, which run only if the path is taken.</summary>
    private sealed record Trail(Search Search, Path? Path, int[] Locals, bool HasRowWeight, int Length);
}
