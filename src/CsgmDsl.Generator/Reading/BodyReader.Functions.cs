using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Lambdas and method groups, and the values that pass between them.
internal sealed partial class BodyReader
{
    private const string FunctionHint = "Write a lambda in place, or name a method of the class or a local function";

    /// <summary>Reads what a function returns for some arguments.</summary>
    private Node Invoke(IOperation written, Item[] arguments, List<Step> steps, Goal goal)
    {
        IOperation function = Resolve(written);
        if (function.FunctionOf() is { } lambda)
        {
            // Like the lambda, a local function may return early and may reuse a name.
            return Within(lambda, arguments, steps, () => lambda.Expression is { } result && !result.Declares()
                ? goal(result)
                : new Call(Fresh("Lambda"), null, default, ReadStatements(lambda.Block.Operations, lambda.Block, new Exits(goal))));
        }

        if ((function as IDelegateCreationOperation)?.Target is not IMethodReferenceOperation group)
            throw _advice.Unsupported(written, _scope, FunctionHint);
        if (HelperOf(group) is { } helper && helper.Method.Parameters.All(parameter => parameter.RefKind == RefKind.None))
            return Inline(group, helper, [.. helper.Method.Parameters.Zip(arguments, (parameter, item) => (parameter, Settled(item, group, steps)))], goal);
        return (arguments.Length == 1 ? ReadUnary(group, group.Method, () => ValueOf(arguments[0], group)) : null)
            ?? throw _advice.Unsupported(written, _scope, FunctionHint);
    }

    /// <summary>As <see cref="Invoke"/>, for a result that need not be a number.</summary>
    private Item InvokeForItem(IOperation function, Item[] arguments, List<Step> steps)
    {
        if (Resolve(function).FunctionOf() is { Expression: { } result } lambda && !result.Declares())
            return Within(lambda, arguments, steps, () => ReadItem(result, steps));
        ITypeSymbol? returned = (function.Type as INamedTypeSymbol)?.DelegateInvokeMethod?.ReturnType;
        if (arguments.All(argument => argument.Binding is Facts) && IsData(function) && function.Syntax is ExpressionSyntax)
        {
            string callee = $"(({Quotation.TypeName(function.Type!)})({Quote(function).Code}))";
            return Evaluated($"{callee}({string.Join(", ", arguments.Select(argument => argument.Code))})", Facts.Varying, steps);
        }

        if (!returned.IsDouble() && returned?.SpecialType != SpecialType.System_Boolean)
            throw Refusal.At(function, Rules.Unsupported, "Make it a lambda of one expression");
        return new Item(new ValueBinding(Invoke(function, arguments, steps, returned.IsDouble() ? ReadValue : ReadCondition)));
    }

    private T Within<T>(Body lambda, Item[] arguments, List<Step> steps, Func<T> read) => Forked(() =>
    {
        _scope.Function = lambda.Method;
        foreach ((IParameterSymbol parameter, Item argument) in lambda.Method.Parameters.Zip(arguments, (parameter, argument) => (parameter, argument)))
        {
            Item item = Settled(argument, lambda.Block, steps);

            // A copy, since the lambda may assign to it.
            item = item.Code is null ? item : Evaluated(item.Code, item.Binding, steps, parameter.Name);
            _scope.Bind(parameter, item.Binding, item.Code);
        }

        Rename(lambda.Block);
        return read();
    });

    /// <summary>Gives each use of a value that the reader has under a name of its own that name.</summary>
    private void Rename(IOperation code)
    {
        foreach (IOperation use in code.Descendants())
        {
            bool isWritten = use.Syntax is IdentifierNameSyntax or MemberAccessExpressionSyntax && use.Syntax.GetLastToken().ValueText == use.NameUsed();
            if (isWritten && _scope.ItemOf(use)?.Code is { } name)
                _scope.Renamed[use.Syntax] = name;
        }
    }

    private Item Evaluated(string code, Binding binding, List<Step> steps, string stem = "value")
    {
        string name = Fresh(stem.All(char.IsLetterOrDigit) ? stem : "value");
        steps.Add(new Verbatim($"var {name} = {code};"));
        return new Item(binding, name);
    }

    /// <summary>An item that can be used any number of times.</summary>
    private Item Settled(Item item, IOperation origin, List<Step> steps) =>
        item.Binding is ValueBinding value ? new Item(new ValueBinding(Share(value.Value, origin, steps))) : item;

    private Item Tuple(IEnumerable<Item> components, IOperation origin, List<Step> steps, IReadOnlyList<string>? names = null)
    {
        List<Item> settled = [.. components.Select(component => Settled(component, origin, steps))];
        return names is null && settled.Count > 1 && settled.All(component => component.Binding is Facts)
            && origin.Type.ElementOf(SpecialType.System_Collections_Generic_IEnumerable_T) is { } element
            && !element.DescendsFromAnonymous()
            ? Evaluated($"({Quotation.TypeName(element)})({string.Join(", ", settled.Select(component => component.Code))})", Facts.Varying, steps)
            : new Item(new TupleBinding(settled, names));
    }

