using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Reading;

/// <summary>What a local or a parameter stands for, at one place where its member is inlined.</summary>
internal abstract record Binding;

internal sealed record ValueBinding(Node Value) : Binding;

internal sealed record VectorBinding(int Variable) : Binding;

internal sealed record ListBinding(EquatableArray<Node> Elements) : Binding;

/// <summary>What is known of a value that is data: it is the sum of the counters named here and a rest.</summary>
/// <param name="Rest">How the rest varies. If it varies by row, nothing is known.</param>
/// <param name="Constant">The rest, if it is a constant.</param>
/// <param name="Row">Whether the row's number is added.</param>
/// <param name="Loops">The depths of the loops whose counters are added.</param>
internal sealed record Facts(Storage Rest, double Constant = 0, bool Row = false, EquatableArray<int> Loops = default) : Binding
{
    public static Facts Varying { get; } = new(Storage.Row);

    public static Facts Invariant { get; } = new(Storage.Uniform);

    public bool HasCounters => Row || Loops.Count > 0;

    /// <summary>How the whole value varies.</summary>
    public Storage Storage => HasCounters ? Storage.Row : Rest;
}

/// <summary>The locals and parameters of one inlined body.</summary>
/// <param name="mayMutate">Whether this body, or one that it is inlined into, has statements with effects.</param>
internal sealed class Scope(bool mayMutate)
{
    private readonly Dictionary<ISymbol, Binding> _bindings = new(SymbolEqualityComparer.Default);

    public bool MayMutate => mayMutate;

    public Binding? Find(ISymbol? symbol) => symbol is not null && _bindings.TryGetValue(symbol, out Binding? binding) ? binding : null;

    public void Bind(ISymbol symbol, Binding binding) => _bindings[symbol] = binding;
}
