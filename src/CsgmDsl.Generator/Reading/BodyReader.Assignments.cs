using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Locals. One that depends on a variable has no place in the reader: each assignment binds its name to a new value.
internal sealed partial class BodyReader
{
    /// <summary>The locals that hold a lambda and are never assigned again.</summary>
    private readonly Dictionary<ISymbol, IOperation> _lambdas = new(SymbolEqualityComparer.Default);

    private void ReadLocals(IVariableDeclarationGroupOperation locals, List<Step> steps)
    {
        var syntax = (LocalDeclarationStatementSyntax)locals.Syntax;
        string type = string.Concat(syntax.Modifiers.Select(modifier => modifier.Text + " ")) + Code(syntax.Declaration.Type);
        foreach (IVariableDeclaratorOperation local in locals.Declarations.SelectMany(declaration => declaration.Declarators))
        {
            IOperation? value = local.GetVariableInitializer()?.Value;
            if (value?.WithoutUpcasts().FunctionOf() is not null && !_scope.Body.Reassigns(local.Symbol))
                _lambdas[local.Symbol] = value;
            Binding binding = value is null ? Facts.Varying : ReadBinding(value, local.Symbol.Type, steps)
                ?? ReadTuple(value, steps)?.Binding ?? Defer(local.Symbol, value);
            _scope.Bind(local.Symbol, binding);
            if (binding is TupleBinding)
                Rename(locals.Parent!);
            bool isNumber = local.Symbol.Type.IsDouble();
            if (isNumber && !_scope.MayMutate && (value is null || binding is Facts { Storage: Storage.Constant }))
                _scope.Untouched[local.Symbol] = ((Facts)binding).Constant;

            // The reader keeps a vector's other name, for data that asks its length.
            if (binding is Facts or View or DeferredBinding { IsInReader: true })
                steps.Add(new Verbatim($"{type} {Code(local.Syntax)}{(isNumber && value is null ? " = 0" : "")};"));
        }
    }

    /// <summary>Code can be read where it is used, and not where it stands, if nothing that it mentions changes in between.</summary>
    private DeferredBinding Defer(ILocalSymbol local, IOperation value)
    {
        bool canWait = local.Type.SpecialType == SpecialType.System_Boolean || local.Type.TypeKind == TypeKind.Delegate || local.Type.IsSpan()
            || local.Type.ElementOf(SpecialType.System_Collections_Generic_IEnumerable_T) is not null;
        if (!canWait)
            throw _advice.Unsupported(value, _scope, "What depends on a variable must be a double, a condition, a vector, a query or a tuple");
        bool changes = _scope.MayMutate || value.Declares()
            || value.Descendants().Any(use =>
                use.Named() is ILocalSymbol or IParameterSymbol && _scope.Body.Reassigns(use.Named()!) && !IsCounter(use) && !value.Contains(use.Named()!));
        if (changes)
            throw Refusal.At(value, Rules.UnsupportedStatement, "is kept in a local, but what it uses may change before it is read. Write it where it is used.");
        bool isMeasured = _scope.Body.Block.Descendants()
            .Any(use => use.NameUsed() is "Length" or "Count" && use.Descendants().Any(part => local.Same(part.Named())));
        return new(value, isMeasured && value.Descendants().All(use => _scope.Find(use) is null or Facts or View or DeferredBinding { IsInReader: true }));

        bool IsCounter(IOperation use) => _scope.Find(use) is Facts { Loops.Count: > 0 };
    }

