using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>One comparison of a constraint, with the locals, helpers, branches and loops that lead to it.</summary>
/// <param name="Piece">The tree of its part.</param>
/// <param name="IsEquality">Whether its piece must be zero.</param>
/// <param name="Position">How many comparisons are written before it in its row, apart from those in loops.</param>
/// <param name="Listed">Its position in the member's list, if that is its row.</param>
/// <param name="HasRowStart">Whether the tree already says where a row starts.</param>
internal sealed record Conjunct(Node Piece, bool IsEquality, int Position = 0, int? Listed = null, bool HasRowStart = false)
{
    public Node Started => HasRowStart ? Piece : new RowStart(Piece);
}

/// <summary>Takes a constraint apart into its comparisons.</summary>
/// <param name="hasOver">Whether the member has rows of its own. If not, the elements of its list, or the turns of its one loop, count as rows.</param>
internal sealed class Conjuncts(bool hasOver)
{
    public static bool HasLoops(Node condition) => condition is CountedLoop || Inside(condition).Any(HasLoops);

    /// <summary>The places that a condition takes in its row, apart from loops. A branch takes those of its longest arm, whichever is taken.</summary>
    public static int Places(Node condition) => condition switch
    {
        Condition => 1,
        CountedLoop => 0,
        Branch => Inside(condition).Max(Places),
        _ => Inside(condition).Sum(Places),
    };

    public List<Conjunct> Of(Node condition) => Of(condition, isWhole: !hasOver);

    private static IEnumerable<Node> Inside(Node condition) => condition switch
    {
        Condition => [],
        Wrapper wrapper => [wrapper.Body],
        _ => condition.Children(),
    };

    /// <summary>The arm's statements stay, since one of them may throw.</summary>
    private static Node Ending(Node arm, Node value) => arm is Block block ? block with { Body = Ending(block.Body, value) } : value;

    /// <param name="condition">The condition.</param>
    /// <param name="isWhole">Whether it is all of a member that has no rows of its own.</param>
    private List<Conjunct> Of(Node condition, bool isWhole) => condition switch
    {
        Condition comparison => [new Conjunct(comparison, comparison.Body is Piece { Affine: true })],
        Listed listed => Of(listed.Body, isWhole: false)
            .ConvertAll(inner => inner with { Piece = listed with { Body = inner.Piece }, Listed = hasOver ? null : listed.Position }),
        Wrapper wrapper => Of(wrapper.Body, isWhole).ConvertAll(inner => inner with { Piece = wrapper with { Body = inner.Piece } }),
        CountedLoop loop => Of(loop.Body, isWhole: false).ConvertAll(inner => inner with
        {
            Piece = new Turns(loop.Depth, loop.Count, NamesRows: isWhole, Places(loop.Body), inner.Started),
            HasRowStart = true,
        }),
        Branch branch when HasLoops(branch) =>
        [
            .. branch.Arms.SelectMany((arm, k) =>
                Of(arm.Value, isWhole).Select(inner => inner with { Piece = new Guard(branch.WithArm(k, inner.Started), k), HasRowStart = true })),
        ],
        Branch branch => Pair(branch),
        _ => Join([.. condition.Children()]),
    };

    /// <summary>The loops beside a comparison are run too, to count their conditions.</summary>
    private List<Conjunct> Join(List<Node> conditions)
    {
        bool areRows = !hasOver && conditions.All(condition => condition is Listed);
        List<int> loops = areRows ? [] : [.. Enumerable.Range(0, conditions.Count).Where(k => HasLoops(conditions[k]))];
        List<Conjunct> joined = [];
        for (int k = 0, position = 0; k < conditions.Count; position += areRows ? 0 : Places(conditions[k]), k++)
        {
            EquatableArray<Node> before = loops.Where(other => other < k).Select(other => conditions[other]).ToEquatable();
            EquatableArray<Node> after = loops.Where(other => other > k).Select(other => conditions[other]).ToEquatable();
            joined.AddRange(Of(conditions[k], isWhole: false).Select(inner => inner with
            {
                Piece = before.Count + after.Count == 0 ? inner.Piece : new Amid(before, inner.Piece, after),
                Position = position + inner.Position,
            }));
        }

        return joined;
    }

    /// <summary>Pairs the arms' comparisons off by place. An arm that has none there gives one that always holds.</summary>
    private List<Conjunct> Pair(Branch branch)
    {
        List<List<Conjunct>> arms = [.. branch.Arms.Select(arm => Of(arm.Value, isWhole: false))];
        List<Conjunct> paired = [];
        foreach (IGrouping<(int?, int), Conjunct> place in arms.SelectMany(arm => arm).GroupBy(conjunct => (conjunct.Listed, conjunct.Position)))
        {
            foreach (Conjunct kind in place.GroupBy(conjunct => conjunct.IsEquality).Select(alike => alike.First()))
            {
                Arm Pick(Arm arm, int a)
                {
                    List<Conjunct> there = arms[a].FindAll(conjunct => (conjunct.Listed, conjunct.Position) == place.Key);
                    Node filler = new Condition(1, Trees.Number(kind.IsEquality ? 0 : -1), IsFiller: there.Count > 0 || !ReferenceEquals(kind, place.First()));
                    return arm with
                    {
                        Value = there.Find(conjunct => conjunct.IsEquality == kind.IsEquality)?.Piece
                            ?? Ending(arm.Value, kind.Listed is { } position ? new Listed(position, filler) : filler),
                    };
                }

                paired.Add(kind with { Piece = branch with { Arms = branch.Arms.Select(Pick).ToEquatable() } });
            }
        }

        return paired;
    }
}
