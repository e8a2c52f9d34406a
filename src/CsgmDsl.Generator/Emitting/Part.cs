using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Pieces that share a kernel, and the decisions on storage that the kernel and its reader must agree on.</summary>
internal sealed class Part
{
    private readonly HashSet<int> _usedLets = [];
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<int, int> _uniforms = [];
    private readonly Dictionary<int, bool> _negative;

    public Part(Term term, Node piece, IReadOnlyList<int>? positions = null, bool isEquality = false)
    {
        (Term, Piece, Positions, IsEquality) = (term, piece, positions, isEquality);
        _negative = term.Signs.ToDictionary(rule => rule.Datum, rule => rule.Negative);
        Collect(piece);
        Table = _nodes.OfType<Table>().FirstOrDefault();
    }

    public Term Term { get; }

    /// <summary>What one row computes.</summary>
    public Node Piece { get; }

    /// <summary>The positions in the member's list that it covers, or null for all that the member returns.</summary>
    public IReadOnlyList<int>? Positions { get; }

    public bool IsEquality { get; }

    /// <summary>The listed pieces that are its rows, if that is what they are.</summary>
    public Table? Table { get; }

    /// <summary>Its number among all the parts of the objective.</summary>
    public int Number { get; set; }

    /// <summary>The stem of the names of its kernel and its readers.</summary>
    public string Name => $"{Term.Member.Name.TrimStart('@')}_{Number}";

    public bool HasOneRow => Term.Member.Over is null && Table is null;

    /// <summary>Known once its reader and its kernel have been written.</summary>
    public int UniformCount => _uniforms.Count;

    public bool IsPiecewiseLinear => !Atoms.Any(atom => atom.IsCurved);

    public bool IsNonNegative => Analysis.Given(Term.Signs).Of(Piece).Has(Shape.NonNegative);

    private IEnumerable<Atom> Atoms => _nodes.OfType<AtomUse>().Select(Catalogue.Of);

    /// <summary>The steps that matter here: a conjunct or a listed piece need not use every local.</summary>
    public IEnumerable<Step> StepsOf(Block block) => block.Steps.Where(step => step is not Let let || IsUsed(let));

    /// <summary>In a table, what is constant for one piece differs from row to row.</summary>
    public Storage StorageOf(Datum datum) => Table is null || datum.Storage == Storage.Packed ? datum.Storage : Storage.Row;

    public int UniformOf(Datum datum) => _uniforms.TryGetValue(datum.Id, out int number) ? number : _uniforms[datum.Id] = _uniforms.Count;

    public Requirement RequirementOf(Datum datum)
    {
        if (!_negative.TryGetValue(datum.Id, out bool negative))
            return datum.Requirement;
        if (datum.Requirement == Requirement.NonZero)
            return negative ? Requirement.Negative : Requirement.Positive;
        return negative ? Requirement.NonPositive : Requirement.NonNegative;
    }

    private bool IsUsed(Let let) => let.Pinned || _usedLets.Contains(let.Id);

    private void Collect(Node node)
    {
        _nodes.Add(node);
        if (node is Shared shared)
            _usedLets.Add(shared.Id);

        // Last first, so that each use of a local is seen before the local.
        IEnumerable<Node> children = node is Block block
            ? block.Steps.OfType<Let>().Reverse().Where(IsUsed).Select(let => let.Value).Prepend(block.Body)
            : node.Children();
        foreach (Node child in children)
            Collect(child);
    }
}