    /// <summary>Reads an assignment to doubles of this function. Returns false for any other expression.</summary>
    private bool ReadAssignment(IOperation expression, List<Step> steps)
    {
        if (expression is IDeconstructionAssignmentOperation deconstruction)
        {
            Assign(deconstruction.Target, ReadTuple(deconstruction.Value, steps)
                ?? throw _advice.Unsupported(deconstruction.Value, _scope, "Write the tuple as (a, b)"), steps);
            return true;
        }

        if (expression.Written() is not { } target || !IsOwnNumber(target))
            return false;
        Node? value = expression switch
        {
            ISimpleAssignmentOperation { IsRef: false } simple => ReadValue(simple.Value),
            IIncrementOrDecrementOperation step => Trees.Add(Current(target), Trees.Number(1), subtract: step.Kind == OperationKind.Decrement),
            ICompoundAssignmentOperation { OperatorMethod: null } compound => ReadCompound(compound),
            _ => null,
        };
        if (value is not null)
            _scope.Bind(target.Named()!, new ValueBinding(Share(value, expression, steps)));
        return value is not null;
    }

    private Node? ReadCompound(ICompoundAssignmentOperation compound)
    {
        bool divides = compound.OperatorKind == BinaryOperatorKind.Divide;
        if (compound.OperatorKind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract)
            return Trees.Add(Current(compound.Target), ReadValue(compound.Value), subtract: compound.OperatorKind == BinaryOperatorKind.Subtract);
        return divides || compound.OperatorKind == BinaryOperatorKind.Multiply ? ReadProduct(compound, [(compound.Target, false), (compound.Value, divides)]) : null;
    }

    private bool IsOwnNumber(IOperation target) => target.Type.IsDouble()
        && target.Named() is ILocalSymbol { RefKind: RefKind.None } or IParameterSymbol { RefKind: RefKind.None }
        && target.Named()!.ContainingSymbol.Same(_scope.Function);

    /// <summary>The value that a local has now.</summary>
    private Node Current(IOperation local) =>
        IsData(local) && _scope.Untouched.TryGetValue(local.Named()!, out double constant) ? Trees.Number(constant) : ReadValue(local);

    /// <summary>Gives a value to a local, or its components to several, that may be declared here.</summary>
    private void Assign(IOperation target, Item item, List<Step> steps)
    {
        target = target is IDeclarationExpressionOperation declaration ? declaration.Expression : target;
        if (target is IDiscardOperation)
            return;
        if (target is ITupleOperation several && item.Binding is TupleBinding tuple)
        {
            foreach ((IOperation element, Item component) in several.Elements.Zip(tuple.Components, (element, component) => (element, component)))
                Assign(element, component, steps);
        }
        else if (target is ITupleOperation && item.Binding is Facts)
        {
            SyntaxNode written = target.Parent is IDeclarationExpressionOperation outer && target.Syntax is VariableDesignationSyntax ? outer.Syntax : target.Syntax;
            steps.Add(new Verbatim($"{(written is VariableDesignationSyntax ? "var " : "")}{Code(written)} = {item.Code};"));
        }
        else if (target is ILocalReferenceOperation { IsDeclaration: true } declared)
        {
            Declare(declared.Local, item, target, steps);
        }
        else
        {
            _scope.Bind(
                IsOwnNumber(target) ? target.Named()! : throw Refusal.At(target, Rules.UnsupportedStatement, Advice.Statement),
                new ValueBinding(Share(ValueOf(item, target), target, steps)));
        }
    }

    /// <summary>Declares a local of a deconstruction or of a loop.</summary>
    private void Declare(ILocalSymbol local, Item item, IOperation origin, List<Step> steps, bool isCounter = false)
    {
        item = Settled(item, origin, steps);
        if (item.Binding is ValueBinding && !local.Type.IsDouble())
            throw Refusal.At(origin, Rules.VariableCast, local.Type.ToDisplayString());
        _scope.Bind(local, item.Binding is Facts && !local.Type.IsInt() && !local.Type.IsDouble() ? Facts.Varying : item.Binding, isCounter: isCounter);
        if (item.Binding is TupleBinding)
            Rename(origin.Parent!);
        string type = Quotation.TypeName(local.Type);
        if (item.Code is not null)
            steps.Add(new Verbatim($"var {Quotation.Identifier(local.Name)} = {(local.Type.DescendsFromAnonymous() ? "" : $"({type})")}{item.Code};"));
    }
}
