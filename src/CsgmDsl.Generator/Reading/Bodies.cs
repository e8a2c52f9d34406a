using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>The code of a method, a getter, a local function or a lambda.</summary>
/// <param name="Method">The method, or the implementing half of a partial one.</param>
/// <param name="Block">Its statements. An expression body is one return statement.</param>
internal sealed record Body(IMethodSymbol Method, IBlockOperation Block)
{
    private HashSet<ISymbol>? _reassigned;
    private bool _mayMutate;
    private bool _checked;

    /// <summary>What it returns, if it does nothing else.</summary>
    public IOperation? Expression =>
        Block.Operations.Length == 1 && Block.Operations[0] is IReturnOperation result ? result.ReturnedValue : null;

    /// <summary>
    /// Whether the same words might give different values at different places in it, other than by naming a local that is assigned again.
    /// </summary>
    public bool MayMutate => Reassigned is not null && _mayMutate;

    public bool ChangesAnything => MayMutate || Reassigned.Count > 0;

    private HashSet<ISymbol> Reassigned => _reassigned ??= FindChanges();

    public bool Reassigns(ISymbol local) => Reassigned.Contains(local);

    /// <summary>Refuses code that has errors, or that would not compile in another file.</summary>
    public void RequireRepeatable(Unresolved unresolved)
    {
        if (_checked)
            return;
        const string Confined =
            "uses a file-local type or a pointer, which generated code cannot. Move it into a member that returns plain data.";
        if (Block.Syntax.GetDiagnostics().Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error))
            throw unresolved.Refuse(this);
        foreach (IOperation operation in Block.Descendants())
        {
            if (operation is IInvalidOperation or IArgumentOperation { Parameter: null } || operation.Type is { TypeKind: TypeKind.Error })
                throw unresolved.Refuse(this);
            if (IsConfined(operation.Type) || IsConfined(operation.Target().Member?.ContainingType))
                throw Refusal.At(operation, Rules.Unreadable, Confined);
        }

        _checked = true;
    }

    /// <summary>Whether it is a plain number, or the like, that belongs to the very function that writes it.</summary>
    private static bool IsOwnValue(IOperation target)
    {
        IOperation? function = target;
        while (function is not (null or IAnonymousFunctionOperation or ILocalFunctionOperation))
            function = function.Parent;
        return target.Type.IsPrimitive()
            && target.Named() is ILocalSymbol { RefKind: RefKind.None }
                or IParameterSymbol { RefKind: RefKind.None, ContainingSymbol: IMethodSymbol { MethodKind: not MethodKind.Constructor } }
            && function?.Contains(target.Named()!) != false;
    }

    private HashSet<ISymbol> FindChanges()
    {
        List<IOperation> targets = [.. Block.Descendants().Where(Operations.Writes).SelectMany(write => write.Written()!.Leaves())];
        _mayMutate = !targets.TrueForAll(IsOwnValue)
            || Block.Descendants()
                .Any(operation =>
                    operation is IExpressionStatementOperation { Operation: not (IAssignmentOperation or IIncrementOrDecrementOperation) });
        return new(targets.Select(target => target.Named()).OfType<ISymbol>(), SymbolEqualityComparer.Default);
    }

    private static bool IsConfined(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Pointer or TypeKind.FunctionPointer } or INamedTypeSymbol { IsFileLocal: true }
        || (type?.ContainingType is { } outer && IsConfined(outer));
}

