using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;

namespace CsgmDsl.Generator.Diagnostics;

/// <summary>A diagnostic that compares by value.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, Location Location, EquatableArray<string> Arguments)
{
    public Finding(DiagnosticDescriptor rule, Location location, params string[] arguments)
        : this(rule, location, EquatableArray.Of(arguments))
    {
    }

    public Diagnostic ToDiagnostic() => Diagnostic.Create(Rule, Location, [.. Arguments]);
}
