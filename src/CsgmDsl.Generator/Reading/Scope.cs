using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>The locals and parameters of one inlined body, at one place in it.</summary>
/// <param name="body">The body.</param>
/// <param name="mayMutate">Whether this body, or one that it is inlined into, has statements with effects on objects.</param>
internal sealed class Scope(Body body, bool mayMutate)
{
    private Dictionary<ISymbol, Item> _items = new(SymbolEqualityComparer.Default);

    public Body Body => body;

    public bool MayMutate => mayMutate;

    /// <summary>The lambda, local function or member whose statements are being read.</summary>
    public IMethodSymbol Function { get; set; } = body.Method;

    /// <summary>What the reader writes for each use of a lambda's parameter. Fresh names let it put lambdas side by side, or one inside another.</summary>
    public Dictionary<SyntaxNode, string> Renamed { get; private set; } = [];

    /// <summary>Locals that are assigned later, but still hold the constant that they were declared with.</summary>
    public Dictionary<ISymbol, double> Untouched { get; private set; } = new(SymbolEqualityComparer.Default);

    /// <summary>The places into which local functions and stored queries are being inlined.</summary>
    public SyntaxNode[] Sites { get; set; } = [];

    /// <summary>What a local, a parameter, or a component of one that is a tuple stands for.</summary>
    public Item? ItemOf(IOperation? operation) => operation switch
    {
        ILocalReferenceOperation or IParameterReferenceOperation => _items.TryGetValue(operation.Named()!, out Item? item) ? item : null,
        IMemberReferenceOperation component when ItemOf(component.Instance)?.Binding is TupleBinding tuple => tuple.Find(component.Member),
        _ => null,
    };

    public Binding? Find(IOperation? operation) => ItemOf(operation)?.Binding;

    public Binding? Find(ISymbol symbol) => _items.TryGetValue(symbol, out Item? item) ? item.Binding : null;

    /// <summary>Nothing is known of data that is assigned again, unless it is the counter of a loop.</summary>
    public void Bind(ISymbol symbol, Binding binding, string? code = null, bool isCounter = false) =>
        _items[symbol] = new Item(binding is Facts && !isCounter && body.Reassigns(symbol) ? Facts.Varying : binding, code);

    /// <summary>A scope that starts as this one is now, for code whose assignments must not reach it.</summary>
    public Scope Fork() => new(body, mayMutate)
    {
        _items = new(_items, SymbolEqualityComparer.Default),
        Renamed = new(Renamed),
        Untouched = new(Untouched, SymbolEqualityComparer.Default),
        Function = Function,
        Sites = Sites,
    };
}
