using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Reading;

// Variables of many elements: their slices, rows and single elements.
internal sealed partial class BodyReader
{
    private static View Whole(int variable) => new(variable, null, new Quantity($"__w.Length({variable})", Facts.Invariant));

    /// <summary>Reads a variable, a slice of one, or a row of a jagged one. Returns null for anything else.</summary>
    private View? ReadView(IOperation operation, List<Step> steps)
    {
        operation = operation.WithoutViews();
        if (_scope.Find(operation) is View bound)
            return bound;
        if (_variables.WholeOf(operation, _scope) is { } variable)
            return Whole(variable);
        if (!_variables.IsView(operation, _scope) || operation.Narrowing() is not var (outer, arguments))
            return null;
        View view = ReadView(outer, steps)!;
        if (!outer.Type.IsVector())
            return RowOf(view.Variable, ReadIndex(arguments[0], $"this.{_variables.Variables[view.Variable].Name}.Length"), steps);
        return arguments.Count == 0 ? view : ReadSlice(view, operation, arguments, steps);
    }

    private View RowOf(int variable, (Source Source, Facts Facts) row, List<Step> steps)
    {
        (string start, string length, Facts facts) = (Fresh("start"), Fresh("length"), Facts.OfFunction(row.Facts));
        steps.Add(new Verbatim($"int {start} = __w.RowStart({row.Source.Code}, {variable}, {Literal(row.Source.Label)}, out int {length});"));
        return new View(variable, new Quantity(start, facts), new Quantity(length, facts));
    }

    /// <summary>The arguments are a range, or a start and perhaps a length.</summary>
    private View ReadSlice(View outer, IOperation slice, IReadOnlyList<IOperation> arguments, List<Step> steps)
    {
        List<string> codes = [.. arguments.Select(argument => $"({QuoteData(argument, "the bounds of a slice").Code})")];
        string range = arguments[0].Type.Is("System", "Range") ? codes[0] : codes.Count == 1 ? $"{codes[0]}.." : $"{codes[0]}..({codes[0]} + {codes[1]})";
        Facts extent = Facts.OfFunction([outer.Length.Facts, .. arguments.Select(FactsOf)]);
        Facts offset = (arguments[0] is IRangeOperation ends ? ends.LeftOperand : arguments[0]) switch
        {
            null => Quantity.Of(0).Facts,
            { } first when first.Type.IsInt() => FactsOf(first),
            IConversionOperation { Operand: var first } when first.Type.IsInt() => FactsOf(first),
            _ => extent,
        };
        (string start, string length) = (Fresh("start"), Fresh("length"));
        string origin = outer.Start is null ? "" : $"{outer.Start.Code} + ";
        steps.Add(new Verbatim($"int {start} = {origin}__w.Slice({range}, {outer.Length.Code}, {Literal(Quotation.Label(slice.Syntax))}, out int {length});"));
        return new View(outer.Variable, new Quantity(start, outer.Start is null ? offset : DataFacts.Add(outer.Start.Facts, offset)), new Quantity(length, extent));
    }

    /// <summary>An index as an int or a long, counted from the start of <paramref name="length"/> elements.</summary>
    private (Source Source, Facts Facts) ReadIndex(IOperation index, string length)
    {
        Source source = QuoteData(index, "an index");
        Facts facts = FactsOf(index);
        if (facts is { Storage: Storage.Constant, Constant: < 0 or > int.MaxValue })
            throw Refusal.At(index, Rules.BadConstant, "zero or more and in the range of int, since it is an index.");
        string code = index.Type.Is("System", "Index") ? $"({source.Code}).GetOffset({length})" : index.Type.IsInt() ? source.Code : $"(long)({source.Code})";
        return (source with { Code = code }, facts);
    }

    private Element ElementAt(int variable, Source index, Facts facts) =>
        new(variable, new Subscript(new Datum(_nextId++, facts.Rest, index, facts.Constant), facts.Row, facts.Loops));

