using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Small questions about operations.</summary>
internal static partial class Operations
{
    public static bool IsThis(this IOperation? operation) =>
        operation is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    /// <summary>The member that an operation uses, and what it uses it on.</summary>
    public static (ISymbol? Member, IOperation? Instance) Target(this IOperation operation) => operation switch
    {
        IInvocationOperation call => (call.TargetMethod, call.Instance),
        IMemberReferenceOperation reference => (reference.Member, reference.Instance),
        _ => (null, null),
    };

    /// <summary>The local, the parameter or the member of <c>this</c> that an operation names.</summary>
    public static ISymbol? Named(this IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation reference when reference.Instance.IsThis() => reference.Member,
        _ => null,
    };

    /// <summary>Looks through conversions between arrays and spans, which C# 14 builds in and earlier versions call operators for.</summary>
    public static IOperation WithoutViews(this IOperation operation)
    {
        while (operation is IConversionOperation conversion && conversion.Type.IsVector() && conversion.Operand.Type.IsVector())
            operation = conversion.Operand;
        return operation;
    }

    /// <summary>The elements of an array initializer or of a collection expression without a spread, or null for anything else.</summary>
    public static IReadOnlyList<IOperation>? ListedElements(this IOperation operation) =>
        operation.SpreadElements() is { } elements && !elements.Exists(element => element.IsSpread) ? elements.ConvertAll(element => element.Value) : null;

    /// <summary>The elements of a collection expression, or of the initializer of an array or a list; or null for anything else.</summary>
    /// <remarks>The oldest supported compiler has no operation for a collection expression, so those are found by their syntax.</remarks>
    public static List<(IOperation Value, bool IsSpread)>? SpreadElements(this IOperation operation)
    {
        while (operation is IConversionOperation conversion && (conversion.OperatorMethod is null || conversion.OperatorMethod.ContainingType.IsSpan()))
            operation = conversion.Operand;
        if (operation is IArrayCreationOperation { Initializer: { } initializer })
            return [.. initializer.ElementValues.Select(value => (value, false))];
        bool isList = operation.Type.Is("System.Collections.Generic", "List");
        if (isList && operation is IObjectCreationOperation { Arguments.Length: 0, Initializer.Initializers: var added })
            return added.All(add => add is IInvocationOperation) ? [.. added.Select(add => (((IInvocationOperation)add).Argument(0), false))] : null;
        if (operation.Syntax is not CollectionExpressionSyntax list)
            return null;
        List<(IOperation, bool)> elements = [];
        foreach (CollectionElementSyntax element in list.Elements)
        {
            ExpressionSyntax? syntax = (element as ExpressionElementSyntax)?.Expression ?? (element as SpreadElementSyntax)?.Expression;
            if (syntax is null || operation.SemanticModel!.GetOperation(Bare(syntax)) is not { } value)
                return null;
            elements.Add((value, element is SpreadElementSyntax));
        }

        return elements;
    }

    /// <summary>The argument for a parameter, wherever it was written.</summary>
    public static IOperation Argument(this IInvocationOperation call, int ordinal) =>
        call.Arguments.First(argument => argument.Parameter?.Ordinal == ordinal).Value;

    /// <summary>An operation and those inside it, in source order, leaving out the bodies of lambdas and local functions.</summary>
    public static IEnumerable<IOperation> OutsideFunctions(this IOperation root)
    {
        var pending = new Stack<IOperation>([root]);
        while (pending.Count > 0)
        {
            IOperation operation = pending.Pop();
            yield return operation;
            if (operation is IAnonymousFunctionOperation or ILocalFunctionOperation)
                continue;
            foreach (IOperation child in operation.ChildOperations.Reverse())
                pending.Push(child);
        }
    }

    /// <summary>Whether it changes something that already exists.</summary>
    public static bool Writes(this IOperation operation) => operation switch
    {
        IDeconstructionAssignmentOperation deconstruction =>
            deconstruction.Target.Leaves().Any(leaf => leaf is not ILocalReferenceOperation { IsDeclaration: true }),
        IAssignmentOperation => operation.Parent is not (IObjectOrCollectionInitializerOperation or IAnonymousObjectCreationOperation),
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument =>
            argument.Value is not (IDeclarationExpressionOperation or IDiscardOperation),
        _ => operation is IIncrementOrDecrementOperation,
    };

    /// <summary>Whether it declares a local, as <c>out var</c> and patterns do, that code after it can use.</summary>
    public static bool Declares(this IOperation operation) =>
        operation.Syntax.DescendantNodes(node => node is not AnonymousFunctionExpressionSyntax).Any(node => node is SingleVariableDesignationSyntax);

    /// <summary>Strips the syntax that has no operation of its own.</summary>
    private static ExpressionSyntax Bare(ExpressionSyntax syntax) => syntax switch
    {
        ParenthesizedExpressionSyntax outer => Bare(outer.Expression),
        CheckedExpressionSyntax outer => Bare(outer.Expression),
        PostfixUnaryExpressionSyntax { OperatorToken.Text: "!" } outer => Bare(outer.Operand),
        _ => syntax,
    };
}
