using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Finds the most useful thing to say about code that the language does not accept.</summary>
internal sealed class Advice(Dependence dependence, VariableSet variables)
{
    public const string Statement = "is not a statement that can use a variable. Those may declare or assign a local double, add to one in a for or a foreach, "
        + "branch on data, and return. To build a vector use Select, and to gather conditions use All.";

    public const string Carried =
        "depends on a value that a loop carries from one turn to the next. A loop may only add to a local, or keep its maximum or minimum, "
        + "and use the result afterwards. For a state such as a stock level, declare a vector variable, and tie each element to the last with a constraint.";

    public const string Unbounded = "may leave a running maximum or minimum at its infinite start. Filter with Where, or start from a finite value.";

    public const string Header = "is in the header of a loop that uses a variable, so it may change only the counter, and the loop's body may not change it.";

    public const string Compare = "Compare doubles with <=, >= or ==, and join comparisons with && or All";

    public const string Quadratic = "For a sum of such products whose matrix is positive semidefinite, such as a variance, write QuadForm(matrix, v)";

    public const string Power = "For a higher power, write Math.Pow(e, 3)";

    public const string Reciprocal = "Write 1 / (e * e) as Math.Pow(e, -2), and 1 / (a * b) as Math.Pow(GeoMean([a, b]), -2)";

    public const string Ratio = "In a constraint, multiply both sides by the divisor. Only data / e, a * a / b and QuadOverLin(a, b) divide by a variable";

    public const string Overridable = "can be overridden, and the override could depend on a variable in any way. Remove virtual, or seal the class.";

    public static RefusalException Explain(Violation violation, TermRole role, Func<AtomUse, SyntaxNode> originOf)
    {
        RefusalException Refuse(AtomUse use, string reason) => Refusal.At(originOf(use), Rules.NotConvex, reason);
        AtomUse offender = violation.Offender;
        return violation switch
        {
            { Fault: Fault.NotAffine } => Refusal.At(originOf(offender), Rules.NotAffine),
            { Fault: Fault.ConvexNotConcave, Around: { Atom: Catalogue.Log } log } => Refuse(
                log,
                "takes the logarithm of a convex expression, which the rules know only for a sum of exponentials with positive weights. "
                + "Otherwise its operand must be concave."),
            { Fault: Fault.ConvexNotConcave, Around: { Atom: Catalogue.Power } power } => Refuse(
                power, "is a root or a reciprocal, so its operand must be concave, not convex. For a negative power write Math.Pow(e, -2), and for a norm, Norm(v, p)."),
            { Fault: Fault.ConvexNotConcave } =>
                Refuse(offender, "is convex where only a concave expression will do. " + Remedy(role, violation.Around, isConvex: true)),
            { Fault: Fault.ConcaveNotConvex, Offender.Atom: Catalogue.Power or Catalogue.Log } when HasConvexOperand(offender) => Refuse(
                offender,
                "is not convex by the rules. The root of a sum of squares or of a QuadForm is, "
                + "and so is the logarithm of a sum of exponentials, if nothing in the sum is subtracted."),
            { Fault: Fault.ConcaveNotConvex } =>
                Refuse(offender, "is concave where a convex expression is needed. " + Remedy(role, violation.Around, isConvex: false)),
            { Fault: Fault.NotMonotone } => Refuse(
                offender,
                "falls and then rises, so its operand must be affine, convex and never negative, or concave and never positive. "
                + "If only the positive side counts, put the operand inside Pos(...)."),
            { Fault: Fault.CurvedOperand } => Refuse(offender, "is not monotone, so its first operand must be affine."),
            _ => Refuse(offender, "is a power of a curved base, which must then never be negative. Use Pos(e) as the base."),
        };
    }

