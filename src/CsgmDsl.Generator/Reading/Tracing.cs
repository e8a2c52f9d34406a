using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Copies a constraint and its helpers word for word, but for a call of <c>ConditionTrace</c> at each condition.</summary>
/// <remarks>The copy evaluates data exactly as the member does, which the readers need not.</remarks>
internal sealed class Tracing(Bodies bodies, ISymbol member, Body memberBody)
{
    private const string Trace = RuntimeNames.Runtime + "ConditionTrace.";

    private readonly List<Body> _copied = [memberBody];
    private readonly Dictionary<SyntaxNode, Body> _uses = [];
    private readonly HashSet<IOperation> _comparisons = [];

    /// <summary>Notes a comparison, or one inside a pattern, that is a condition.</summary>
    public void AddComparison(IOperation comparison)
    {
        while (comparison is IPatternOperation)
            comparison = comparison.Parent!;
        _comparisons.Add(comparison);
    }

    /// <summary>Notes a use of a member of the class. One that gives a number has no condition in it.</summary>
    public void AddHelper(IOperation use, Body helper)
    {
        if (helper.Method.ReturnType.IsDouble() || helper.Method.ReturnType.IsVector())
            return;
        if (!_copied.Contains(helper))
            _copied.Add(helper);
        _uses[use.Syntax is InvocationExpressionSyntax call ? call.Expression : use.Syntax] = helper;
    }

    /// <summary>The copy of the member, and then those of its helpers.</summary>
    public IEnumerable<TracedMethod> Methods()
    {
        Dictionary<SyntaxNode, string> replaced = [];
        foreach (KeyValuePair<SyntaxNode, Body> use in _uses)
            replaced[use.Key] = NameOf(use.Value) + (use.Value.Method.MethodKind == MethodKind.PropertyGet ? "()" : "");
        foreach (IOperation comparison in _comparisons)
            replaced[comparison.Syntax] = Replacement(comparison);
        return _copied.Select(body => new TracedMethod(NameOf(body), bodies.ContextOf(body), Declaration(body, replaced)));
    }

    private static string Code(IOperation operand) => Quotation.Source(operand.Syntax, []).Code;

    private static string Replacement(IOperation comparison)
    {
        if (comparison is IBinaryOperation binary)
            return Call(binary.OperatorKind, Code(binary.LeftOperand), Code(binary.RightOperand));
        var test = (IIsPatternOperation)comparison;
        string value = $"__tested{test.Syntax.Span.End}";
        return $"(({Code(test.Value)}) is var {value} && {Replacement(test.Pattern, value)})";
    }

    private static string Replacement(IPatternOperation pattern, string value) => pattern switch
    {
        IRelationalPatternOperation limit => Call(limit.OperatorKind, value, Code(limit.Value)),
        IConstantPatternOperation constant => Call(BinaryOperatorKind.Equals, value, Code(constant.Value)),
        INegatedPatternOperation not => $"!({Replacement(not.Pattern, value)})",
        _ => Replacement((IBinaryPatternOperation)pattern, value),
    };

    private static string Replacement(IBinaryPatternOperation pair, string value)
    {
        string joint = pair.OperatorKind == BinaryOperatorKind.And ? "&&" : "||";
        return $"({Replacement(pair.LeftPattern, value)} {joint} {Replacement(pair.RightPattern, value)})";
    }

    /// <summary>A strict comparison is a condition only where it must be false.</summary>
    private static string Call(BinaryOperatorKind kind, string left, string right) => kind switch
    {
        BinaryOperatorKind.LessThanOrEqual => $"{Trace}AtMost({left}, {right})",
        BinaryOperatorKind.GreaterThan => $"!{Trace}AtMost({left}, {right})",
        BinaryOperatorKind.GreaterThanOrEqual => $"{Trace}AtLeast({left}, {right})",
        BinaryOperatorKind.LessThan => $"!{Trace}AtLeast({left}, {right})",
        BinaryOperatorKind.Equals => $"{Trace}Equal({left}, {right})",
        _ => $"!{Trace}Equal({left}, {right})",
    };

    /// <summary>It does not depend on other members, apart from overloads, since Hot Reload cannot rename a method.</summary>
    private string NameOf(Body body)
    {
        int overload = member.ContainingType.GetMembers(member.Name).IndexOf(member, 0, SymbolEqualityComparer.Default);
        return $"__CsgmTraced_{member.Name}_{overload}_{_copied.IndexOf(body)}";
    }

    private string Declaration(Body body, Dictionary<SyntaxNode, string> replaced)
    {
        IMethodSymbol method = body.Method;
        IEnumerable<string> parameters = method.Parameters
            .Select(parameter => (parameter.RefKind == RefKind.In ? "in " : "") + bodies.Repeat(parameter, code: null).Declaration);
        string modifiers = method.IsStatic ? "private static" : "private";
        string code = Quotation.Code(body.Block.Syntax, replaced) + (body.Block.Syntax is BlockSyntax ? "" : ";");
        return $"{modifiers} {Quotation.TypeName(method.ReturnType)} {NameOf(body)}({string.Join(", ", parameters)}) {code}";
    }
}
