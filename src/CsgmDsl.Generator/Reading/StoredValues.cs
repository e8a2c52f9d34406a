using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Finds what the class assigns to a member that could later lead back to a variable.</summary>
internal sealed class StoredValues(INamedTypeSymbol type, Bodies bodies)
{
    private ILookup<string, AssignmentExpressionSyntax>? _assignments;

    /// <summary>The delegates, the uses of <c>this</c> and the variables' own arrays that are assigned to a member. A copy keeps nothing.</summary>
    public IEnumerable<IOperation> KeptBy(ISymbol member, VariableSet variables)
    {
        if (member is IMethodSymbol || member.ValueType().IsPrimitive())
            yield break;
        _assignments ??= type.SelfAndBases()
            .SelectMany(bodies.Declarations)
            .SelectMany(declaration => declaration.DescendantNodes().OfType<AssignmentExpressionSyntax>())
            .ToLookup(assignment => assignment.Left.GetLastToken().ValueText);
        foreach (AssignmentExpressionSyntax syntax in _assignments[member.Name])
        {
            if (bodies.ModelOf(syntax.SyntaxTree).GetOperation(syntax, bodies.CancellationToken) is not IAssignmentOperation assignment
                || !member.Same(assignment.Target.Named()?.OriginalDefinition))
            {
                continue;
            }

            if (IsAlias(assignment.Value.WithoutUpcasts(), variables))
                yield return assignment.Value;
            foreach (IOperation part in assignment.Value.OutsideFunctions().Where(Retains))
                yield return part;
        }
    }

    /// <summary>A slice of an array is a copy, but a row of a jagged one and the values of a dictionary are not.</summary>
    private static bool IsAlias(IOperation value, VariableSet variables) =>
        variables.WholeOf(value, scope: null) is not null
        || (value.Narrowing() is var (rows, _) && !rows.Type.IsVector() && variables.IsView(value, scope: null))
        || (value.Target() is ({ Name: "Values" }, var owner) && variables.WholeOf(owner, scope: null) is not null);

    /// <summary>A delegate is kept unless it goes to a call whose result is finished, as an array or a list is.</summary>
    private static bool Retains(IOperation part)
    {
        if (part is not IDelegateCreationOperation && !(part.IsThis() && part.Parent!.Target().Instance != part))
            return false;
        for (IOperation? above = part.Parent; above is not (null or IAssignmentOperation); above = above.Parent)
        {
            if (above is IInvocationOperation && (above.Type.IsPrimitive() || HoldsPrimitives(above.Type)))
                return false;
        }

        return true;
    }

    private static bool HoldsPrimitives(ITypeSymbol? result) => result is IArrayTypeSymbol array
        ? array.ElementType.IsPrimitive() || HoldsPrimitives(array.ElementType)
        : result.Is("System.Collections.Generic", "List") && ((INamedTypeSymbol)result!).TypeArguments.All(Symbols.IsPrimitive);
}
