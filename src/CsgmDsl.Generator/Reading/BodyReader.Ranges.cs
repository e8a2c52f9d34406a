using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Reading;

// Sequences that are parts of others, or others laid end to end.
internal sealed partial class BodyReader
{
    /// <summary>Reads <c>Skip</c>, <c>Take</c>, <c>SkipLast</c> or <c>TakeLast</c>.</summary>
    private Sequence ReadPart(IInvocationOperation call, Sequence source, List<Step> steps)
    {
        Quantity asked = ReadQuantity(call.Argument(1), steps);
        Facts extent = Facts.OfFunction(asked.Facts, source.Count.Facts);
        Quantity part = Declare($"{Maths}Clamp({asked.Code}, 0, {source.Count.Code})", extent, steps);
        Quantity rest = Declare($"{source.Count.Code} - {part.Code}", extent, steps);

        // Whenever anything is left, as many were skipped as was asked.
        (Quantity? start, Quantity count) = call.TargetMethod.Name switch
        {
            "Skip" => (asked.Constant >= 0 ? asked : part, rest),
            "Take" => (null, part),
            "SkipLast" => (null, rest),
            _ => (rest, part),
        };
        return new Sequence(count, source.Label, (position, turn) => source.At(position.Plus(start), turn));
    }

    private static Sequence Reversed(Sequence source) =>
        new(source.Count, source.Label, (position, turn) => source.At(new Quantity($"({source.Count.Code} - 1 - {position.Code})", Facts.Varying), turn));

    /// <summary>Reads <c>First</c>, <c>Last</c> or <c>ElementAt</c>. Returns null for any other operation.</summary>
    private Node? ReadPick(IOperation operation)
    {
        List<Step> steps = [];
        if (operation.AsQuery() is not { } call || (call.TargetMethod.Name, call.Arguments.Length) is not (("First" or "Last", 1) or ("ElementAt", 2))
            || ReadSequence(call.Argument(0), steps) is not { } sequence)
        {
            return null;
        }

        if (call.Arguments.Length == 2)
            return ReadPosition(sequence, call.Argument(1), steps);
        steps.Add(new Verbatim($"__w.Within(0, {sequence.Count.Code}, {Literal(Quotation.Label(call.Syntax))});"));
        Quantity position = call.TargetMethod.Name == "First" ? Quantity.Of(0) : sequence.Count.Plus(Quantity.Of(-1));
        return Trees.After(steps, ValueOf(Positional(sequence, call).At(position, steps), call));
    }

    /// <summary>Lets a sequence be had at a position that is not a constant. For a list of numbers, the reader picks an arm.</summary>
    private Sequence Positional(Sequence source, IOperation origin) => !source.IsListed ? source : new(source.Count, source.Label, (position, steps) =>
        position.Constant is int known && known >= 0 && known < source.Count.Constant ? source.At(position, steps)
        : source.Count.Constant == 0 ? new Item(new ValueBinding(Trees.Number(0)))
        : new Item(new ValueBinding(new Branch(
            BranchSyntax.Switch,
            position.Code,
            Enumerable.Range(0, source.Count.Constant!.Value).Select(k => new Arm(NumberAt(source, Quantity.Of(k), origin), $"{k}")).ToEquatable()))));

    private Node NumberAt(Sequence source, Quantity position, IOperation origin)
    {
        List<Step> steps = [];
        Node value = ValueOf(source.At(position, steps), origin);
        return Trees.After(steps, value);
    }

    /// <summary>Lays sequences of numbers end to end, and single numbers among them. Returns null if one is not a sequence that the language has.</summary>
    private Sequence? Concatenate(IOperation origin, IEnumerable<(IOperation Value, bool IsSpread)> parts, List<Step> steps)
    {
        Sequence? all = null;
        foreach ((IOperation value, bool isSpread) in parts)
        {
            Sequence? next = isSpread ? ReadSequence(value, steps) : new Sequence(Quantity.Of(1), "", (_, _) => new Item(new ValueBinding(ReadValue(value))));
            if (next is null)
                return null;
            (Sequence? first, Sequence second) = (all, Positional(next, origin));
            all = first is null ? second : new Sequence(first.Count.Plus(second.Count), Quotation.Label(origin.Syntax), (position, _) =>
                new Item(new ValueBinding(new Branch(
                BranchSyntax.Conditional,
                $"{position.Code} < {first.Count.Code}",
                EquatableArray.Of(
                    new Arm(NumberAt(first, position with { Facts = Facts.Varying }, origin)),
                    new Arm(NumberAt(second, new Quantity($"({position.Code} - {first.Count.Code})", Facts.Varying), origin)))))));
        }

        return all;
    }
}
