using CsgmDsl.Generator.Emitting;
using CsgmDsl.Generator.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator;

/// <summary>Gives each class marked <c>[Objective]</c> its oracle and its <c>Solve</c> method.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ObjectiveGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Outcome> outcomes = context.SyntaxProvider.ForAttributeWithMetadataName(
            "CsgmDsl.ObjectiveAttribute",
            static (node, _) => node is TypeDeclarationSyntax,
            ObjectiveReader.Read);

        // Diagnostics hold positions, which any edit can move. The model holds none, so its branch stays cached.
        context.RegisterSourceOutput(
            outcomes.SelectMany(static (outcome, _) => outcome.Findings),
            static (output, finding) => output.ReportDiagnostic(finding.ToDiagnostic()));

        context.RegisterSourceOutput(
            outcomes.Select(static (outcome, _) => outcome.Objective).Where(static objective => objective is not null).WithTrackingName("Model"),
            static (output, objective) =>
            {
                foreach ((string name, string text) in ObjectiveEmitter.Emit(objective!))
                    output.AddSource(name, text);
            });
    }
}
