using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// The parts of indexing, slices, queries, lambdas, assignments and loops.
internal static partial class Operations
{
    /// <summary>What is indexed and by what, or null if the operation is not an element or an indexer.</summary>
    public static (IOperation Indexed, IReadOnlyList<IOperation> Indices)? Indexing(this IOperation operation) => operation switch
    {
        IArrayElementReferenceOperation element => (element.ArrayReference, element.Indices),
        IPropertyReferenceOperation { Instance: { } instance, Arguments.Length: 1 } indexer => (instance, new[] { indexer.Arguments[0].Value }),
        IImplicitIndexerReferenceOperation fromEnd => (fromEnd.Instance, new[] { fromEnd.Argument }),
        _ => null,
    };

    /// <summary>What a vector is a slice, a row or a span of, and the arguments that say which; or null if it is none.</summary>
    public static (IOperation Outer, IReadOnlyList<IOperation> Arguments)? Narrowing(this IOperation operation)
    {
        if (!operation.Type.IsVector())
            return null;
        if (operation is not IInvocationOperation call)
            return operation.Indexing() is { Indices.Count: 1 } indexing ? indexing : null;
        List<IOperation> arguments = [.. call.TargetMethod.Parameters.Select(parameter => call.Argument(parameter.Ordinal))];
        if (call.TargetMethod.Name == "AsSpan" && call.TargetMethod.ContainingType.Is("System", "MemoryExtensions"))
            return (arguments[0], arguments.GetRange(1, arguments.Count - 1));
        return call.TargetMethod.Name == "Slice" && call.Instance?.Type.IsSpan() == true ? (call.Instance, arguments) : null;
    }

    /// <summary>Looks through conversions to a base type or an interface, and between tuples that differ only in their names.</summary>
    public static IOperation WithoutUpcasts(this IOperation operation)
    {
        while (operation is IConversionOperation { OperatorMethod: null, Operand.Type: not null } cast && cast.Syntax is not CollectionExpressionSyntax
            && (cast.Conversion.IsIdentity
                || (cast.Conversion.IsImplicit && (cast.Conversion.IsReference || cast.Operand is ITupleOperation || cast.Type?.TypeKind == TypeKind.Interface))))
        {
            operation = cast.Operand;
        }

        return operation;
    }

    /// <summary>The operation, if it calls a method of <c>Enumerable</c>.</summary>
    public static IInvocationOperation? AsQuery(this IOperation operation) =>
        operation is IInvocationOperation call && call.TargetMethod.ContainingType.Is("System.Linq", "Enumerable") ? call : null;

    /// <summary>The lambda that an operation makes a delegate of, or null.</summary>
    public static Body? FunctionOf(this IOperation operation) =>
        ((operation as IDelegateCreationOperation)?.Target ?? (operation as IConversionOperation)?.Operand) is IAnonymousFunctionOperation lambda
            ? new Body(lambda.Symbol, lambda.Body)
            : null;

    /// <summary>Whether it is the lambda <c>x => x</c>.</summary>
    public static bool IsIdentity(this IOperation function) =>
        function.FunctionOf() is { Method.Parameters.Length: 1, Expression: { } result } lambda && lambda.Method.Parameters[0].Same(result.WithoutUpcasts().Named());

    /// <summary>The name of the local, parameter or member that an operation uses.</summary>
    public static string? NameUsed(this IOperation operation) => (operation.Named() ?? operation.Target().Member)?.Name;

    /// <summary>What an assignment, an increment or an argument by reference writes to.</summary>
    public static IOperation? Written(this IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => assignment.Target,
        IIncrementOrDecrementOperation step => step.Target,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => argument.Value,
        _ => null,
    };

    /// <summary>The single targets of what may be a deconstruction.</summary>
    public static IEnumerable<IOperation> Leaves(this IOperation target) => target switch
    {
        IDeclarationExpressionOperation declaration => declaration.Expression.Leaves(),
        ITupleOperation tuple => tuple.Elements.SelectMany(Leaves),
        IDiscardOperation => [],
        _ => [target],
    };

    /// <summary>Whether a symbol is declared inside an operation.</summary>
    public static bool Contains(this IOperation operation, ISymbol symbol) =>
        symbol.Locations.Any(place => place.SourceTree == operation.Syntax.SyntaxTree && operation.Syntax.Span.Contains(place.SourceSpan));

    /// <summary>The statements of a plain block, or else the one statement.</summary>
    public static IReadOnlyList<IOperation> Statements(this IOperation statement) =>
        statement is IBlockOperation { Syntax.Parent: not CheckedStatementSyntax, Syntax: not CheckedStatementSyntax } block
            ? block.Operations
            : new[] { statement };

    /// <summary>The one local that a <c>for</c> declares, or null.</summary>
    public static IVariableDeclaratorOperation? Counter(this ILoopOperation loop) =>
        loop is IForLoopOperation { Before.Length: 1 } header
            && header.Before[0].Descendants().OfType<IVariableDeclaratorOperation>().ToList() is { Count: 1 } locals ? locals[0] : null;
}