    /// <summary>An item as a number.</summary>
    private Node ValueOf(Item item, IOperation origin) => item.Binding switch
    {
        ValueBinding value => value.Value,
        Facts { Storage: Storage.Constant } facts => Trees.Number(facts.Constant),
        Facts facts => new Data(new Datum(_nextId++, facts.Storage, new Source(item.Code!, Quotation.Label(origin.Syntax)))),
        _ => throw Refusal.At(origin, Rules.Unsupported, "Select a number from each element first"),
    };

    /// <summary>Reads a value of any type. Data is evaluated now, by a step.</summary>
    private Item ReadItem(IOperation value, List<Step> steps)
    {
        if (_scope.ItemOf(value) is { Code: not null } or { Binding: TupleBinding })
            return _scope.ItemOf(value)!;
        if (value is IAnonymousObjectCreationOperation made && (made.IsImplicit || !IsData(made)))
        {
            List<ISimpleAssignmentOperation> members = [.. made.Initializers.Cast<ISimpleAssignmentOperation>()];
            return Tuple(
                members.ConvertAll(member => ReadItem(member.Value, steps)), value, steps, members.ConvertAll(member => member.Target.Target().Member!.Name));
        }

        // The reader's local takes its type from the code, which leaves out an implicit conversion.
        string cast = value is IConversionOperation { IsImplicit: true, Type: { } type } && !type.DescendsFromAnonymous() ? $"({Quotation.TypeName(type)})" : "";
        if (IsData(value))
            return Evaluated($"{cast}({Quote(value).Code})", DataFacts.Kept(value, value.Type, _scope), steps);
        if (value.Type?.SpecialType == SpecialType.System_Boolean)
            return new Item(new ValueBinding(ReadCondition(value)));
        if (value.Type.IsDouble())
            return new Item(new ValueBinding(ReadValue(value)));
        if (ReadView(value, steps) is { } view)
            return new Item(view, Quote(value).Code);
        return ReadTuple(value, steps) ?? throw _advice.Unsupported(value, _scope, "What depends on a variable must be a double, a vector or a tuple of those");
    }

    /// <summary>Reads a tuple that is written out, or one of doubles that a helper or a branch gives. Returns null for anything else.</summary>
    private Item? ReadTuple(IOperation value, List<Step> steps)
    {
        if (_scope.Find(value.WithoutUpcasts()) is TupleBinding bound)
            return new Item(bound);
        if (value.WithoutUpcasts() is ITupleOperation tuple)
            return new Item(new TupleBinding([.. tuple.Elements.Select(element => Settled(ReadItem(element, steps), element, steps))]));
        if (value.Type is not INamedTypeSymbol { IsTupleType: true } type || !type.TupleElements.All(element => element.Type.IsDouble()))
            return null;
        return new Item(new TupleBinding([.. type.TupleElements.Select((_, k) => new Item(new ValueBinding(Share(Component(value, k), value, steps))))]));

        Node Component(IOperation whole, int k) => Nested(whole, () => Thrown(whole) ?? whole.WithoutUpcasts() switch
        {
            ITupleOperation written => ReadValue(written.Elements[k]),
            { } other when _scope.Find(other) is TupleBinding known => ValueOf(known.Components[k], other),
            { } other => ReadThrough(other, inner => Component(inner, k)) ?? throw _advice.Unsupported(other, _scope, "Write the tuple as (a, b)"),
        });
    }

    /// <summary>Reads a call of a lambda that a local holds.</summary>
    private Node? ReadDelegateCall(IOperation use, Goal goal)
    {
        if (use is not IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke, Instance: ILocalReferenceOperation local } call
            || !_lambdas.TryGetValue(local.Local, out IOperation? lambda))
        {
            return null;
        }

        RequireSameMeaning(lambda, use);
        List<Step> steps = [];
        Item[] arguments = [.. call.TargetMethod.Parameters.Select(parameter => ReadItem(call.Argument(parameter.Ordinal), steps))];
        return Trees.After(steps, Invoke(lambda, arguments, steps, goal));
    }

    /// <summary>Refuses to repeat code at a place where one of its names would mean something else.</summary>
    private void RequireSameMeaning(IOperation code, IOperation site)
    {
        SyntaxNode whole = code.Syntax.Parent as LocalFunctionStatementSyntax ?? (code.Syntax.Parent as ArrowExpressionClauseSyntax)?.Parent ?? code.Syntax;
        foreach (IdentifierNameSyntax name in code.Syntax.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>())
        {
            if (name.Parent is MemberAccessExpressionSyntax access && access.Name == name)
                continue;
            ISymbol? meant = Lookup(name);
            if (meant is null || meant.Locations.Any(place => place.SourceTree == whole.SyntaxTree && whole.Span.Contains(place.SourceSpan)))
                continue;

            // A lambda's parameters are given other names.
            if (_scope.Sites.Append(site.Syntax).Select(Lookup).Any(found => !meant.Same(found)
                && found is ILocalSymbol or IParameterSymbol { ContainingSymbol: not IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } }))
            {
                throw Refusal.At(
                    site, Rules.Unsupported, $"It is inlined here, where its '{name}' is hidden by a local or a parameter of that name. Rename one of them");
            }

            ISymbol? Lookup(SyntaxNode place) => _bodies.ModelOf(place.SyntaxTree).LookupSymbols(place.SpanStart, name: name.Identifier.ValueText).FirstOrDefault();
        }
    }
}
