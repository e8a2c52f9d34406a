using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Reading;

// Sequences, and LINQ on them. Each is a count and a way to the value at a position, so that one counted loop serves them all.
internal sealed partial class BodyReader
{
    /// <summary>Reads what one value of a sequence contributes.</summary>
    private delegate Node Each(Item item, List<Step> steps);

    /// <summary>Looks through conversions that change nothing, query syntax, and locals that hold a query.</summary>
    private IOperation Resolve(IOperation operation)
    {
        operation = operation.WithoutViews().WithoutUpcasts();
        if (operation is ITranslatedQueryOperation query)
            return Resolve(query.Operation);
        if (_scope.Find(operation) is not DeferredBinding deferred)
            return operation;
        RequireSameMeaning(deferred.Value, operation);
        return Resolve(deferred.Value);
    }

    /// <summary>Reads a sequence, and adds the steps that set it up. Returns null, having added none, if it is not one that the language has.</summary>
    private Sequence? ReadSequence(IOperation written, List<Step> steps)
    {
        IOperation operation = Resolve(written);
        string label = Quotation.Label(written.Syntax);
        if (operation.AsQuery() is { TargetMethod.Name: "Range" } range && IsData(range))
            return Counting(ReadQuantity(range.Argument(0), steps), ReadQuantity(range.Argument(1), steps), Quotation.Label(range.Argument(1).Syntax));

        // A clause of query syntax is not an expression, so it cannot be repeated as one.
        if (IsData(operation) && operation.Syntax is ExpressionSyntax)
            return ReadDataSequence(written.Syntax is CollectionExpressionSyntax ? written : operation, steps);
        if (ReadView(operation, steps) is { } view)
            return Enumerate(view, label);
        if (operation.Target() is (IPropertySymbol { Name: "Values" }, var owner) && _variables.WholeOf(owner, _scope) is { } keyed)
            return ElementsOf(Whole(keyed), label);
        if (ReadList(operation) is { } nodes)
            return new Sequence(Quantity.Of(nodes.Count), label, (position, _) => new Item(new ValueBinding(nodes[position.Constant!.Value]))) { IsListed = true };
        int before = steps.Count;
        Sequence? sequence = Nested(operation, () => operation.AsQuery() is { } call ? ReadQuery(call, steps)
            : operation.SpreadElements() is { } parts ? Concatenate(operation, parts, steps)
            : ReadQueryHelper(operation, steps));
        steps.RemoveRange(before, sequence is null ? steps.Count - before : 0);
        return sequence;
    }

    private static Sequence Counting(Quantity first, Quantity count, string label) => new(count, label, (position, _) =>
    {
        Quantity number = position.Plus(first);
        return new Item(number.Facts, number.Code);
    })
    {
        IsCounted = true,
    };

    private Sequence? ReadDataSequence(IOperation data, List<Step> steps)
    {
        (string name, Source source, ITypeSymbol? type) = (Fresh("data"), Quote(data), data.Type);
        string code = type.IsList() || type.IsSpan() ? source.Code
            : type is IArrayTypeSymbol matrix ? $"{Linq}ToList({Linq}Cast<{Quotation.TypeName(matrix.ElementType)}>({source.Code}))"
            : $"{Linq}ToList({source.Code})";
        if (type is null || (type is not IArrayTypeSymbol && !type.IsSpan() && type.ElementOf(SpecialType.System_Collections_Generic_IEnumerable_T) is null))
            return null;
        steps.Add(new Verbatim($"{(data.Syntax is CollectionExpressionSyntax ? Quotation.TypeName(type) : "var")} {name} = {code};"));
        bool hasLength = type is IArrayTypeSymbol { IsSZArray: true } || type.IsSpan() || type.Name == "ImmutableArray";
        return new Sequence(
            new Quantity($"{name}.{(hasLength ? "Length" : "Count")}", Facts.OfFunction(FactsOf(data))),
            source.Label,
            (position, _) => new Item(Facts.Varying, $"{name}[{position.Code}]"));
    }

