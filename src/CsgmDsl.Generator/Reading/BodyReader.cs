using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>What the readers of one objective's members share.</summary>
internal sealed record Surroundings(INamedTypeSymbol Type, Bodies Bodies, VariableSet Variables, Dependence Dependence)
{
    public Advice Advice { get; } = new(Dependence, Variables);
}

/// <summary>Reads the body of one member, and of the helpers that it uses, into a tree. Whatever it does not list, it refuses.</summary>
/// <remarks>This file has its state and its handling of data. The others each read one kind of code.</remarks>
internal sealed partial class BodyReader(Surroundings surroundings, ISymbol member)
{
    private readonly Bodies _bodies = surroundings.Bodies;
    private readonly VariableSet _variables = surroundings.Variables;
    private readonly Advice _advice = surroundings.Advice;
    private readonly Dictionary<Node, SyntaxNode> _origins = new(Node.Identity);
    private readonly Stack<IMethodSymbol> _inlining = [];
    private Scope _scope = new(mayMutate: false);
    private int _nextId;
    private int _depth;
    private int _size;
    private int _loops;

    /// <summary>Reads what a body returns, once helpers, branches and locals have been seen through.</summary>
    private delegate Node Goal(IOperation result);

    /// <summary>The syntax that an atom came from.</summary>
    public SyntaxNode OriginOf(AtomUse use) => _origins[use];

    private bool IsData(IOperation operation) => surroundings.Dependence.IsData(operation, _scope);

    private T From<T>(IOperation origin, T use)
        where T : AtomUse
    {
        _origins[use] = origin.Syntax;
        return use;
    }

    /// <summary>Runs <paramref name="read"/> some levels down, which bounds the depth and the size of the tree.</summary>
    private Node Nested(IOperation at, Func<Node> read, int levels = 1)
    {
        _bodies.CancellationToken.ThrowIfCancellationRequested();
        if ((_depth += levels) > Limits.Depth)
            throw Refusal.At(at, Rules.TooLarge, Limits.TooDeep);
        if (++_size > Limits.Size)
            throw Refusal.At(member, Rules.TooLarge, Limits.TooBig);
        Node node = read();
        _depth -= levels;
        return node;
    }

    /// <summary>Quotes data that is part of an expression of variables. Readers may reorder or skip it, so it must change nothing.</summary>
    private static Source Quote(IOperation data)
    {
        if (data.OutsideFunctions().FirstOrDefault(Operations.Writes) is { } write)
            throw Refusal.At(write, Rules.UnsupportedStatement, "changes a value inside an expression of variables. Make it a statement of its own.");
        return Quotation.Source(data.Syntax);
    }

    private Source QuoteData(IOperation operation, string role)
    {
        _advice.RequireData(operation, _scope, Rules.VariableAsData, role);
        return Quote(operation);
    }

    private Datum ReadDatum(IOperation operation, string role, Requirement requirement = Requirement.Finite)
    {
        Source source = QuoteData(operation, role);
        Facts facts = DataFacts.Of(operation, _scope);
        if (facts.Storage != Storage.Constant)
            return new Datum(_nextId++, facts.Storage, source, Requirement: requirement);
        double value = facts.Constant;
        string? rule = requirement switch
        {
            _ when double.IsNaN(value) || double.IsInfinity(value) => "finite.",
            Requirement.NonZero when value == 0 => "other than zero, since it divides.",
            Requirement.NonNegative when value < 0 => $"zero or more, since it is {role}.",
            Requirement.UnitInterval when value is < 0 or > 1 => $"from 0 to 1, since it is {role}.",
            Requirement.AtLeastOne when value < 1 => $"1 or more, since it is {role}.",
            _ => null,
        };
        return rule is null ? Datum.Of(value) : throw Refusal.At(operation, Rules.BadConstant, rule);
    }

    private Element ReadElement(int variable, IOperation index)
    {
        Source source = QuoteData(index, "an index");
        Facts facts = DataFacts.Of(index, _scope);
        if (facts is { Storage: Storage.Constant, Constant: < 0 or > int.MaxValue })
            throw Refusal.At(index, Rules.BadConstant, "zero or more and in the range of int, since it is an index.");
        if (index.Type.Is("System", "Index"))
            source = source with { Code = $"({source.Code}).GetOffset(this.{_variables.Variables[variable].Name}.Length)" };
        else if (!index.Type.IsInt())
            source = source with { Code = $"(long)({source.Code})" };
        return new Element(variable, new Subscript(new Datum(_nextId++, facts.Rest, source, facts.Constant), facts.Row, facts.Loops));
    }

    /// <summary>Binds a value that may be used many times, so that it is computed once.</summary>
    private Node Share(Node value, IOperation origin, List<Step> steps)
    {
        if (value is Scalar or Shared)
            return value;
        int id = _nextId++;
        steps.Add(new Let(id, value, Pinned: _scope.MayMutate || origin.Declares()));
        return new Shared(id);
    }

    private static Node After(List<Step> steps, Node body) => steps.Count == 0 ? body : new Block(steps.ToEquatable(), body);
}
