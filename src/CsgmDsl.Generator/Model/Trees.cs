namespace CsgmDsl.Generator.Model;

/// <summary>Building and rebuilding trees of nodes.</summary>
internal static class Trees
{
    public static Data Number(double value) => new(Datum.Of(value));

    public static double? ConstantOf(Node node) => node is Data { Value.Storage: Storage.Constant } data ? data.Value.Value : null;

    public static Total Negated(Node node) => new(EquatableArray.Of(new Addend(node, Negated: true)));

    /// <summary>a + b or a − b, without an operand that is the constant zero.</summary>
    public static Node Add(Node a, Node b, bool subtract = false) =>
        ConstantOf(b) == 0 ? a
        : ConstantOf(a) != 0 ? new Total(EquatableArray.Of(new Addend(a), new Addend(b, subtract)))
        : subtract ? Negated(b)
        : b;

    /// <summary>Steps, then a value. A last step that only names the value is left out.</summary>
    public static Node After(List<Step> steps, Node body) =>
        steps.Count == 0 ? body
        : body is Shared shared && steps[steps.Count - 1] is Let last && last.Id == shared.Id ? After(steps.GetRange(0, steps.Count - 1), last.Value)
        : new Block(steps.ToEquatable(), body);

    public static Branch WithArm(this Branch branch, int number, Node value) =>
        branch with { Arms = branch.Arms.Select((arm, k) => k == number ? arm with { Value = value } : arm).ToEquatable() };

    /// <summary>The node with each of its children changed, in the order that a reader visits them.</summary>
    public static Node Map(this Node node, Func<Node, Node> change) => node switch
    {
        Total total => new Total(total.Addends.Select(addend => addend with { Value = change(addend.Value) }).ToEquatable()),
        Scale scale => scale with { Operand = change(scale.Operand) },
        Apply apply => apply with { Operand = change(apply.Operand) },
        Reduce reduce => reduce with { Operands = reduce.Operands.Select(change).ToEquatable() },
        Loop loop => loop with { Body = change(loop.Body) },
        Branch branch => branch with { Arms = branch.Arms.Select(arm => arm with { Value = change(arm.Value) }).ToEquatable() },
        Guard guard => guard with { Choice = (Branch)guard.Choice.Map(change) },
        Conjunction all => new Conjunction(all.Conditions.Select(change).ToEquatable()),
        Table table => new Table(table.Rows.Select(change).ToEquatable()),
        Amid amid => new Amid(amid.Before.Select(change).ToEquatable(), change(amid.Body), amid.After.Select(change).ToEquatable()),
        Block block => block with
        {
            Steps = block.Steps.Select(step => step is Let let ? let with { Value = change(let.Value) } : step).ToEquatable(),
            Body = change(block.Body),
        },
        Wrapper wrapper => wrapper with { Body = change(wrapper.Body) },
        _ => node,
    };
}