    /// <summary>What to write for a product of two different expressions.</summary>
    public static string ForProduct(IOperation product, Node first, Node second)
    {
        if (product.Parent is IArgumentOperation { Parent: IInvocationOperation { TargetMethod.Name: "Sqrt" or "Log" } outer })
        {
            return outer.TargetMethod.Name == "Sqrt"
                ? "For the root of a product, write GeoMean([a, b])"
                : "Write the logarithm of a product as a sum of logarithms";
        }

        if (first is Element a && second is Element b && a.Variable == b.Variable)
            return Quadratic;
        return "If the products add up to a convex quadratic, write it as squares or with QuadForm. To maximise a product, or keep it above a limit, use GeoMean([a, b])";
    }

    public RefusalException NotAConstraint(IOperation condition, Scope scope) => Refusal.At(condition, Rules.BadConstraint, condition switch
    {
        IBinaryOperation { OperatorKind: BinaryOperatorKind.LessThan or BinaryOperatorKind.GreaterThan, LeftOperand.Type.SpecialType: SpecialType.System_Double }
            or IRelationalPatternOperation => "A strict inequality has no best point on its edge. Use <= or >=, with a margin if one is needed",
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.NotEquals } or IBinaryPatternOperation
            or IInvocationOperation { TargetMethod.Name: "Any" } when !dependence.IsData(condition, scope) =>
                "A choice between conditions on variables is not convex. Solve once for each choice",
        not IPatternOperation when dependence.IsData(condition, scope) => "It tests only data. To switch a condition off with it, write data || condition",
        _ => Compare,
    });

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

    private static bool HasConvexOperand(AtomUse use) =>
        use.DescendantsAndSelf().Any(node => node is AtomUse { Atom: Catalogue.Square or Catalogue.QuadForm or Catalogue.Exp });

    /// <summary>Says where an atom of the wrong curvature could stand. It does not suggest the change that would make it an error of the opposite kind.</summary>
    private static string Remedy(TermRole role, AtomUse? around, bool isConvex)
    {
        if (around is not null)
            return "Check the sign of its weight, and the atom that it stands in: a maximum takes convex operands, and a minimum concave ones.";
        if (role.Kind == TermKind.Constraint)
            return $"It can only be added on the {(isConvex ? "lesser" : "greater")} side of an inequality, or subtracted on the other.";
        string sense = role.Negated ? "maximised" : "minimised";
        return isConvex != role.Negated
            ? $"An objective that is {sense} can only add it, not subtract it."
            : $"An objective that is {sense} can only subtract it.{(role.Negated ? "" : " To maximise a concave objective, write [Objective(Maximize = true)].")}";
    }

    private static string Hint(IOperation operation) => operation.Target().Member switch
    {
        IMethodSymbol { MethodKind: MethodKind.DelegateInvoke } => "Make it a local function or a method of the class, which is inlined",
        { Name: "Round" or "Floor" or "Ceiling" or "Truncate" or "Sign" } => "It jumps, so it is not convex, and integer variables are not supported",
        { Name: "Clamp" } => "It is neither convex nor concave. To limit a variable, use Min and Max on [Variable], or a constraint",
        { ContainingType.Name: "Enumerable" } => "LINQ on variables can use Select, Zip, Where, Skip and Take, and end in Sum, Average, Max, Min or All",
        _ => "Use +, -, * and /; Abs, Max, Min, Exp, Log, Sqrt and Pow from Math; the methods of Atoms; or a helper in this class that returns double",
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
            Route.Unresolved => "does not resolve, and could be a member that another source generator makes from a variable. Declare it as a partial property.",
            _ when variables.WholeOf(cause.Operation, scope) is not null && IsPassedOut(cause.Operation) =>
                "is a variable's array, passed to code that the generator cannot see. Index it, or give it to a method of Atoms or to a helper in this class.",
            _ => null,
        };
        return reason is null ? null : Refusal.At(cause.Operation, Rules.Unseen, reason);
    }

    private static bool IsPassedOut(IOperation array)
    {
        IOperation? user = array.Parent;
        while (user is IConversionOperation or IArgumentOperation)
            user = user.Parent;
        return user is IObjectCreationOperation
            || (user is IInvocationOperation call && call.AsQuery() is null && !call.TargetMethod.ContainingType.Is("CsgmDsl", "Atoms"));
    }
}
