using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Decides whether a member is known to change nothing, following the code that it calls. When in doubt, it is not.</summary>
/// <remarks>A wrong "no" costs only a further check at the end of each solve.</remarks>
internal sealed class Purity(Bodies bodies)
{
    /// <summary>Types in other assemblies whose methods change nothing, unless a lambda that they are given does.</summary>
    private static readonly string[] s_pureTypes = ["System.Math", "System.MathF", "System.Linq.Enumerable", "CsgmDsl.Atoms"];

    /// <summary>Methods of the base library's collections and spans that only look.</summary>
    private static readonly string[] s_lookups =
        ["AsSpan", "Slice", "ToArray", "GetLength", "Contains", "ContainsKey", "TryGetValue", "GetValueOrDefault", "IndexOf"];

    private readonly HashSet<ISymbol> _pure = new(SymbolEqualityComparer.Default);

    public bool IsPure(ISymbol member)
    {
        HashSet<ISymbol> seen = new(SymbolEqualityComparer.Default);
        var pending = new Stack<ISymbol>([member]);
        while (pending.Count > 0)
        {
            ISymbol next = pending.Pop().OriginalDefinition;
            if (!_pure.Contains(next) && seen.Add(next) && !IsPureItself(next, pending))
                return false;
        }

        _pure.UnionWith(seen);
        return true;
    }

    /// <summary>The member that an operation uses, if any. A constructor counts only if it is given something to change.</summary>
    private static ISymbol? Callee(IOperation operation) => operation switch
    {
        IObjectCreationOperation made when made.Arguments.Any(argument => !argument.Value.Type.IsPrimitive()) => made.Constructor,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        _ => operation.Target().Member,
    };

    /// <summary>A property in another assembly is taken at its word, as the design guidelines for .NET ask.</summary>
    private static bool IsPureInMetadata(ISymbol member) =>
        member is not IMethodSymbol method
        || method.MethodKind is MethodKind.Conversion or MethodKind.UserDefinedOperator
        || method.ContainingType.IsPrimitive()
        || s_pureTypes.Contains(method.ContainingType.ToDisplayString())
        || (s_lookups.Contains(method.Name) && method.ContainingNamespace.ToDisplayString().Split('.')[0] == "System");

    /// <summary>Whether a member's own statements change nothing. Adds what they call to <paramref name="pending"/>.</summary>
    private bool IsPureItself(ISymbol member, Stack<ISymbol> pending)
    {
        if (member is not (IMethodSymbol or IPropertySymbol))
            return true;
        if (!bodies.Declarations(member.ContainingType).Any())
            return IsPureInMetadata(member);
        if (member.IsVirtualMember() && !member.IsSealed && !member.ContainingType.IsSealed)
            return false;
        try
        {
            if (bodies.Of(member) is not { } body)
                return member is IPropertySymbol;
            foreach (ISymbol callee in body.Block.Descendants().Select(Callee).OfType<ISymbol>())
                pending.Push(callee);
            return !body.MayMutate && !body.Block.Descendants().Any(part => part.Type?.TypeKind == TypeKind.Dynamic);
        }
        catch (RefusalException)
        {
            // Code that is too deep to look into is still good data.
            return false;
        }
    }
}
