using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CsgmDsl.Generator.Reading;

/// <summary>What was read of one type. There is no objective if nothing can be added to the type.</summary>
internal sealed record Outcome(Objective? Objective, EquatableArray<Finding> Findings);

/// <summary>Reads a type marked <c>[Objective]</c>. A member that is refused does not stop the others from being checked.</summary>
internal sealed class ObjectiveReader(INamedTypeSymbol type, Bodies bodies)
{
    private readonly List<Finding> _findings = [];
    private readonly VariableSet _variables = new(bodies);
    private readonly List<Term> _terms = [];
    private readonly List<string> _unread = [];
    private readonly bool _maximizes = type.Mark("ObjectiveAttribute")?.Argument("Maximize") is true;

    private bool IsSound => _findings.Count + _unread.Count == 0;

    public static Outcome Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellationToken)
    {
        // The attribute on two halves of a type is an error of the compiler's, and must not add each file twice.
        if (context.TargetSymbol is not INamedTypeSymbol type
            || type.Mark("ObjectiveAttribute")?.ApplicationSyntaxReference?.GetSyntax(cancellationToken).Parent?.Parent != context.TargetNode)
        {
            return new Outcome(null, default);
        }

        var reader = new ObjectiveReader(type, new Bodies(context.SemanticModel.Compilation, cancellationToken));
        Objective? objective = null;
        reader.Attempt(() => objective = reader.Read((TypeDeclarationSyntax)context.TargetNode));
        return new Outcome(objective, reader._findings.Distinct().ToEquatable());
    }

    private Objective Read(TypeDeclarationSyntax declaration)
    {
        LanguageVersion version = ((CSharpParseOptions)declaration.SyntaxTree.Options).LanguageVersion;
        if (version < LanguageVersion.CSharp11)
            throw new RefusalException(new Finding(Rules.OldLanguage, declaration.Identifier.GetLocation(), version.ToDisplayString()));
        DeclaredType declared = TypeReader.Read(type, declaration);
        if (!HasRuntime())
        {
            _findings.Add(new Finding(Rules.OldRuntime, type.Locations[0], type.Name));
            return new Objective(declared) { HasRuntime = false };
        }

        // Without all of its variables, what a body means is not known.
        ReadVariables();
        if (IsSound)
            ReadTerms();
        if (!IsSound)
            return new Objective(declared, _maximizes, Unread: _findings.Count > 0 ? default : _unread.Distinct().ToEquatable());
        ReportUnused();
        return new Objective(declared, _maximizes, _variables.Variables.ToEquatable(), _terms.ToEquatable());
    }

    /// <summary>The first runtime has no constant that gives its version.</summary>
    private bool HasRuntime()
    {
        IAssemblySymbol runtime = type.Mark("ObjectiveAttribute")!.AttributeClass!.ContainingAssembly;
        ISymbol? version = runtime.GetTypeByMetadataName("CsgmDsl.CompilerServices.ObjectiveModel")?.GetMembers("Contract").FirstOrDefault();
        return version is IFieldSymbol { ConstantValue: int and >= RuntimeNames.Contract };
    }

    private void ReadVariables()
    {
        IEnumerable<ISymbol> above = type.SelfAndBases().Skip(1).SelectMany(level => level.GetMembers());
        foreach (ISymbol inherited in above.Where(member => member is not ITypeSymbol && member.Marks().Any()))
            _findings.Add(new Finding(Rules.Inherited, type.Locations[0], type.Name, inherited.Name));
        foreach (ISymbol member in type.GetMembers())
        {
            if (member.Mark("VariableAttribute") is { } mark)
                Attempt(() => _variables.Add(member, mark));
        }

        if (_findings.Count == 0 && _variables.Members.Count == 0)
            _findings.Add(new Finding(Rules.NoVariables, type.Locations[0], type.Name));
    }

    private void ReadTerms()
    {
        var surroundings = new Surroundings(type, bodies, _variables, _maximizes);
        foreach (ISymbol member in type.GetMembers())
        {
            if (member.Marks().FirstOrDefault(mark => TermRole.Of(mark) is not null) is { } mark)
                Attempt(() => _terms.Add(TermReader.Read(member, mark, surroundings)));
        }

        if (IsSound && _terms.Count == 0)
            _findings.Add(new Finding(Rules.NoTerms, type.Locations[0], type.Name));
    }

    private void ReportUnused()
    {
        HashSet<int> used = [.. _terms.SelectMany(term => term.Body.DescendantsAndSelf()).OfType<VariableUse>().Select(use => use.Variable)];
        foreach (ISymbol member in _variables.Members.Where((_, number) => !used.Contains(number)))
            _findings.Add(new Finding(Rules.UnusedVariable, member.Locations[0], member.Name));
    }

    private void Attempt(Action read)
    {
        try
        {
            read();
        }
        catch (RefusalException refusal)
        {
            if (refusal.IsLeftToCompiler)
                _unread.Add(refusal.Finding.Arguments[0]);
            else
                _findings.Add(refusal.Finding);
        }
    }
}
