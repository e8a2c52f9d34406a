using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Pieces that share a kernel, and the decisions on storage that the kernel and its reader must agree on.</summary>
internal sealed class Part
{
    private readonly HashSet<int> _usedLets = [];
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<int, int> _uniforms = [];
    private readonly Dictionary<int, Requirement> _ranges;
    private readonly Dictionary<int, Requirement> _secondRanges;
    private readonly List<Analysis> _analyses;

    public Part(Term term, TermKind kind, Node piece, IReadOnlyList<int>? positions = null, Conjunct? conjunct = null)
    {
        IsLooped = piece.DescendantsAndSelf().Any(node => node is RowStart);
        (Term, Kind, Positions) = (term, kind, positions);
        Piece = IsLooped ? LoopLifter.Renumber(piece, term.Member.Over is not null) : piece;
        (IsEquality, ConditionPosition) = (conjunct?.IsEquality ?? false, conjunct?.Position ?? 0);
        _ranges = term.Signs.ToDictionary(rule => rule.Datum, rule => rule.Range);
        _secondRanges = term.SecondSigns.ToDictionary(rule => rule.Datum, rule => rule.Range);
        _analyses = HasTwoReadings ? [Analysis.Given(term.Signs), Analysis.Given(term.SecondSigns)] : [Analysis.Given(term.Signs)];
        Collect(Piece);
        Table = _nodes.OfType<Table>().FirstOrDefault();
    }

    public Term Term { get; }

    /// <summary>How its rows are combined, which for a lifted loop is as the loop says.</summary>
    public TermKind Kind { get; }

    /// <summary>What one row computes.</summary>
    public Node Piece { get; }

    /// <summary>The positions in the member's list that it covers, or null for all that the member returns.</summary>
    public IReadOnlyList<int>? Positions { get; }

    public bool IsEquality { get; }

    /// <summary>How many comparisons are written before its own in a row, apart from those in loops.</summary>
    public int ConditionPosition { get; }

    /// <summary>Whether its rows are the turns of the user's loops.</summary>
    public bool IsLooped { get; }

    /// <summary>Whether its reader can leave out turns of its loop without changing the others.</summary>
    public bool IsSkippable => IsLooped && Kind != TermKind.Constraint && !Term.HasEffects && LoopLifter.HasOneLoop(Piece);

    public bool HasTwoReadings => Term.SecondSigns.Count > 0;

    /// <summary>The listed pieces that are its rows, if that is what they are.</summary>
    public Table? Table { get; }

    /// <summary>Its number among all the parts of the objective.</summary>
    public int Number { get; set; }

    /// <summary>The stem of the names of its kernel and its readers.</summary>
    /// <remarks>It does not depend on other members, since Hot Reload can add a type but not rename one.</remarks>
    public string Name { get; set; } = "";

    public bool HasOneRow => Term.Member.Over is null && Table is null && !IsLooped;

    /// <summary>Known once its reader and its kernel have been written.</summary>
    public int UniformCount => _uniforms.Count;

    public bool IsPiecewiseLinear => !Atoms.Any(atom => atom.IsCurved);

    public bool IsNonNegative => IsNeverNegative(Piece);

    private IEnumerable<Atom> Atoms => _nodes.OfType<AtomUse>().Select(Catalogue.Of);

    /// <summary>A conjunct, a listed piece or a lifted loop need not use every local.</summary>
    public bool Uses(Let let) => _usedLets.Contains(let.Id);

    public IEnumerable<Let> LetsOf(Block block) => block.Steps.OfType<Let>().Where(Uses);

    public bool IsNeverNegative(Node node) => _analyses.All(analysis =>
    {
        analysis.Of(Piece);
        return analysis.Of(node).Has(Shape.NonNegative);
    });

    /// <summary>The sides of an inequality that are data, and so may be infinite.</summary>
    public IEnumerable<Data> LimitsOf(Condition condition) => condition.Body is Piece { Affine: false, Body: Total sides }
        ? sides.Children().OfType<Data>().Where(side => StorageOf(side.Value) != Storage.Constant)
        : [];

    /// <summary>In a table, what is constant for one piece differs from row to row.</summary>
    public Storage StorageOf(Datum datum) => Table is null || datum.Storage == Storage.Packed ? datum.Storage : Storage.Row;

    public int UniformOf(Datum datum) => _uniforms.TryGetValue(datum.Id, out int number) ? number : _uniforms[datum.Id] = _uniforms.Count;

    public Requirement RequirementOf(Datum datum, bool isSecondReading)
    {
        if (!(isSecondReading ? _secondRanges : _ranges).TryGetValue(datum.Id, out Requirement range))
            return datum.Requirement;
        return datum.Requirement != Requirement.NonZero ? range : range == Requirement.NonPositive ? Requirement.Negative : Requirement.Positive;
    }

    private void Collect(Node node)
    {
        _nodes.Add(node);
        if (node is Shared shared)
            _usedLets.Add(shared.Id);

        // Last first, so that each use of a local is seen before the local.
        IEnumerable<Node> children = node is Block block
            ? block.Steps.OfType<Let>().Reverse().Where(Uses).Select(let => let.Value).Prepend(block.Body)
            : node.Children();
        foreach (Node child in children)
            Collect(child);
    }
}
