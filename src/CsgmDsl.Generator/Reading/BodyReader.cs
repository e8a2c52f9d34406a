using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>What the readers of one objective's members share.</summary>
internal sealed record Surroundings(INamedTypeSymbol Type, Bodies Bodies, VariableSet Variables, bool Maximizes)
{
    private Dependence? _dependence;

    public Unresolved Unresolved { get; } = new(Type, Variables);

    public Dependence Dependence => _dependence ??= new Dependence(Type, Bodies, Variables, Unresolved);

    public Purity Purity { get; } = new(Bodies);

    public Advice Advice => new(Dependence, Variables);
}

/// <summary>Reads the body of one member, and of the helpers that it uses, into a tree. Whatever it does not list, it refuses.</summary>
/// <remarks>This file has its state and its handling of data. The others each read one kind of code.</remarks>
internal sealed partial class BodyReader(Surroundings surroundings, ISymbol member, Body memberBody)
{
    private readonly Bodies _bodies = surroundings.Bodies;
    private readonly VariableSet _variables = surroundings.Variables;
    private readonly Advice _advice = surroundings.Advice;
    private readonly List<SyntaxNode> _origins = [];
    private readonly Stack<IMethodSymbol> _inlining = [];
    private Scope _scope = new(memberBody, memberBody.MayMutate);
    private int _nextId;
    private int _depth;
    private int _size;
    private int _loops;

    /// <summary>Reads what a body returns, once helpers, branches and locals have been seen through.</summary>
    private delegate Node Goal(IOperation result);

    /// <summary>Whether reading some of the member's data may declare or change what later data uses.</summary>
    public bool HasEffects { get; private set; }

    /// <summary>The comparisons and the helpers that were read.</summary>
    public Tracing Tracing { get; } = new(surroundings.Bodies, member, memberBody);

    /// <summary>The syntax that an atom came from.</summary>
    public SyntaxNode OriginOf(AtomUse use) => _origins[use.Origin];

    private Facts FactsOf(IOperation data) => DataFacts.Of(data, _scope);

    private string Code(SyntaxNode syntax) => Quotation.Code(syntax, _scope.Renamed);

    private string Fresh(string stem) => $"__{stem}_{_nextId++}";

    private bool IsData(IOperation operation) => surroundings.Dependence.IsData(operation, _scope);

    private AtomUse From(IOperation origin, AtomUse use)
    {
        _origins.Add(origin.Syntax);
        return use with { Origin = _origins.Count - 1 };
    }

    /// <summary>Runs <paramref name="read"/> in a scope of its own, which starts as the present one is.</summary>
    private T Forked<T>(Func<T> read) => InScope(_scope.Fork(), read);

    private T InScope<T>(Scope scope, Func<T> read)
    {
        Scope outer = _scope;
        _scope = scope;
        T result = read();
        _scope = outer;
        return result;
    }

    /// <summary>Runs <paramref name="read"/> some levels down, which bounds the depth and the size of the tree.</summary>
    private T Nested<T>(IOperation at, Func<T> read, int levels = 1)
    {
        _bodies.CancellationToken.ThrowIfCancellationRequested();
        if ((_depth += levels) > Limits.Depth)
            throw Refusal.At(at, Rules.TooLarge, Limits.TooDeep);
        if (++_size > Limits.Size)
            throw Refusal.At(member, Rules.TooLarge, Limits.TooBig);
        T result = read();
        _depth -= levels;
        return result;
    }

    /// <summary>
    /// Quotes data that is part of an expression of variables. Readers may reorder or skip it, so it must change nothing.
    /// </summary>
    private Source Quote(IOperation data)
    {
        if (data.OutsideFunctions().FirstOrDefault(Operations.Writes) is { } write)
        {
            throw Refusal.At(
                write, Rules.UnsupportedStatement, "changes a value inside an expression of variables. Make it a statement of its own.");
        }

        HasEffects |= data.Declares();
        return Quotation.Source(data.Syntax, _scope.Renamed);
    }

    private Source QuoteData(IOperation operation, string role)
    {
        _advice.RequireData(operation, _scope, Rules.VariableAsData, role);
        return Quote(operation);
    }

    private Datum ReadDatum(IOperation operation, string role, Requirement requirement = Requirement.Finite)
    {
        Source source = QuoteData(operation, role);
        Facts facts = FactsOf(operation);
        if (facts.Storage != Storage.Constant)
            return new Datum(_nextId++, facts.Storage, source, Requirement: requirement);
        double value = facts.Constant;
        string? rule = requirement switch
        {
            Requirement.UpperLimit or Requirement.NormOrder when double.IsPositiveInfinity(value) => null,
            Requirement.LowerLimit when double.IsNegativeInfinity(value) => null,
            Requirement.UpperLimit or Requirement.LowerLimit when double.IsInfinity(value) =>
                "finite, since no point can meet the condition with it on this side.",
            _ when double.IsNaN(value) || double.IsInfinity(value) => "finite.",
            Requirement.NonZero when value == 0 => "other than zero, since it divides.",
            Requirement.NonNegative when value < 0 => $"zero or more, since it is {role}.",
            Requirement.UnitInterval when value is < 0 or > 1 => $"from 0 to 1, since it is {role}.",
            Requirement.Positive when value <= 0 => $"more than zero, since it is {role}.",
            Requirement.AtLeastOne or Requirement.NormOrder when value < 1 => $"1 or more, since it is {role}.",
            _ => null,
        };
        return rule is null ? Datum.Of(value) : throw Refusal.At(operation, Rules.BadConstant, rule);
    }

    /// <summary>Reads an int, which a step evaluates now unless it is a constant.</summary>
    private Quantity ReadQuantity(IOperation number, List<Step> steps)
    {
        string code = QuoteData(number, "a count").Code;
        return FactsOf(number) is { Storage: Storage.Constant } known
            ? Quantity.Of((int)known.Constant)
            : Declare(code, FactsOf(number), steps);
    }

    private Quantity Declare(string code, Facts facts, List<Step> steps)
    {
        var quantity = new Quantity(Fresh("n"), facts);
        steps.Add(new Verbatim($"int {quantity.Code} = {code};"));
        return quantity;
    }

    /// <summary>Binds a value that may be used many times, so that it is computed once.</summary>
    private Node Share(Node value, IOperation origin, List<Step> steps, bool? pinned = null)
    {
        if (value is Scalar or Shared || Trees.ConstantOf(value) is not null)
            return value;
        var let = new Let(_nextId++, value, pinned ?? (_scope.MayMutate || origin.Declares()));
        HasEffects |= let.Pinned;
        steps.Add(let);
        return new Shared(let.Id);
    }
}
