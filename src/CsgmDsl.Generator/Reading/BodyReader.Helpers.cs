using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Members of the class and local functions that use variables, which are inlined.
internal sealed partial class BodyReader
{
    /// <summary>
    /// The body that runs for a use of a local function, or of a method or property of this class; or null if it cannot be inlined.
    /// </summary>
    private Body? HelperOf(IOperation use)
    {
        (ISymbol? named, IOperation? instance) = use.Target();
        if (named is IMethodSymbol { MethodKind: MethodKind.LocalFunction, IsGenericMethod: false, IsAsync: false })
            return _bodies.Of(named);
        if (named is not (IMethodSymbol { MethodKind: MethodKind.Ordinary, IsGenericMethod: false, IsAsync: false }
            or IPropertySymbol { IsIndexer: false }))
        {
            return null;
        }

        if (_variables.Find(named) is not null || (!named.IsStatic && (!instance.IsThis() || instance!.Syntax is BaseExpressionSyntax)))
            return null;
        ISymbol helper = surroundings.Dependence.Dispatch(named) ?? throw Refusal.At(use, Rules.Unseen, Advice.Overridable);
        if (!helper.ContainingType.Same(surroundings.Type) || _bodies.Of(helper) is not { } body)
            return null;
        Tracing.AddHelper(use, body);
        return body;
    }

    private Node? ReadHelper(IOperation use, Goal goal)
    {
        if (use is IMethodReferenceOperation || HelperOf(use) is not { } helper)
            return ReadDelegateCall(use, goal);
        List<Step> steps = [];
        List<(IParameterSymbol, Item)> arguments = [];
        IEnumerable<IArgumentOperation> given = use.ChildOperations.OfType<IArgumentOperation>();
        foreach (IArgumentOperation argument in given.OrderBy(argument => argument.Parameter!.Ordinal))
        {
            IParameterSymbol parameter = helper.Method.Parameters[argument.Parameter!.Ordinal];
            if (parameter.RefKind is not (RefKind.None or RefKind.In)
                || argument.ArgumentKind is not (ArgumentKind.Explicit or ArgumentKind.DefaultValue))
            {
                throw Refusal.At(
                    use,
                    Rules.Unsupported,
                    "A helper that uses variables cannot take ref, out or params arguments; pass a list such as [a, b]");
            }

            Binding binding = ReadBinding(argument.Value, parameter.Type, steps)
                ?? throw _advice.Unsupported(
                    argument.Value,
                    _scope,
                    "A helper can take a double, a variable, a slice or a list such as [a, b]; write any other query inside it");
            bool isQuoted = binding is Facts or View && argument.ArgumentKind == ArgumentKind.Explicit;
            arguments.Add((parameter, new Item(binding, isQuoted ? Quote(argument.Value).Code : null)));
        }

        return Trees.After(steps, Inline(use, helper, arguments, goal));
    }

    /// <summary>
    /// What a local or a parameter that is given <paramref name="value"/> stands for, or null if that is not data, a number, a view or a
    /// list.
    /// </summary>
    private Binding? ReadBinding(IOperation value, ITypeSymbol type, List<Step> steps)
    {
        if (IsData(value))
            return DataFacts.Kept(value, type, _scope);
        if (type.IsDouble())
            return new ValueBinding(Share(ReadValue(value), value, steps));
        if (ReadView(value.WithoutUpcasts(), steps) is { } view)
            return view;
        return type.IsVector() && ReadList(value) is { } elements
            ? new ListBinding(elements.Select(element => Share(element, value, steps)).ToEquatable())
            : null;
    }

    private Call Inline(IOperation use, Body helper, List<(IParameterSymbol Parameter, Item Item)> given, Goal goal)
    {
        if (_inlining.Any(helper.Method.Same))
            throw Refusal.At(use, Rules.Recursion);
        if (given.Exists(argument => argument.Item.Binding is TupleBinding))
            throw Refusal.At(use, Rules.Unsupported, "Pass the tuple's components one by one, from a lambda");
        List<Argument> arguments =
        [
            .. given.Where(argument => argument.Item.Binding is Facts or View)
                .Select(argument => _bodies.Repeat(argument.Parameter, argument.Item.Code)),
        ];
        List<(IParameterSymbol, Binding)> bindings = given.ConvertAll(argument => (argument.Parameter, argument.Item.Binding));
        if (helper.Method.MethodKind == MethodKind.LocalFunction)
        {
            RequireSameMeaning(helper.Block, use);
            Scope inner = _scope.Fork();
            inner.Sites = [.. _scope.Sites, use.Syntax];
            return new Call(Fresh(helper.Method.Name), null, arguments.ToEquatable(), ReadBody(helper, inner, bindings, goal));
        }

        // The helper's reader is a method of its own, so it is told where each slice lies.
        IEnumerable<string> bounds = given.Select(argument => argument.Item.Binding).OfType<View>().Where(view => view.Start is not null)
            .SelectMany(view => new[] { view.Start!.Code, view.Length.Code }).Distinct();
        arguments.InsertRange(0, bounds.Select(name => new Argument($"int {name}", name, name)));
        string name = (helper.Method.AssociatedSymbol ?? helper.Method).Name;
        return new Call(
            name,
            _bodies.ContextOf(helper),
            arguments.ToEquatable(),
            ReadBody(helper, new Scope(helper, _scope.MayMutate || helper.MayMutate), bindings, goal));
    }

    private Node ReadBody(Body body, Scope scope, List<(IParameterSymbol Parameter, Binding Binding)> bindings, Goal goal)
    {
        body.RequireRepeatable(surroundings.Unresolved);
        Scope outer = _scope;
        (_scope, scope.Function) = (scope, body.Method);
        HasEffects |= scope.MayMutate;
        foreach ((IParameterSymbol parameter, Binding binding) in bindings)
            _scope.Bind(parameter, binding);
        _inlining.Push(body.Method);
        Node node = ReadStatements(body.Block.Operations, body.Block, new Exits(goal));
        _inlining.Pop();
        _scope = outer;
        return node;
    }
}