    /// <summary>A member that only returns a query is read in its place, so that the rest of the query can follow.</summary>
    private Sequence? ReadQueryHelper(IOperation use, List<Step> steps)
    {
        if (HelperOf(use) is not { Expression: { } query, ChangesAnything: false } helper
            || query.WithoutUpcasts() is not (IInvocationOperation or ITranslatedQueryOperation or IArrayElementReferenceOperation)
            || query.Declares() || _bodies.ContextOf(helper) != _bodies.ContextOf(_scope.Body))
        {
            return null;
        }

        helper.RequireRepeatable(surroundings.Unresolved);
        RequireSameMeaning(query, use);
        List<IArgumentOperation> given = [.. use.ChildOperations.OfType<IArgumentOperation>().OrderBy(argument => argument.Parameter!.Ordinal)];
        bool IsPlain(IOperation value) => IsData(value) || value.Type.IsDouble() || _variables.IsView(value, _scope);
        if (given.Exists(argument => argument.ArgumentKind != ArgumentKind.Explicit || !IsPlain(argument.Value)))
            return null;
        Item[] arguments = [.. given.Select(argument => ReadItem(argument.Value, steps))];
        return Within(helper, arguments, steps, () =>
        {
            // The query's lambdas are read later, with the parameters as they are now.
            Scope scope = _scope;
            return ReadSequence(query, steps) is { } sequence ? sequence with { At = (position, turn) => InScope(scope, () => sequence.At(position, turn)) } : null;
        });
    }

    private Sequence? ReadQuery(IInvocationOperation call, List<Step> steps)
    {
        string name = call.TargetMethod.Name;
        if (name == "SelectMany" && call.Arguments.Length == 2 && call.Argument(1).IsIdentity()
            && _variables.WholeOf(Resolve(call.Argument(0)), _scope) is { } jagged)
        {
            return ElementsOf(Whole(jagged), Quotation.Label(call.Argument(0).Syntax));
        }

        if (name is "Concat" or "Append" or "Prepend" && call.TargetMethod.TypeArguments[0].IsDouble())
        {
            (IOperation, bool)[] parts = [(call.Argument(0), true), (call.Argument(1), name == "Concat")];
            return Concatenate(call, name == "Prepend" ? Enumerable.Reverse(parts) : parts, steps);
        }

        if (call.Arguments.Length == 0 || ReadSequence(call.Argument(0), steps) is not { } source)
            return null;
        return name switch
        {
            "ToArray" or "ToList" or "AsEnumerable" => source,
            "Cast" or "OfType" when call.TargetMethod.TypeArguments[0].IsDouble() => source,
            "Select" => source with
            {
                Variable = null,
                At = (position, turn) => InvokeForItem(call.Argument(1), Arguments(call.Argument(1), source, position, turn), turn),
            },
            "Index" => source with
            {
                Variable = null,
                At = (position, turn) => Tuple([new Item(position.Facts, position.Code), source.At(position, turn)], call, turn),
            },
            "Zip" => ReadZip(call, source, steps),
            "Where" => ReadWhere(call.Argument(1), Positional(source, call), steps),
            "Skip" or "Take" or "SkipLast" or "TakeLast" when call.Argument(1).Type.IsInt() => ReadPart(call, Positional(source, call), steps),
            "Reverse" => Reversed(Positional(source, call)),
            _ => null,
        };
    }

    /// <summary>The value at a position, and the position too if the function takes it.</summary>
    private static Item[] Arguments(IOperation function, Sequence source, Quantity position, List<Step> steps) =>
        function.Type is INamedTypeSymbol { DelegateInvokeMethod.Parameters.Length: 2 }
            ? [source.At(position, steps), new Item(position.Facts, position.Code)]
            : [source.At(position, steps)];

    private Sequence? ReadZip(IInvocationOperation call, Sequence first, List<Step> steps)
    {
        IOperation? selector = call.TargetMethod.Parameters.Last().Type.TypeKind == TypeKind.Delegate ? call.Argument(2) : null;
        List<Sequence> sources = [first];
        for (int k = 1; k < call.Arguments.Length - (selector is null ? 0 : 1); k++)
        {
            if (ReadSequence(call.Argument(k), steps) is not { } other)
                return null;
            sources.Add(other);
        }

        // A list fixes the count when the code is generated, so the others must be long enough.
        int? listed = sources.Where(source => source.IsListed).Min(source => source.Count.Constant);
        foreach (Sequence other in sources.Where(source => listed is not null && !source.IsListed))
            steps.Add(new Verbatim($"__w.CheckCount({other.Count.Code}, {Literal("the length of " + other.Label)}, {listed});"));
        Quantity count = listed is not null ? Quantity.Of(listed.Value) : Declare(
            sources.Select(source => source.Count.Code).Aggregate((a, b) => $"{Maths}Min({a}, {b})"),
                Facts.OfFunction([.. sources.Select(source => source.Count.Facts)]), steps);
        return new Sequence(count, first.Label, (position, turn) =>
        {
            Item[] items = [.. sources.Select(source => source.At(position, turn))];
            return selector is null ? Tuple(items, call, turn) : InvokeForItem(selector, items, turn);
        })
        {
            IsListed = listed is not null,
        };
    }

