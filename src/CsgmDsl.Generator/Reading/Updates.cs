using CsgmDsl.Generator.Convexity;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>What a loop, an if or a block does to the locals that are declared outside it.</summary>
internal sealed class Updates
{
    private readonly IOperation _statement;

    /// <param name="statement">The statement.</param>
    /// <param name="isData">Whether an operation is data, as far as what is declared outside the statement goes.</param>
    public Updates(IOperation statement, Func<IOperation, bool> isData)
    {
        _statement = statement;
        List<(IOperation Target, IOperation Source)> flows = [.. statement.Descendants().Prepend(statement).SelectMany(Flows)];
        HashSet<ISymbol> live = new(flows.Where(flow => !isData(flow.Source)).Select(flow => Symbol(flow.Target)).OfType<ISymbol>(), SymbolEqualityComparer.Default);
        for (int known = -1; known < live.Count;)
        {
            known = live.Count;
            live.UnionWith([.. flows.Where(flow => flow.Source.DescendantsAndSelf().Any(use => live.Contains(use.Named()!)))
                .Select(flow => Symbol(flow.Target)).OfType<ISymbol>()]);
        }

        List<IOperation> outer = [.. flows.Select(flow => flow.Target).Where(target => Symbol(target) is not { } symbol || !statement.Contains(symbol))];
        Assigned = new(outer.Select(Symbol).OfType<ISymbol>(), SymbolEqualityComparer.Default);
        Live = [.. outer.Where(target => live.Contains(Symbol(target)!)).GroupBy(Symbol, SymbolEqualityComparer.Default).Select(uses => uses.First())];
        ChangesData = outer.Exists(target => !live.Contains(Symbol(target)!))
            || statement.Descendants().Any(part => part is IExpressionStatementOperation { Operation: IInvocationOperation });
    }

    /// <summary>The outer locals that it assigns.</summary>
    public HashSet<ISymbol> Assigned { get; }

    /// <summary>A use of each outer local that may come to depend on a variable in it.</summary>
    public List<IOperation> Live { get; }

    /// <summary>Whether it may change data that outlives it.</summary>
    public bool ChangesData { get; }

    /// <summary>The reduction that a local is the running value of, or null if it is used in any other way. Only a loop has a running maximum.</summary>
    public string? Reduction(ISymbol local, bool repeats)
    {
        List<string?> uses = [.. _statement.Descendants().Where(use => local.Same(use.Named())).Select(use => ReductionOf(use, local)).Distinct()];
        return uses.Count == 1 && (repeats || uses[0] == Catalogue.Sum) ? uses[0] : null;
    }

    private static ISymbol? Symbol(IOperation target) => (target as IVariableDeclaratorOperation)?.Symbol ?? target.Named();

    /// <summary>What an operation assigns to, each with the code that the value comes from.</summary>
    private static IEnumerable<(IOperation Target, IOperation Source)> Flows(IOperation operation) => operation switch
    {
        IVariableDeclaratorOperation { Initializer: { } initializer } => [(operation, initializer)],
        IForEachLoopOperation loop => loop.LoopControlVariable.Leaves().Select(leaf => (leaf, loop.Collection)),
        IDeconstructionAssignmentOperation several => several.Target.Leaves().Select(leaf => (leaf, operation)),
        _ => operation.Writes() ? [(operation.Written()!, operation)] : [],
    };

    /// <summary>The reduction that one use of a local takes part in: <c>t += e</c>, <c>t = t + e</c> or <c>t = Math.Max(t, e)</c>.</summary>
    private static string? ReductionOf(IOperation use, ISymbol local)
    {
        IOperation? assignment = use.Parent;
        while (assignment is IBinaryOperation or IArgumentOperation or IInvocationOperation)
            assignment = assignment.Parent;
        if (assignment is not { Parent: IExpressionStatementOperation } || !local.Same(assignment.Written()?.Named()))
            return null;
        List<IOperation> reads = [.. (assignment as IAssignmentOperation)?.Value.DescendantsAndSelf().Where(read => local.Same(read.Named())) ?? []];
        if (assignment is IIncrementOrDecrementOperation or ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract })
            return reads.Count == 0 ? Catalogue.Sum : null;
        if (assignment is not ISimpleAssignmentOperation || reads.Count != 1)
            return null;
        IOperation read = reads[0];
        if (read.Parent is IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { Name: Catalogue.Max or Catalogue.Min } method } call })
            return call.Parent == assignment && method.IsMath() ? method.Name : null;
        while (read.Parent is IBinaryOperation { OperatorKind: var kind } sum
            && (kind == BinaryOperatorKind.Add || (kind == BinaryOperatorKind.Subtract && sum.LeftOperand == read)))
        {
            read = sum;
        }

        return read.Parent == assignment ? Catalogue.Sum : null;
    }
}