    private Node? ReadIndexing(IOperation operation)
    {
        if (operation.Indexing() is not var (indexed, indices))
            return null;
        List<Step> steps = [];
        if (indices.Count == 2 && _variables.WholeOf(indexed, _scope) is { } matrix)
            return ReadCell(matrix, indices[0], indices[1]);
        if (indexed.Type.IsVector() && indexed.Indexing() is (var rows, { Count: 1 } row) && !rows.Type.IsVector() && row[0].Type.IsInt() && indices[0].Type.IsInt()
            && _variables.WholeOf(rows, _scope) is { } jagged)
        {
            return ReadCell(jagged, row[0], indices[0]);
        }

        if (indexed.Type.IsVector() && ReadView(indexed, steps) is { Start: null } whole)
        {
            (Source index, Facts facts) = ReadIndex(indices[0], whole.Length.Code);
            return ElementAt(whole.Variable, index, facts);
        }

        if (_variables.WholeOf(indexed, _scope) is { } keyed && _variables.Variables[keyed].KeyType is { } keyType)
        {
            Source key = QuoteData(indices[0], "a key");
            return ElementAt(
                keyed, key with { Code = $"__w.KeyIndex<{keyType}>({key.Code}, {keyed}, {Literal(key.Label)})" }, Facts.OfFunction(FactsOf(indices[0])));
        }

        steps.Clear();
        return IsData(indexed) || indices.Count != 1 || ReadSequence(indexed, steps) is not { } sequence ? null : ReadPosition(sequence, indices[0], steps);
    }

    private Element ReadCell(int variable, IOperation row, IOperation column)
    {
        ((Source i, Facts rowFacts), (Source j, Facts columnFacts)) = (ReadIndex(row, ""), ReadIndex(column, ""));
        bool isOwnRow = rowFacts.CellIndex == (variable, 0) && columnFacts.CellIndex == (variable, 1);
        var index = new Source($"__w.CellIndex({i.Code}, {j.Code}, {variable}, {Literal(i.Label)}, {Literal(j.Label)})", $"{i.Label}, {j.Label}");
        return ElementAt(variable, index, isOwnRow ? Facts.RowNumber : Facts.OfFunction(rowFacts, columnFacts));
    }

    private Node ReadPosition(Sequence sequence, IOperation index, List<Step> steps)
    {
        (Source source, Facts facts) = ReadIndex(index, sequence.Count.Code);
        Quantity position = facts.Storage == Storage.Constant && facts.Constant < sequence.Count.Constant ? Quantity.Of((int)facts.Constant) : Declare(
            $"__w.Within({source.Code}, {sequence.Count.Code}, {Literal(source.Label)})", index.Type.IsInt()
                ? facts
                : Facts.OfFunction(facts, sequence.Count.Facts), steps);
        return Trees.After(steps, ValueOf(Positional(sequence, index).At(position, steps), index));
    }

    private Sequence ElementsOf(View view, string label) => new(view.Length, label, (position, _) =>
    {
        Quantity index = position.Plus(view.Start);
        return new Item(new ValueBinding(ElementAt(view.Variable, new Source(index.Code, $"into {label}"), index.Facts)));
    })
    {
        Variable = view.Start is null ? view.Variable : null,
    };

    /// <summary>What a view gives when it is enumerated: numbers, the rows of a jagged variable, or the pairs of a dictionary.</summary>
    private Sequence Enumerate(View view, string label)
    {
        Variable variable = _variables.Variables[view.Variable];
        Sequence elements = ElementsOf(view, label);
        if (variable.Kind == VariableKind.Keyed)
        {
            return new Sequence(view.Length, label, (position, steps) => new Item(new TupleBinding(
                [new Item(Facts.Varying, $"__w.KeyAt<{variable.KeyType}>({position.Code}, {view.Variable})"), elements.At(position, steps)], ["Key", "Value"])));
        }

        return variable.Kind != VariableKind.Jagged || view.Start is not null ? elements : new Sequence(
            new Quantity($"this.{variable.Name}.Length", Facts.Invariant),
            label,
            (position, steps) => new Item(
                RowOf(view.Variable, (new Source(position.Code, label), position.Facts), steps), $"this.{variable.Name}[{position.Code}]"));
    }
}
