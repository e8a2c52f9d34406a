using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Reading;

/// <summary>What a local or a parameter stands for, at one place where its member is inlined.</summary>
internal abstract record Binding;

internal sealed record ValueBinding(Node Value) : Binding;

/// <summary>A variable of many elements, or the run of them that has a start.</summary>
internal sealed record View(int Variable, Quantity? Start, Quantity Length) : Binding;

internal sealed record ListBinding(EquatableArray<Node> Elements) : Binding;

/// <summary>A query, a condition or a lambda, which is read where it is used. If data asks for its length, the reader evaluates it too.</summary>
internal sealed record DeferredBinding(IOperation Value, bool IsInReader) : Binding;

/// <summary>A local that a loop carries from one turn to the next in a way that the language has no form for.</summary>
internal sealed record CarriedBinding : Binding;

/// <summary>A tuple, a pair or an anonymous object, some of which depends on a variable.</summary>
internal sealed record TupleBinding(IReadOnlyList<Item> Components, IReadOnlyList<string>? Names = null) : Binding
{
    public Item? Find(ISymbol member)
    {
        string name = (member as IFieldSymbol)?.CorrespondingTupleField?.Name ?? member.Name;
        return Components.Where((_, k) => name == (Names?[k] ?? $"Item{k + 1}")).FirstOrDefault();
    }
}

/// <summary>What is known of a value that is data: it is the sum of the counters named here and a rest.</summary>
/// <param name="Rest">How the rest varies. If it varies by row, nothing is known.</param>
/// <param name="Constant">The rest, if it is a constant.</param>
/// <param name="Row">Whether the row's number is added.</param>
/// <param name="Loops">The depths of the loops whose counters are added.</param>
internal sealed record Facts(Storage Rest, double Constant = 0, bool Row = false, EquatableArray<int> Loops = default) : Binding
{
    public static Facts Varying { get; } = new(Storage.Row);

    public static Facts Invariant { get; } = new(Storage.Uniform);

    public static Facts RowNumber { get; } = new(Storage.Constant, Row: true);

    /// <summary>The variable whose cells are the member's rows, and which of a cell's two indices this is.</summary>
    public (int Variable, int Axis)? CellIndex { get; init; }

    public bool HasCounters => Row || Loops.Count > 0;

    /// <summary>How the whole value varies.</summary>
    public Storage Storage => HasCounters ? Storage.Row : Rest;

    /// <summary>What is known of any function of some values.</summary>
    public static Facts OfFunction(params Facts[] arguments) => arguments.Any(argument => argument.Storage == Storage.Row) ? Varying : Invariant;
}

/// <summary>A value, with the reader's code for it if the reader has it: data, or the user's own array behind a view.</summary>
internal sealed record Item(Binding Binding, string? Code = null);

/// <summary>A whole number that is data.</summary>
/// <param name="Code">The reader's code for it, which is cheap, has no effects, and needs no parentheses.</param>
/// <param name="Facts">What is known of it.</param>
internal sealed record Quantity(string Code, Facts Facts)
{
    public static Quantity Of(int value) => new(Datum.Literal(value), new Facts(Storage.Constant, value));

    public int? Constant => Facts.Storage == Storage.Constant ? (int)Facts.Constant : null;

    public Quantity Plus(Quantity? other) => other is null || other.Constant == 0 ? this : new($"({Code} + {other.Code})", DataFacts.Add(Facts, other.Facts));
}

/// <summary>Values that can be had by position: data, the elements of a variable, or a query over those.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Label">How an error message quotes them.</param>
/// <param name="At">Gives the value at a position, and adds the steps that this takes.</param>
internal sealed record Sequence(Quantity Count, string Label, Func<Quantity, List<Step>, Item> At)
{
    /// <summary>The variable whose elements they are, if they are all of one.</summary>
    public int? Variable { get; init; }

    /// <summary>Whether the label quotes their count.</summary>
    public bool IsCounted { get; init; }

    /// <summary>Whether they are written out, so that a position must be a constant.</summary>
    public bool IsListed { get; init; }
}
