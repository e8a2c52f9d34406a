using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// The conditions of a constraint.
internal sealed partial class BodyReader
{
    /// <summary>Whether the helper or the lambda being read must return false, so that <c>return false</c> in it rejects nothing.</summary>
    private bool _mustBeFalse;

    private static Conjunction Nothing => new(default);

    private Node ReadCondition(IOperation condition) => ReadCondition(condition, negated: false);

    /// <param name="written">The condition.</param>
    /// <param name="negated">Whether it must be false.</param>
    private Node ReadCondition(IOperation written, bool negated)
    {
        (bool outer, _mustBeFalse) = (_mustBeFalse, negated);
        Node condition = Nested(written, () => ReadResolved(Resolve(written), negated));
        _mustBeFalse = outer;
        return condition;
    }

    private Node ReadResolved(IOperation condition, bool negated)
    {
        (BinaryOperatorKind both, BinaryOperatorKind either) = negated
            ? (BinaryOperatorKind.ConditionalOr, BinaryOperatorKind.ConditionalAnd)
            : (BinaryOperatorKind.ConditionalAnd, BinaryOperatorKind.ConditionalOr);
        return condition switch
        {
            IBinaryOperation { OperatorMethod: null } comparison
                when comparison.LeftOperand.Type.IsDouble() && comparison.RightOperand.Type.IsDouble() =>
                    ReadComparison(comparison, comparison.OperatorKind, comparison.LeftOperand, comparison.RightOperand, negated),
            { ConstantValue.Value: bool value } when value != negated => Nothing,
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Not, OperatorMethod: null } not => ReadCondition(not.Operand, !negated),
            IBinaryOperation { OperatorMethod: null } pair
                when pair.OperatorKind == both || pair.OperatorKind == (negated ? BinaryOperatorKind.Or : BinaryOperatorKind.And) =>
                ReadConjunction(pair, negated),
            IBinaryOperation { OperatorMethod: null } pair when pair.OperatorKind == either && IsData(pair.LeftOperand) =>
                Unless(pair.LeftOperand, pair.RightOperand, negated),
            IBinaryOperation { OperatorMethod: null } pair when pair.OperatorKind == either && IsData(pair.RightOperand) =>
                Unless(pair.RightOperand, pair.LeftOperand, negated),
            IIsPatternOperation test when test.Value.Type.IsDouble() && !IsData(test) => ReadPattern(test.Value, test.Pattern, negated),
            IInvocationOperation call when ReadQuantified(call, negated) is { } all => all,
            _ => Thrown(condition)
                ?? ReadThrough(condition, inner => ReadCondition(inner, negated))
                ?? throw _advice.NotAConstraint(condition, _scope),
        };
    }

    /// <summary>Data that switches a condition off.</summary>
    private Branch Unless(IOperation test, IOperation condition, bool negated)
    {
        string code = ReadTest(test);
        (Arm off, Arm on) = (new Arm(Nothing), new Arm(ReadCondition(condition, negated)));
        return new Branch(BranchSyntax.Conditional, code, negated ? EquatableArray.Of(on, off) : EquatableArray.Of(off, on));
    }

    private Conjunction ReadConjunction(IBinaryOperation last, bool negated)
    {
        var conjuncts = new Stack<IOperation>();
        IOperation condition = last;
        while (condition is IBinaryOperation { OperatorMethod: null } both && both.OperatorKind == last.OperatorKind)
        {
            conjuncts.Push(both.RightOperand);
            condition = both.LeftOperand;
        }

        conjuncts.Push(condition);
        return new Conjunction(conjuncts.Select(conjunct => ReadCondition(conjunct, negated)).ToEquatable());
    }

    /// <summary>Reads <c>All</c>, or an <c>Any</c> that must be false.</summary>
    private Node? ReadQuantified(IInvocationOperation call, bool negated) =>
        call.AsQuery()?.TargetMethod.Name == (negated ? "Any" : "All") && call.Arguments.Length == 2 && !IsData(call)
        ? ReadReduction(call, call.Argument(0), Catalogue.Vector(Catalogue.Sum)!.Value.Reduction, null, (item, steps) =>
            call.Argument(1).IsIdentity() && !negated
                ? ConditionOf(item, call)
                : Invoke(call.Argument(1), [item], steps, result => ReadCondition(result, negated)))
        : null;

    private static Node ConditionOf(Item item, IOperation origin) =>
        item.Binding is ValueBinding { Value: not Shared and var condition }
            ? condition
            : throw Refusal.At(origin, Rules.BadConstraint, Advice.Compare);

    private Node ReadPattern(IOperation value, IPatternOperation pattern, bool negated) => pattern switch
    {
        IRelationalPatternOperation limit => ReadComparison(limit, limit.OperatorKind, value, limit.Value, negated),
        IConstantPatternOperation constant => ReadComparison(constant, BinaryOperatorKind.Equals, value, constant.Value, negated),
        INegatedPatternOperation not => ReadPattern(value, not.Pattern, !negated),
        IBinaryPatternOperation pair when pair.OperatorKind == (negated ? BinaryOperatorKind.Or : BinaryOperatorKind.And) =>
            new Conjunction(EquatableArray.Of(
                ReadPattern(value, pair.LeftPattern, negated), ReadPattern(value, pair.RightPattern, negated))),
        _ => throw _advice.NotAConstraint(pattern, _scope),
    };

    /// <summary>The piece is the lesser side minus the greater.</summary>
    private Condition ReadComparison(IOperation comparison, BinaryOperatorKind written, IOperation left, IOperation right, bool negated)
    {
        (bool isEquality, bool reversed) = (written, negated) switch
        {
            (BinaryOperatorKind.LessThanOrEqual, false) or (BinaryOperatorKind.GreaterThan, true) => (false, false),
            (BinaryOperatorKind.GreaterThanOrEqual, false) or (BinaryOperatorKind.LessThan, true) => (false, true),
            (BinaryOperatorKind.Equals, false) or (BinaryOperatorKind.NotEquals, true) => (true, false),
            _ => throw _advice.NotAConstraint(comparison, _scope),
        };
        Tracing.AddComparison(comparison);
        Addend Side(IOperation side, bool isGreater) => new(
            isEquality || !IsData(side)
                ? ReadValue(side)
                : new Data(ReadDatum(side, "a limit", isGreater ? Requirement.UpperLimit : Requirement.LowerLimit)), isGreater);

        var difference = new Total(EquatableArray.Of(Side(left, reversed), Side(right, !reversed)));
        bool isOff = difference.Children().Any(side => Trees.ConstantOf(side) is double.PositiveInfinity or double.NegativeInfinity);
        return new Condition(reversed ? -1 : 1, isOff ? Trees.Number(-1) : new Piece(isEquality, difference));
    }
}
