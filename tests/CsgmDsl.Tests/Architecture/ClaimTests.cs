using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Tests.Architecture;

/// <summary>The judge is the only source of the three claims and of both bounds.</summary>
public sealed class ClaimTests
{
    private const string JudgeFile = "Proof/Judge.cs";

    private static readonly string[] Claims = ["Optimal", "Infeasible", "Unbounded"];
    private static readonly string[] ReportedMembers = ["Status", "LowerBound", "UpperBound"];

    [Fact]
    public void Only_the_judge_makes_a_claim_or_sets_a_bound() =>
        Assert.Equal([JudgeFile], Sources.Runtime.SelectMany(Offences).Select(offence => offence.File).Distinct());

    [Theory]
    [InlineData("SolveStatus Decide() => SolveStatus.Optimal;")]
    [InlineData("SolveStatus Decide() => (SolveStatus)7;")]
    [InlineData("SolveResult Raise(SolveResult result) => result with { LowerBound = 1 };")]
    [InlineData("SolveResult Make(SolveStatus status) => new() { Status = status };")]
    [InlineData("SolveProgress Make() => new(default, 0, 0, 1, 0, default);")]
    public void A_planted_claim_is_found(string member)
    {
        (string, string)[] sources = [.. Sources.OfRuntime().Where(source => !source.Path.Contains('/'))];

        string planted = $"namespace CsgmDsl; class Planted {{ {member} }}";
        IEnumerable<SemanticModel> models = Sources.Compile([.. sources, ("Solving/Planted.cs", planted)]);

        Assert.Contains(models.SelectMany(Offences), offence => offence.File == "Solving/Planted.cs");
    }

    /// <summary>A method could otherwise hand the judge a bound as a number, or reach the parts in which it keeps one.</summary>
    [Fact]
    public void The_judge_takes_evidence_and_never_a_number()
    {
        Type judge = typeof(CsgmDsl.Proof.Judge);
        System.Reflection.MethodInfo[] methods = [.. judge.GetMethods().Where(method => method.DeclaringType == judge)];

        Assert.DoesNotContain(judge.GetProperties(), property => property.GetSetMethod() is not null);
        Assert.DoesNotContain(methods, method => method.ReturnType.Name is "Incumbent" or "DualRecord");
        Assert.Equal(
            ["Progress", "Report"],
            methods
                .Where(method => method.GetParameters().Any(parameter => parameter.ParameterType == typeof(double)))
                .Select(method => method.Name)
                .Order());
    }

    private static IEnumerable<(string File, string Code)> Offences(SemanticModel model) =>
        from node in model.SyntaxTree.GetRoot().DescendantNodes()
        where IsOffence(model, node)
        select (model.SyntaxTree.FilePath, node.ToString());

    private static bool IsOffence(SemanticModel model, SyntaxNode node) => node switch
    {
        // A pattern only reads a status.
        IdentifierNameSyntax name when Claims.Contains(name.Identifier.Text) && !name.Ancestors().Any(outer => outer is PatternSyntax) =>
            model.GetSymbolInfo(name).Symbol?.ContainingType?.Name == nameof(SolveStatus),
        CastExpressionSyntax cast => model.GetTypeInfo(cast).Type?.Name == nameof(SolveStatus),
        AssignmentExpressionSyntax assignment => model.GetSymbolInfo(assignment.Left).Symbol is IPropertySymbol
        {
            ContainingType.Name: nameof(SolveResult) or nameof(SolveProgress)
        } property && ReportedMembers.Contains(property.Name),
        BaseObjectCreationExpressionSyntax creation => model.GetTypeInfo(creation).Type?.Name == nameof(SolveProgress),
        _ => false,
    };
}
