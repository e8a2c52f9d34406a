using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>How code can come to depend on a variable.</summary>
internal enum Route
{
    /// <summary>It names one, or a local computed from one.</summary>
    Named,

    /// <summary>It hands out <c>this</c>.</summary>
    This,

    /// <summary>It uses a member that a derived class can override.</summary>
    Virtual,

    /// <summary>It uses a member that was given a variable's array, <c>this</c>, or a delegate that reads a variable.</summary>
    Stored,

    /// <summary>It calls code of the class that is not in this compilation, and that could call back.</summary>
    Hidden,

    /// <summary>It uses a name that does not resolve, which another source generator may define.</summary>
    Unresolved,
}

internal sealed record Cause(Route Route, IOperation Operation);

/// <summary>Tells data from what depends on a variable, following every member of the class that the code uses.</summary>
internal sealed class Dependence(INamedTypeSymbol type, Bodies bodies, VariableSet variables, Unresolved unresolved)
{
    private readonly HashSet<ISymbol> _clean = new(SymbolEqualityComparer.Default);
    private readonly StoredValues _stored = new(type, bodies);

    public bool IsData(IOperation operation, Scope? scope) => Find(operation, scope) is null;

    /// <summary>The first way in which an operation may depend on a variable, or null if it is data.</summary>
    public Cause? Find(IOperation operation, Scope? scope)
    {
        var search = new Search();
        search.Pending.Push((operation, null));
        return Run(search, scope);
    }

    /// <summary>Whether a member or a constructor parameter, used from inside the class, is data.</summary>
    public bool IsData(ISymbol member)
    {
        var search = new Search();
        return Enter(member, use: null, search) is null && Run(search, scope: null) is null;
    }

    /// <summary>The member that runs when <paramref name="member"/> is used on <c>this</c>, or null if a derived class could change that.</summary>
    public ISymbol? Dispatch(ISymbol member)
    {
        if (!member.IsVirtualMember())
            return member;
        ISymbol last = type.SelfAndBases().SelectMany(level => level.GetMembers(member.Name)).FirstOrDefault(other => Overrides(other, member)) ?? member;
        return type.IsSealed || last.IsSealed ? last : null;
    }

    private static bool Overrides(ISymbol? candidate, ISymbol member)
    {
        while (candidate is not null && !candidate.OriginalDefinition.Same(member.OriginalDefinition))
            candidate = candidate is IMethodSymbol method ? method.OverriddenMethod : (candidate as IPropertySymbol)?.OverriddenProperty;
        return candidate is not null;
    }

    private Cause? Run(Search search, Scope? scope)
    {
        while (search.Pending.Count > 0)
        {
            (IOperation operation, search.Blame) = search.Pending.Pop();
            if (Visit(operation, scope, search) is { } route)
                return search.Blame ?? new Cause(route, operation);
        }

        _clean.UnionWith(search.Entered);
        return null;
    }

    private Route? Visit(IOperation operation, Scope? scope, Search search)
    {
        if (operation.ConstantValue.HasValue)
            return null;
        (ISymbol? member, IOperation? instance) = operation.Target();
        if (AsksShape(operation, scope) is { } arguments)
        {
            foreach (IOperation argument in arguments)
                search.Pending.Push((argument, search.Blame));
            return null;
        }

        if (unresolved.MayReachVariable(operation))
            return Route.Unresolved;
        if (operation.IsThis())
            return Route.This;
        if (scope?.Find(operation) is { } binding)
            return binding is Facts ? null : Route.Named;

        // What a local function captures depends on where it is called, so it is never remembered as data.
        if (member is IMethodSymbol { MethodKind: MethodKind.LocalFunction } && search.Functions.Add(member) && bodies.Of(member) is { } function)
            search.Pending.Push((function.Block, search.Blame));

        foreach (IOperation child in operation.ChildOperations.Reverse())
        {
            if (child != instance || !instance.IsThis())
                search.Pending.Push((child, search.Blame));
        }

        if (operation is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } captured)
            return Enter(captured.Parameter, operation, search);
        return instance.IsThis() && member is not IMethodSymbol { MethodKind: MethodKind.LocalFunction } ? Enter(member!, operation, search) : null;
    }

    /// <summary>If an operation asks only for the size or the keys of a variable, the operands that say of which part. Otherwise null.</summary>
    private List<IOperation>? AsksShape(IOperation operation, Scope? scope)
    {
        (ISymbol? member, IOperation? instance) = operation.Target();
        if (member?.Name is not ("Length" or "LongLength" or "Count" or "GetLength" or "GetUpperBound" or "Keys" or "ContainsKey"))
            return null;
        List<IOperation> arguments = [.. operation.ChildOperations.OfType<IArgumentOperation>().Select(argument => argument.Value)];
        if (operation.AsQuery() is not null && arguments.Count == 1)
            (instance, arguments) = (arguments[0].WithoutUpcasts(), []);
        return scope?.Find(instance) is DeferredBinding { IsInReader: true } || variables.IsView(instance, scope, arguments) ? arguments : null;
    }

    private Route? Enter(ISymbol used, IOperation? use, Search search)
    {
        if (variables.Find(used) is not null)
            return Route.Named;
        if ((use?.Target().Instance?.Syntax is BaseExpressionSyntax ? used : Dispatch(used))?.OriginalDefinition is not { } member)
            return Route.Virtual;
        if (_clean.Contains(member) || !search.Entered.Add(member))
            return null;

        Cause? stored = search.Blame ?? (use is null ? null : new Cause(Route.Stored, use));
        foreach (IOperation kept in _stored.KeptBy(member, variables))
            search.Pending.Push((kept, stored));
        if (bodies.Of(member) is { } body)
        {
            search.Pending.Push((body.Block, search.Blame));
            return null;
        }

        if (member is not (IMethodSymbol or IPropertySymbol) || member.ContainingType.SpecialType == SpecialType.System_Object)
            return member.Name == "MemberwiseClone" ? Route.This : null;
        if (bodies.Declarations(member.ContainingType).Any())
            return member is IMethodSymbol ? Route.Hidden : null;

        // A base class in another assembly knows no variable, but it can call an override that does.
        foreach (Body callback in Callbacks(member.ContainingType))
            search.Pending.Push((callback.Block, search.Blame ?? (use is null ? null : new Cause(Route.Hidden, use))));
        return null;
    }

    private IEnumerable<Body> Callbacks(INamedTypeSymbol caller) =>
        from level in type.SelfAndBases()
        from member in level.GetMembers()
        where member.IsOverride && caller.SelfAndBases().SelectMany(above => above.GetMembers(member.Name)).Any(above => Overrides(member, above))
        let body = bodies.Of(member)
        where body is not null
        select body;

    private sealed class Search
    {
        /// <summary>Operations yet to look at, each with the cause to report in place of whatever is found inside it.</summary>
        public Stack<(IOperation Operation, Cause? Blame)> Pending { get; } = [];

        public HashSet<ISymbol> Entered { get; } = new(SymbolEqualityComparer.Default);

        public HashSet<ISymbol> Functions { get; } = new(SymbolEqualityComparer.Default);

        public Cause? Blame { get; set; }
    }
}
