using System.Collections.Immutable;
using CsgmDsl.Generator.Model;
using CsgmDsl.Generator.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace CsgmDsl.Generator.Diagnostics;

/// <summary>
/// Reports a member that the generator could not read, but that compiles once the other generators have run.
/// The generator cannot tell that from a mistake, about which the compiler has already spoken.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnreadMemberAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => ImmutableArray.Create(Rules.Unreadable);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCodeBlockAction(Check);
    }

    private static void Check(CodeBlockAnalysisContext context)
    {
        ISymbol member = (context.OwningSymbol as IMethodSymbol)?.AssociatedSymbol ?? context.OwningSymbol;
        if (member.ContainingType?.GetMembers(RuntimeNames.UnreadMembers).FirstOrDefault() is not IFieldSymbol { ConstantValue: string unread }
            || !unread.Split(',').Any(name => name.Trim() == member.Name)
            || context.CodeBlock.FirstAncestorOrSelf<TypeDeclarationSyntax>() is not { } declaration
            || context.SemanticModel.GetDiagnostics(declaration.Span, context.CancellationToken).Any(error => error.DefaultSeverity == DiagnosticSeverity.Error))
        {
            return;
        }

        context.ReportDiagnostic(Diagnostic.Create(Rules.Unreadable, member.Locations[0], member.Name, Unresolved.Generated));
    }
}
