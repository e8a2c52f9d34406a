using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>The variables of an objective, and every name by which code can reach them.</summary>
internal sealed class VariableSet(Bodies bodies)
{
    private readonly Dictionary<ISymbol, int> _numbers = new(SymbolEqualityComparer.Default);

    public List<Variable> Variables { get; } = [];

    /// <summary>The member that declares each variable.</summary>
    public List<ISymbol> Members { get; } = [];

    public void Add(ISymbol marked, AttributeData mark)
    {
        ISymbol member = marked is IFieldSymbol { AssociatedSymbol: IPropertySymbol owner } ? owner : marked;
        VariableKind? kind = member.ValueType().AsVariable();
        if (Objection(member, kind) is { } objection)
            throw Refusal.At(member, Rules.BadVariable, objection);
        foreach (ISymbol name in Names(member))
        {
            if (_numbers.TryGetValue(name, out int twin))
            {
                throw Refusal.At(
                    member, Rules.BadVariable, $"it shares its storage with the variable '{Members[twin].Name}'. Mark only one of them.");
            }

            _numbers[name] = Variables.Count;
        }

        Members.Add(member);
        Variables.Add(new Variable(
            Quotation.Identifier(member.Name),
            kind!.Value,
            mark.Argument("Min") as double? ?? double.NegativeInfinity,
            mark.Argument("Max") as double? ?? double.PositiveInfinity,
            kind == VariableKind.Keyed ? Quotation.TypeName(((INamedTypeSymbol)member.ValueType()!).TypeArguments[0]) : null)
        {
            Storage = kind == VariableKind.Scalar && StorageOf(member) is { } storage ? Quotation.Identifier(storage.Name) : null,
        });
    }

    public int? Find(ISymbol? symbol) =>
        symbol is not null && _numbers.TryGetValue(symbol.OriginalDefinition, out int number) ? number : null;

    /// <summary>
    /// The variable of many elements that an operation is: by name, through a local or parameter, or through a property that only returns
    /// it.
    /// </summary>
    public int? WholeOf(IOperation? operation, Scope? scope)
    {
        for (int hops = 0; operation is not null && hops < Limits.Depth; hops++)
        {
            operation = operation.WithoutViews();
            if (scope?.Find(operation) is View alias)
                return alias.Start is null ? alias.Variable : null;
            if (!operation.Type.IsVector() && operation.Type.AsVariable() is null or VariableKind.Scalar)
                return null;
            ISymbol? symbol = operation.Named();
            if (Find(symbol) is { } variable)
                return variable;
            operation = symbol is IPropertySymbol && !symbol.IsVirtualMember() ? bodies.Of(symbol)?.Expression : null;
        }

        return null;
    }

    /// <summary>Whether an operation is a variable of many elements, or a slice or a row of one.</summary>
    /// <param name="operation">The operation.</param>
    /// <param name="scope">Its locals.</param>
    /// <param name="bounds">Receives the indices and ranges that pick the slice or the row.</param>
    public bool IsView(IOperation? operation, Scope? scope, List<IOperation>? bounds = null)
    {
        while (operation is not null)
        {
            operation = operation.WithoutViews();
            if (scope?.Find(operation) is View || WholeOf(operation, scope) is not null)
                return true;
            if (operation.Narrowing() is not var (outer, arguments)
                || (!outer.Type.IsVector() && arguments.Any(index => index.Type.Is("System", "Range"))))
            {
                return false;
            }

            bounds?.AddRange(arguments);
            operation = outer;
        }

        return false;
    }

    private static string? Objection(ISymbol member, VariableKind? kind) => member switch
    {
        _ when kind is null => "its type must be double, double[], double[,], double[][] or Dictionary<TKey, double>.",
        { IsStatic: true } => "it is static, so instances would share it. Make it an instance member.",
        IPropertySymbol { IsIndexer: true }
            or IPropertySymbol { ExplicitInterfaceImplementations.Length: > 0 }
            or IPropertySymbol { GetMethod: null } =>
                "it cannot be read by name. Use a field or a property with a getter.",
        _ when member.IsVirtualMember() && !member.IsSealed && !member.ContainingType.IsSealed =>
            "it is virtual, so an override could change its meaning. Remove virtual, or seal the class.",
        IFieldSymbol { IsReadOnly: true } when kind == VariableKind.Scalar => "Solve must write it, but it is readonly. Remove readonly.",
        IPropertySymbol { SetMethod: null or { IsInitOnly: true } } when kind == VariableKind.Scalar =>
            "Solve must write it. Give it a set accessor, which may be private.",
        _ => null,
    };

    /// <summary>A field that the user's setter writes, or the member itself if it has no such setter.</summary>
    private ISymbol? StorageOf(ISymbol member)
    {
        if (member is not IPropertySymbol property)
            return member;
        if (bodies.Of(member) is { } getter)
            return getter.Expression!.Named() is IFieldSymbol { IsReadOnly: false, IsImplicitlyDeclared: false } field ? field : null;
        bool isAuto = member.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => member.Same(field.AssociatedSymbol));
        return isAuto && bodies.Of(property.SetMethod) is null ? member : null;
    }

    /// <summary>The member, the field behind it, and the members that it overrides.</summary>
    private IEnumerable<ISymbol> Names(ISymbol member)
    {
        yield return member;
        for (var above = (member as IPropertySymbol)?.OverriddenProperty; above is not null; above = above.OverriddenProperty)
            yield return above.OriginalDefinition;
        if (bodies.Of(member) is not { } getter)
            yield break;
        if (getter.Expression is not (IFieldReferenceOperation or IParameterReferenceOperation)
            || getter.Expression.Named() is not { } storage)
        {
            throw Refusal.At(
                member,
                Rules.BadVariable,
                "its getter computes a value, so its storage is not known. Use an auto-property, or return a field.");
        }

        yield return storage.OriginalDefinition;
    }
}
