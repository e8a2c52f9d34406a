namespace CsgmDsl.Generator.Model;

/// <summary>A node that computes nothing itself: its value is that of its body.</summary>
internal abstract record Wrapper(Node Body) : Node
{
    public override IEnumerable<Node> Children() => [Body];
}

internal abstract record Step;

/// <summary>A statement that touches no variable, which the reader repeats as written.</summary>
internal sealed record Verbatim(string Code) : Step;

/// <summary>A value that is computed once and used through <see cref="Shared"/>.</summary>
/// <param name="Id">Tells it from the others of its member.</param>
/// <param name="Value">The value.</param>
/// <param name="Pinned">Whether later data may rely on its data having been read, so that the reader must run it even if it is unused.</param>
internal sealed record Let(int Id, Node Value, bool Pinned) : Step;

internal sealed record Shared(int Id) : Node;

/// <summary>Steps, then a value. <paramref name="Opener"/> is null, or what precedes the brace of a nested block.</summary>
internal sealed record Block(EquatableArray<Step> Steps, Node Body, string? Opener = null) : Wrapper(Body)
{
    public override IEnumerable<Node> Children() => [.. Steps.OfType<Let>().Select(let => let.Value), Body];
}

/// <summary>A parameter that a reader shares with the user's member, and its argument, or null for its default.</summary>
internal sealed record Argument(string Declaration, string Name, string? Code);

/// <summary>An inlined helper. Its data is read by a method of its own, among the usings of the helper's file.</summary>
/// <remarks>A lambda or a local function has no context, and is read by a local function in its place.</remarks>
internal sealed record Call(string Helper, SourceContext? Context, EquatableArray<Argument> Arguments, Node Body) : Wrapper(Body);

/// <summary>
/// A vector of coefficients that the reader stores in one call for its body to use.
/// Its size is the length of <paramref name="Variable"/>, or <paramref name="Size"/> if there is none.
/// <paramref name="IsSpan"/> is false for a list, or for numbers other than doubles.
/// </summary>
internal sealed record Packed(Source Source, bool IsSpan, int? Variable, int Size, Node Body) : Wrapper(Body);

/// <summary>A piece that must be affine, or else convex. In a constraint, it must be zero if affine, or else at most zero.</summary>
internal sealed record Piece(bool Affine, Node Body) : Wrapper(Body);

/// <summary>One comparison of a constraint.</summary>
/// <param name="Sign">1 if its piece is the left side less the right, and −1 if it is the reverse.</param>
/// <param name="Body">Its piece, or a constant that always holds.</param>
/// <param name="IsFiller">Whether it only fills a row of its part, and stands for no condition.</param>
internal sealed record Condition(int Sign, Node Body, bool IsFiller = false) : Wrapper(Body);

/// <summary>An element of the list that a member returns.</summary>
internal sealed record Listed(int Position, Node Body) : Wrapper(Body);

internal enum BranchSyntax
{
    /// <summary><c>c ? a : b</c>.</summary>
    Conditional,

    /// <summary><c>if (c) return a;</c>, with the rest of the block as the second arm.</summary>
    EarlyReturn,

    /// <summary>A switch expression or statement.</summary>
    Switch,
}

/// <summary>One way that a branch can go. Only the arms of a switch have a pattern.</summary>
internal sealed record Arm(Node Value, string Pattern = "")
{
    /// <summary>The pattern of the section of a switch statement that takes whatever the others do not.</summary>
    public const string Default = "default";
}

/// <summary>A choice made by data. The stream holds the number of the arm taken, and that arm's data alone.</summary>
internal sealed record Branch(BranchSyntax Kind, string Subject, EquatableArray<Arm> Arms) : Node
{
    public override IEnumerable<Node> Children() => Arms.Select(arm => arm.Value);
}

/// <summary>Conditions that must all hold. Each becomes a part of its own.</summary>
internal sealed record Conjunction(EquatableArray<Node> Conditions) : Node
{
    public override IEnumerable<Node> Children() => Conditions;
}

/// <summary>Listed pieces of one shape, one for each row. The kernel is that of the first.</summary>
internal sealed record Table(EquatableArray<Node> Rows) : Node
{
    public override IEnumerable<Node> Children() => Rows;
}