/// <summary>Finds the bodies of members, in whichever file they are.</summary>
internal sealed class Bodies(Compilation compilation, CancellationToken cancellationToken)
{
    /// <summary>Levels of syntax past which the compiler's own recursion is not safe to call.</summary>
    private const int SyntaxDepth = 5 * Limits.Depth;

    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];
    private readonly Dictionary<SyntaxNode, SourceContext> _contexts = [];
    private readonly Dictionary<ISymbol, Body?> _bodies = new(SymbolEqualityComparer.Default);

    public Compilation Compilation => compilation;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The body of a method or of a property's getter, or null if this compilation has none.</summary>
    public Body? Of(ISymbol? member)
    {
        if ((member is IPropertySymbol property ? property.GetMethod : member as IMethodSymbol)?.OriginalDefinition is not { } method)
            return null;
        if (!_bodies.TryGetValue(method, out Body? body))
            _bodies[method] = body = Load(method.PartialImplementationPart ?? method);
        return body;
    }

    public SourceContext ContextOf(Body body)
    {
        SyntaxNode declaration = body.Block.Syntax.FirstAncestorOrSelf<TypeDeclarationSyntax>() ?? body.Block.Syntax;
        return _contexts.TryGetValue(declaration, out SourceContext? context)
            ? context
            : _contexts[declaration] = Quotation.Context(declaration);
    }

    public SemanticModel ModelOf(SyntaxTree tree) =>
        _models.TryGetValue(tree, out SemanticModel? model) ? model : _models[tree] = compilation.GetSemanticModel(tree);

    /// <summary>The declarations of a symbol that are in this compilation. In an editor, those of other projects have syntax too.</summary>
    public IEnumerable<SyntaxNode> Declarations(ISymbol symbol) => symbol.DeclaringSyntaxReferences
        .Where(reference => compilation.ContainsSyntaxTree(reference.SyntaxTree))
        .Select(reference => reference.GetSyntax(cancellationToken));

    /// <summary>A parameter as generated code declares it, with the code of its argument.</summary>
    public Argument Repeat(IParameterSymbol parameter, string? code)
    {
        // The default of a partial method is on its other half.
        var method = (IMethodSymbol)parameter.ContainingSymbol;
        ParameterSyntax? syntax =
            Declarations((method.PartialDefinitionPart ?? method).Parameters[parameter.Ordinal]).OfType<ParameterSyntax>().FirstOrDefault();
        string name = Quotation.Identifier(parameter.Name);
        string scoped = syntax?.Modifiers.Any(SyntaxKind.ScopedKeyword) == true && parameter.RefKind == RefKind.None ? "scoped " : "";
        string fallback = syntax?.Default is null ? "" : " " + Quotation.Code(syntax.Default);
        return new Argument($"{scoped}{Quotation.TypeName(parameter.Type)} {name}{fallback}", name, code);
    }

    /// <summary>The left operands of a chain such as a + b + c do not count: the compiler loops over them.</summary>
    private static bool IsTooDeep(SyntaxNode root)
    {
        var pending = new Stack<(SyntaxNode Node, int Depth)>([(root, 0)]);
        while (pending.Count > 0)
        {
            (SyntaxNode node, int depth) = pending.Pop();
            if (depth > SyntaxDepth)
                return true;
            foreach (SyntaxNode child in node.ChildNodes())
                pending.Push((child, node is BinaryExpressionSyntax chain && chain.Left == child ? depth : depth + 1));
        }

        return false;
    }

    private Body? Load(IMethodSymbol method)
    {
        SyntaxNode? syntax = Declarations(method).FirstOrDefault() switch
        {
            BaseMethodDeclarationSyntax declaration => (SyntaxNode?)declaration.Body ?? declaration.ExpressionBody,
            AccessorDeclarationSyntax accessor => (SyntaxNode?)accessor.Body ?? accessor.ExpressionBody,
            ArrowExpressionClauseSyntax arrow => arrow,
            LocalFunctionStatementSyntax local => local,
            _ => null,
        };
        if (syntax is null)
            return null;
        if (IsTooDeep(syntax))
            throw Refusal.At(method.AssociatedSymbol ?? method, Rules.TooLarge, Limits.TooDeep);
        IOperation? code = ModelOf(syntax.SyntaxTree).GetOperation(syntax, cancellationToken);
        return ((code as ILocalFunctionOperation)?.Body ?? code) is IBlockOperation block ? new Body(method, block) : null;
    }
}
