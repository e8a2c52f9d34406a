namespace CsgmDsl.Generator.Model;

// The nodes of a part whose rows are the turns of the user's loops. They steer its reader; a kernel sees only their bodies.

/// <summary>A loop that the reader runs, whose turns give rows.</summary>
/// <param name="Depth">The number of loops around it, which names its counter.</param>
/// <param name="Count">How often it runs.</param>
/// <param name="NamesRows">Whether its counter is what errors and conditions give as the row.</param>
/// <param name="Conditions">The comparisons in one turn, apart from those in loops of their own.</param>
/// <param name="Body">One turn.</param>
internal sealed record Turns(int Depth, Datum Count, bool NamesRows, int Conditions, Node Body) : Wrapper(Body);

/// <summary>Where a row starts. What the reader stored on the way here is repeated in each row.</summary>
internal sealed record RowStart(Node Body) : Wrapper(Body);

/// <summary>A branch of which only the arm numbered <paramref name="Taken"/> gives rows, so that nothing need be stored about it.</summary>
internal sealed record Guard(Branch Choice, int Taken) : Node
{
    public override IEnumerable<Node> Children() => [Choice.Arms[Taken].Value];
}

/// <summary>A body among code that belongs to other parts, which the reader runs for its effects alone.</summary>
internal sealed record Amid(EquatableArray<Node> Before, Node Body, EquatableArray<Node> After) : Wrapper(Body);