    /// <summary>The reader first lists the positions that pass.</summary>
    private Sequence ReadWhere(IOperation test, Sequence source, List<Step> steps)
    {
        (string kept, var candidate) = (Fresh("kept"), new Quantity(Fresh("k"), Facts.Varying));
        List<Step> turn = [];
        string passes = ReadFilter(test, Arguments(test, source, candidate, turn), turn);
        string statements = string.Concat(turn.OfType<Verbatim>().Select(step => step.Code + " "));
        steps.Add(new Verbatim($"var {kept} = new global::System.Collections.Generic.List<int>();"));
        steps.Add(new Verbatim(
            $"for (int {candidate.Code} = 0; {candidate.Code} < {source.Count.Code}; {candidate.Code}++) {{ {statements}if ({passes}) {kept}.Add({candidate.Code}); }}"));
        return new Sequence(new Quantity($"{kept}.Count", Facts.Varying), source.Label, (position, turn) =>
            source.At(new Quantity($"{kept}[{position.Code}]", Facts.Varying), turn));
    }

    /// <summary>The code for whether a value passes a test, which must be data.</summary>
    private string ReadFilter(IOperation test, Item[] arguments, List<Step> steps) =>
        Resolve(test).FunctionOf() is { Expression: { } condition } lambda ? Within(lambda, arguments, steps, () => ReadTest(condition))
        : InvokeForItem(test, arguments, steps).Code ?? throw Refusal.At(test, Rules.VariableBranch);

    /// <summary>Reads <c>Sum</c>, <c>Average</c>, <c>Max</c> or <c>Min</c> of a sequence.</summary>
    private Node? ReadAggregate(IOperation operation)
    {
        if (operation.AsQuery() is not { TargetMethod.Name: "Sum" or "Average" or "Max" or "Min" } call
            || (call.Arguments.Length == 2 && call.Argument(1).Type?.TypeKind != TypeKind.Delegate))
        {
            return null;
        }

        Each? each = call.Arguments.Length == 1 ? null : (item, steps) => Invoke(call.Argument(1), [item], steps, ReadValue);
        if (call.TargetMethod.Name != "Average")
            return ReadReduction(call, call.Argument(0), Catalogue.Vector(call.TargetMethod.Name)!.Value.Reduction, null, each);
        List<Step> steps = [];
        Sequence sequence = ReadSequence(call.Argument(0), steps) ?? throw _advice.Unsupported(call.Argument(0), _scope, VectorHint);
        steps.Add(new Verbatim($"__w.CheckCount({sequence.Count.Code}, {Literal("the length of " + sequence.Label)}, 1);"));
        Node sum = Reduction(call, sequence, Catalogue.Vector(Catalogue.Sum)!.Value.Reduction, null, each, parameter: null);
        return Trees.After(steps, new Scale(CountOf(sequence) with { Requirement = Requirement.Positive }, sum, Scaling.Divide));
    }

    /// <summary>Reads a sum over <c>SelectMany</c> as one sum inside another. Returns null for any other sequence.</summary>
    private Node? ReadNestedSum(IOperation origin, IOperation source, Atom sum, Each each)
    {
        if (Resolve(source).AsQuery() is not { } call || (IsData(call) && call.Syntax is ExpressionSyntax))
            return null;
        bool takesPosition = call.Arguments.Length > 1 && call.Argument(1).Type is INamedTypeSymbol { DelegateInvokeMethod.Parameters.Length: 2 };
        return call.TargetMethod.Name switch
        {
            "ToArray" or "ToList" => ReadNestedSum(origin, call.Argument(0), sum, each),
            "Select" when !takesPosition =>
                ReadNestedSum(origin, call.Argument(0), sum, (item, steps) => each(InvokeForItem(call.Argument(1), [item], steps), steps)),
            "Where" when !takesPosition && Resolve(call.Argument(0)).AsQuery()?.TargetMethod.Name == "SelectMany" =>
                ReadNestedSum(origin, call.Argument(0), sum, (item, steps) => Filtered(call.Argument(1), Settled(item, origin, steps), steps, each)),
            "SelectMany" when !takesPosition => ReadReduction(origin, call.Argument(0), sum, null, (item, steps) =>
            {
                Item outer = Settled(item, origin, steps);
                return Invoke(call.Argument(1), [outer], steps, inner => ReadReduction(
                    origin, inner, sum, null, (second, turn) =>
                        each(call.Arguments.Length == 2 ? second : InvokeForItem(call.Argument(2), [outer, second], turn), turn)));
            }),
            _ => null,
        };
    }

    private Branch Filtered(IOperation test, Item item, List<Step> steps, Each each)
    {
        string passes = ReadFilter(test, [item], steps);
        List<Step> taken = [];
        Node value = each(item, taken);
        return new Branch(BranchSyntax.Conditional, passes, EquatableArray.Of(new Arm(Trees.After(taken, value)), new Arm(Trees.Number(0))));
    }
}
