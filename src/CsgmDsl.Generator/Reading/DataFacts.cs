using System.Globalization;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

/// <summary>Finds out how little of a piece of data needs storing. When in doubt, it varies.</summary>
internal static class DataFacts
{
    public static Facts Of(IOperation operation, Scope scope) => Of(operation, scope, depth: 0);

    /// <summary>The facts that a local or parameter keeps. An object can change behind its name, so it keeps none.</summary>
    public static Facts Kept(IOperation value, ITypeSymbol? type, Scope scope) => type.IsPrimitive() ? Of(value, scope) : Facts.Varying;

    private static Facts Of(IOperation operation, Scope scope, int depth)
    {
        if (operation.ConstantValue is { HasValue: true, Value: double or float or int or long or uint or short or ushort or byte or sbyte } constant)
            return new Facts(Storage.Constant, Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture));
        if (scope.MayMutate || depth > Limits.Depth)
            return Facts.Varying;
        if (scope.Find(operation) is Facts facts)
            return facts;
        switch (operation)
        {
            case IConversionOperation { OperatorMethod: null } widening when widening.Type.IsDouble() && widening.Operand.Type.IsInt():
                return Of(widening.Operand, scope, depth + 1) is { HasCounters: false } whole ? whole : Facts.Varying;
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract, OperatorMethod: null } sum when sum.Type.IsInt():
                return Add(Of(sum.LeftOperand, scope, depth + 1), Of(sum.RightOperand, scope, depth + 1), sum.OperatorKind == BinaryOperatorKind.Subtract);
            default:
                bool invariant = !operation.Declares() && operation.DescendantsAndSelf().All(part => IsInvariant(part, operation, scope));
                return invariant ? Facts.Invariant : Facts.Varying;
        }
    }

    public static Facts Add(Facts left, Facts right, bool subtract = false)
    {
        if (left.Rest == Storage.Row || right.Rest == Storage.Row || (subtract && right.HasCounters) || (left.Row && right.Row))
            return Facts.Varying;

        // A sum that leaves the range of int wraps or throws, so it is left to the reader.
        double constant = subtract ? left.Constant - right.Constant : left.Constant + right.Constant;
        bool known = left.Rest == Storage.Constant && right.Rest == Storage.Constant && Math.Abs(constant) <= int.MaxValue;
        return new Facts(known ? Storage.Constant : Storage.Uniform, known ? constant : 0, left.Row || right.Row, left.Loops.Concat(right.Loops).ToEquatable());
    }

    private static bool IsInvariant(IOperation part, IOperation whole, Scope scope)
    {
        // A local function can capture anything.
        if (part.Target().Member is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
            return false;
        if (part is not (ILocalReferenceOperation or IParameterReferenceOperation) || part.ConstantValue.HasValue)
            return true;
        ISymbol symbol = part.Named()!;
        if (scope.Find(symbol) is { } binding)
            return binding is Facts { Storage: not Storage.Row } or View { Start: null };
        return symbol.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor }
            || whole.Contains(symbol);
    }
}
