using CsgmDsl.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Judges names that do not resolve. Each is a mistake, or is added by another source generator, whose output this one cannot see.</summary>
internal sealed class Unresolved(INamedTypeSymbol type, VariableSet variables)
{
    public const string Generated = "uses a member that another source generator adds, which this one cannot see. "
        + "Declare that member as a partial property; or, if it is data, read it through a property that you declare.";

    /// <summary>Whether an operation names something unknown that could lead to a variable.</summary>
    /// <remarks>
    /// A name that another generator made from a field of data, as <c>Weight</c> from <c>_weight</c>, is taken to be that field.
    /// One that only qualifies another is taken to be a generated type, unless a variable invites generators too.
    /// </remarks>
    public bool MayReachVariable(IOperation operation)
    {
        if (NameOf(operation) is not { } name)
            return false;
        if (SourceOf(name) is { } field)
            return variables.Find(field) is not null;
        return name.Parent is not MemberAccessExpressionSyntax access || access.Expression != name || variables.Members.Any(IsMarkedForOthers);
    }

    /// <summary>Refuses a body that does not compile. Unless another generator is plainly the cause, the compiler's own error says enough.</summary>
    public RefusalException Refuse(Body body)
    {
        ISymbol member = body.Method.AssociatedSymbol ?? body.Method;
        foreach (IOperation operation in body.Block.Descendants())
        {
            if (NameOf(operation) is not { } name || SourceOf(name) is not { } field || !(IsMarkedForOthers(field) || IsMarkedForOthers(type)))
                continue;
            return Refusal.At(member, Rules.Unreadable, variables.Find(field) is null
                ? Generated
                : $"uses '{name}', which another source generator makes from the variable '{field.Name}', and which this one cannot see. "
                    + $"Put [Variable] on a partial property, as in 'public partial {field.ValueType()} {name} {{ get; set; }}', or use '{field.Name}' itself.");
        }

        return new RefusalException(Refusal.At(member, Rules.Unreadable, Generated).Finding) { IsLeftToCompiler = true };
    }

    private static SimpleNameSyntax? NameOf(IOperation operation) => operation is not IInvalidOperation ? null : operation.Syntax switch
    {
        SimpleNameSyntax name => name,
        MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access => access.Name,
        _ => null,
    };

    private static string Stem(string name) => (name.StartsWith("m_", StringComparison.Ordinal) ? name.Substring(2) : name).TrimStart('_');

    private static bool IsMarkedForOthers(ISymbol symbol) => symbol.GetAttributes().Length > symbol.Marks().Count();

    /// <summary>The field that a property of this name would be made from, by the usual convention. A variable comes first.</summary>
    private ISymbol? SourceOf(SimpleNameSyntax name) => variables.Members.Concat(type.SelfAndBases().SelectMany(level => level.GetMembers()).OfType<IFieldSymbol>())
        .FirstOrDefault(member => string.Equals(Stem(member.Name), Stem(name.Identifier.ValueText), StringComparison.OrdinalIgnoreCase));
}
