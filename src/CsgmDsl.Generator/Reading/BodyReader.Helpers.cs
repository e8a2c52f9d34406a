using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Members of the class that use variables, which are inlined.
internal sealed partial class BodyReader
{
    /// <summary>The body that runs for a use of a method or property of this class, or null if it is not one that can be inlined.</summary>
    private Body? HelperOf(IOperation use)
    {
        (ISymbol? named, IOperation? instance) = use.Target();
        if (named is not (IMethodSymbol { MethodKind: MethodKind.Ordinary, IsGenericMethod: false, IsAsync: false } or IPropertySymbol { IsIndexer: false }))
            return null;
        if (!named.IsStatic && (!instance.IsThis() || instance!.Syntax is BaseExpressionSyntax))
            return null;
        ISymbol helper = surroundings.Dependence.Dispatch(named) ?? throw Refusal.At(use, Rules.Unseen, Advice.Overridable);
        return helper.ContainingType.Same(surroundings.Type) ? _bodies.Of(helper) : null;
    }

    private Node? ReadHelper(IOperation use, Goal goal)
    {
        if (use is IMethodReferenceOperation || _variables.Find(use.Named()) is not null || HelperOf(use) is not { } helper)
            return null;
        List<Step> steps = [];
        List<(IParameterSymbol, Binding)> bindings = [];
        List<Argument> arguments = [];
        foreach (IArgumentOperation argument in use.ChildOperations.OfType<IArgumentOperation>().OrderBy(argument => argument.Parameter!.Ordinal))
        {
            IParameterSymbol parameter = helper.Method.Parameters[argument.Parameter!.Ordinal];
            if (parameter.RefKind is not (RefKind.None or RefKind.In) || argument.ArgumentKind is not (ArgumentKind.Explicit or ArgumentKind.DefaultValue))
                throw Refusal.At(use, Rules.Unsupported, "A helper that uses variables cannot take ref, out or params arguments; pass a list such as [a, b]");
            Binding binding = ReadBinding(argument.Value, parameter.Type, steps);
            bindings.Add((parameter, binding));
            if (binding is Facts or VectorBinding)
                arguments.Add(Repeat(parameter, argument.ArgumentKind == ArgumentKind.Explicit ? Quote(argument.Value).Code : null));
        }

        return After(steps, Inline(use, helper, bindings, arguments, goal));
    }

    /// <summary>What a local or a parameter that is given <paramref name="value"/> stands for.</summary>
    private Binding ReadBinding(IOperation value, ITypeSymbol type, List<Step> steps)
    {
        if (IsData(value))
            return DataFacts.Kept(value, type, _scope);
        if (type.IsDouble())
            return new ValueBinding(Share(ReadValue(value), value, steps));
        if (!type.IsVector())
            throw _advice.Unsupported(value, _scope, "Only a double, a double[] or a span of double can hold what depends on a variable");
        if (_variables.VectorOf(value, _scope) is { } variable)
            return new VectorBinding(variable);
        IReadOnlyList<Node> elements = ReadList(value) ?? throw _advice.Unsupported(value, _scope, VectorHint);
        return new ListBinding(elements.Select(element => Share(element, value, steps)).ToEquatable());
    }

    private Argument Repeat(IParameterSymbol parameter, string? code)
    {
        // The default of a partial method is on its other half.
        var method = (IMethodSymbol)parameter.ContainingSymbol;
        ParameterSyntax? syntax =
            _bodies.Declarations((method.PartialDefinitionPart ?? method).Parameters[parameter.Ordinal]).OfType<ParameterSyntax>().FirstOrDefault();
        string name = Quotation.Identifier(parameter.Name);
        string scoped = syntax?.Modifiers.Any(SyntaxKind.ScopedKeyword) == true && parameter.RefKind == RefKind.None ? "scoped " : "";
        string fallback = syntax?.Default is null ? "" : " " + Quotation.Code(syntax.Default);
        return new Argument($"{scoped}{Quotation.TypeName(parameter.Type)} {name}{fallback}", name, code);
    }

    private Call Inline(IOperation use, Body helper, List<(IParameterSymbol, Binding)> bindings, List<Argument> arguments, Goal goal)
    {
        if (_inlining.Any(helper.Method.Same))
            throw Refusal.At(use, Rules.Recursion);
        string name = (helper.Method.AssociatedSymbol ?? helper.Method).Name;
        return new Call(name, _bodies.ContextOf(helper), arguments.ToEquatable(), ReadBody(helper, bindings, goal));
    }

    private Node ReadBody(Body body, List<(IParameterSymbol Parameter, Binding Binding)> bindings, Goal goal)
    {
        body.RequireRepeatable();
        Scope outer = _scope;
        _scope = new Scope(outer.MayMutate || body.MayMutate);
        foreach ((IParameterSymbol parameter, Binding binding) in bindings)
            _scope.Bind(parameter, binding);
        _inlining.Push(body.Method);
        Node node = ReadStatements(body.Block.Operations, body.Block, goal);
        _inlining.Pop();
        _scope = outer;
        return node;
    }
}
