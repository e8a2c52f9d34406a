using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Finds the most useful thing to say about code that the language does not accept.</summary>
internal sealed class Advice(Dependence dependence, VariableSet variables)
{
    public const string Statement = "is not a statement that can use a variable. Use only locals that are set once, if and return; "
        + "write a loop as Sum(count, j => ...) or Max(count, j => ...).";

    public const string Overridable = "can be overridden, and the override could depend on a variable in any way. Remove virtual, or seal the class.";

    public static RefusalException Explain(Violation violation, SyntaxNode syntax) => violation.Fault switch
    {
        Fault.NotAffine => Refusal.At(syntax, Rules.NotAffine),
        Fault.ConvexNotConcave => Refusal.At(
            syntax,
            Rules.NotConvex,
            "is convex, but it is subtracted, negated, inside a minimum or on the greater side of a constraint, where only a concave expression will do. "
            + "Add it instead, or put it on the lesser side."),
        Fault.ConcaveNotConvex => Refusal.At(syntax, Rules.NotConvex, "is concave where a convex expression is needed. Use a maximum, or subtract it."),
        Fault.NotMonotone => Refusal.At(
            syntax,
            Rules.NotConvex,
            "falls and then rises, so its operand must be affine, convex and never negative, or concave and never positive. "
            + "If only the positive side counts, put the operand inside Pos(...)."),
        _ => Refusal.At(
            syntax, Rules.NotConvex, "is convex only on a base that is never negative. Use Math.Abs(e) or Pos(e) as the base, or a constant even exponent."),
    };

    /// <summary>Refuses an operation unless it is data.</summary>
    public void RequireData(IOperation operation, Scope scope, DiagnosticDescriptor rule, params string[] details)
    {
        if (dependence.Find(operation, scope) is { } cause)
            throw Escape(cause, scope) ?? Refusal.At(operation, rule, details);
    }

    /// <summary>Refuses an operation that depends on a variable and is not in the language.</summary>
    public RefusalException Unsupported(IOperation operation, Scope scope, string? hint = null)
    {
        if (dependence.Find(operation, scope) is { } cause && Escape(cause, scope) is { } escape)
            return escape;
        foreach (IOperation part in operation.OutsideFunctions())
        {
            if (LookupKey(part) is { } key && !dependence.IsData(key, scope))
                return Refusal.At(key, Rules.VariableAsData, "an index");
            if (part is IConversionOperation cast && cast.Operand.Type.IsDouble() && !cast.Type.IsDouble() && !dependence.IsData(cast.Operand, scope))
                return Refusal.At(cast, Rules.VariableCast, cast.Type?.ToDisplayString() ?? "another type");
        }

        return Refusal.At(operation, Rules.Unsupported, hint ?? Hint(operation));
    }

    private static IOperation? LookupKey(IOperation part) => part switch
    {
        IArrayElementReferenceOperation element => element.Indices.LastOrDefault(),
        IPropertyReferenceOperation indexer => indexer.Arguments.LastOrDefault()?.Value,
        _ => null,
    };

    private static string Hint(IOperation operation) => operation.Target().Member switch
    {
        IMethodSymbol { MethodKind: MethodKind.LocalFunction or MethodKind.DelegateInvoke } => "Make it a method of the class, which is inlined",
        { Name: "Sqrt" or "Hypot" } => "For a length, write Norm2([a, b])",
        { Name: "Log" } => "For the logarithm of a sum of exponentials, write LogSumExp([a, b]) or Softplus(e)",
        { ContainingType.Name: "Enumerable" } => "In place of LINQ, write Sum(count, j => ...) or Max(count, j => ...)",
        _ => "Use +, -, * and / by data, Abs, Max, Min, Exp and Pow from Math, the methods of Atoms, or a helper in this class that returns double",
    };

    /// <summary>The refusal for a variable that leaves the generator's sight, or null if it does not.</summary>
    private RefusalException? Escape(Cause cause, Scope scope)
    {
        string? reason = cause.Route switch
        {
            Route.This => "gives every variable to code that the generator cannot see. Pass the data that it needs instead.",
            Route.Virtual => Overridable,
            Route.Stored => "is given a variable's array, this object, or a delegate that reads a variable. Name the variable itself, or store a copy.",
            Route.Hidden => "has a body that the generator cannot see, and which can reach a variable. Compute its value before solving, and store that.",
            _ when variables.VectorOf(cause.Operation, scope) is not null && IsPassedOut(cause.Operation) =>
                "is a variable's array, passed to code that the generator cannot see. Index it, or give it to Dot, Sum or another method of Atoms.",
            _ => null,
        };
        return reason is null ? null : Refusal.At(cause.Operation, Rules.Unseen, reason);
    }

    private static bool IsPassedOut(IOperation array)
    {
        IOperation? user = array.Parent;
        while (user is IConversionOperation or IArgumentOperation)
            user = user.Parent;
        return user is IObjectCreationOperation || (user is IInvocationOperation call && !call.TargetMethod.ContainingType.Is("CsgmDsl", "Atoms"));
    }
}
