using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Diagnostics;

/// <summary>Every diagnostic. Each has a section in docs/diagnostics.md.</summary>
internal static class Rules
{
    private const string Category = "CsgmDsl";

    /// <summary>An objective with an error is not generated, so silencing the error would only move it to run time.</summary>
    private const string Fixed = WellKnownDiagnosticTags.NotConfigurable;

    public static readonly DiagnosticDescriptor NotConvex = new(
        "CSGM0001", "An expression is not convex by the rules",
        "'{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor NotAffine = new(
        "CSGM0002", "An expression is not affine",
        "'{0}' is not affine, as it must be in a piece of [SumOfAbs], [MaxOfAffine] or [MaxOfAbs], on either side of ==, and in a "
            + "list given to Dot or QuadForm. Use [SumOf], [MaxOf] or <= for a convex expression.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Product = new(
        "CSGM0003", "Variables are multiplied or divided",
        "'{0}' {1}, which cannot be proved convex. {2}.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor VariableBranch = new(
        "CSGM0004", "A branch depends on a variable",
        "The condition '{0}' depends on a variable, so convexity cannot be proved. Branch on data only, and write a kink with "
            + "Math.Max, Math.Min, Math.Abs or Pos.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor VariableCast = new(
        "CSGM0005", "A cast depends on a variable",
        "'{0}' converts a value that depends on a variable to {1}, which rounds it or hides it. Keep it a double.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor VariableAsData = new(
        "CSGM0006", "An index, count or parameter depends on a variable",
        "'{0}' depends on a variable, but {1} must be data. Compute it from members that are not variables.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Unsupported = new(
        "CSGM0007", "A function or operation is not supported on variables",
        "'{0}' is not an operation that the language has for variables. {1}.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor UnsupportedStatement = new(
        "CSGM0008", "A statement is not supported",
        "'{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Unseen = new(
        "CSGM0009", "A variable reaches code that the generator cannot see",
        "'{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Recursion = new(
        "CSGM0010", "A helper is recursive",
        "'{0}' calls itself, so it cannot be inlined. Write the repetition as a loop, or with Sum or Max.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor BadOver = new(
        "CSGM0011", "Over does not fit the member",
        "The rows of '{0}' are not defined: {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor BadVariable = new(
        "CSGM0012", "A member cannot be a variable",
        "'{0}' cannot be a variable: {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor NotPartial = new(
        "CSGM0013", "A type cannot take generated members",
        "'{0}' cannot take the generated members of an objective: {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor NoVariables = new(
        "CSGM0014", "An objective has no variables",
        "'{0}' has no variables. Mark a double, or an array or dictionary of them, with [Variable].",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor NoTerms = new(
        "CSGM0015", "An objective has no terms or constraints",
        "'{0}' has nothing to solve. Mark a member with [SumOf] or another attribute of a term, or with [Constraint].",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor UnusedVariable = new(
        "CSGM0016", "A variable is not used",
        "No term or constraint depends on the variable '{0}'. Use it, or remove [Variable].",
        Category, DiagnosticSeverity.Warning, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor OldLanguage = new(
        "CSGM0017", "The language version is too old",
        "An objective needs C# 11 or later, but this project uses C# {0}. Raise LangVersion in the project file.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor TooLarge = new(
        "CSGM0018", "An expression is too deep or too large",
        "'{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor BadTerm = new(
        "CSGM0019", "A member cannot be a term or constraint",
        "'{0}' cannot be a term or constraint: {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor BadConstraint = new(
        "CSGM0020", "A condition is not a constraint",
        "'{0}' is not a constraint. {1}.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor BadConstant = new(
        "CSGM0021", "A constant is out of range",
        "'{0}' must be {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Inherited = new(
        "CSGM0022", "A variable or term is inherited",
        "'{0}' inherits the variable, term or constraint '{1}', which would be left out. Declare it in the objective itself; only "
            + "data can be inherited.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor NameTaken = new(
        "CSGM0023", "A generated member's name is taken",
        "'{0}' clashes with the method that the generator adds to an objective. Rename it.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor Unreadable = new(
        "CSGM0024", "Code cannot be read or repeated",
        "'{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);

    public static readonly DiagnosticDescriptor OldRuntime = new(
        "CSGM0025", "The runtime is older than the generator",
        "'{0}' cannot be generated, because the CsgmDsl.dll that this project references is older than its source generator. "
            + "Use one version of the CsgmDsl package throughout.",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, customTags: Fixed);
}
