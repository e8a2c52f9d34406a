using CsgmDsl.Generator.Diagnostics;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Reading;

/// <summary>Ends the reading of one member with a diagnostic.</summary>
internal sealed class RefusalException(Finding finding) : Exception(finding.Rule.Id)
{
    public Finding Finding { get; } = finding;

    /// <summary>Whether the code does not compile, so that the compiler's own error is all that need be said.</summary>
    public bool IsLeftToCompiler { get; init; }
}

internal static class Refusal
{
    /// <summary>Points at <paramref name="syntax"/>, and quotes it as the message's first argument.</summary>
    public static RefusalException At(SyntaxNode syntax, DiagnosticDescriptor rule, params string[] details) =>
        new(new Finding(rule, syntax.GetLocation(), [Quotation.Label(syntax), .. details]));

    public static RefusalException At(IOperation operation, DiagnosticDescriptor rule, params string[] details) => At(operation.Syntax, rule, details);

    /// <summary>Points at the name of <paramref name="symbol"/>, which is the message's first argument.</summary>
    public static RefusalException At(ISymbol symbol, DiagnosticDescriptor rule, params string[] details) =>
        new(new Finding(rule, symbol.Locations.FirstOrDefault() ?? Location.None, [symbol.Name, .. details]));
}
