using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Locals, returns, and the choices that data makes.
internal sealed partial class BodyReader
{
    /// <summary>Sees through a branch or a helper to what it returns. Returns null for any other operation.</summary>
    private Node? ReadThrough(IOperation operation, Goal goal) => operation switch
    {
        IConditionalOperation { WhenFalse: { } otherwise } choice =>
            new Branch(BranchSyntax.Conditional, ReadTest(choice.Condition), EquatableArray.Of(new Arm(goal(choice.WhenTrue)), new Arm(goal(otherwise)))),
        ISwitchExpressionOperation { Arms.Length: > 0 } choice =>
            new Branch(BranchSyntax.Switch, ReadTest(choice.Value), choice.Arms.Select(arm => ReadArm(arm, goal)).ToEquatable()),

        // The arms of a branch that has no type of its own have already been converted.
        IConversionOperation { OperatorMethod: null, Operand: IConditionalOperation or ISwitchExpressionOperation } typed
            when typed.Type.Same(typed.Operand.Type) => ReadThrough(typed.Operand, goal),
        _ => ReadHelper(operation, goal),
    };

    private string ReadTest(IOperation test)
    {
        _advice.RequireData(test, _scope, Rules.VariableBranch);
        return Quote(test).Code;
    }

    private Arm ReadArm(ISwitchExpressionArmOperation arm, Goal goal)
    {
        PatternSyntax pattern = ((SwitchExpressionArmSyntax)arm.Syntax).Pattern;
        string guard = arm.Guard is null ? "" : $" when {ReadTest(arm.Guard)}";
        return new Arm(goal(arm.Value), (pattern is DiscardPatternSyntax ? "var _" : Quotation.Code(pattern)) + guard);
    }

    /// <summary>A throw expression: the reader throws, so the value is never used.</summary>
    private Block? Thrown(IOperation operation)
    {
        if ((operation is IConversionOperation conversion ? conversion.Operand : operation) is not IThrowOperation thrown)
            return null;
        _advice.RequireData(thrown, _scope, Rules.UnsupportedStatement, Advice.Statement);
        return new Block(EquatableArray.Of<Step>(new Verbatim(Quotation.Code(thrown.Syntax).TrimEnd(';') + ";")), new Data(Datum.Of(0)));
    }

    /// <summary>Reads statements that must end by returning or throwing.</summary>
    private Node ReadStatements(IReadOnlyList<IOperation> statements, IOperation owner, Goal goal)
    {
        List<Step> steps = [];
        for (int k = 0; k < statements.Count; k++)
        {
            // The compiler puts a block of its own around an else-if that declares a local.
            IOperation statement =
                statements[k] is IBlockOperation { Syntax: IfStatementSyntax, Operations.Length: 1 } scope ? scope.Operations[0] : statements[k];
            if (statement is IThrowOperation || statement.OutsideFunctions().Any(part => part is IReturnOperation))
                return After(steps, ReadEnding(statement, [.. statements.Skip(k + 1)], steps, goal));
            if (statement is IVariableDeclarationGroupOperation { Syntax: LocalDeclarationStatementSyntax } locals)
                ReadLocals(locals, steps);
            else
                steps.Add(ReadVerbatim(statement));
        }

        throw Refusal.At(owner, Rules.UnsupportedStatement, "returns on some paths only. Make each branch of an if, and each nested block, end by returning.");
    }

    private Node ReadEnding(IOperation statement, List<IOperation> rest, List<Step> steps, Goal goal)
    {
        if (statement is IConditionalOperation choice)
        {
            string test = ReadTest(choice.Condition);
            IReadOnlyList<IOperation> taken =
                choice.WhenTrue is IBlockOperation { Syntax.Parent: not CheckedStatementSyntax } block ? block.Operations : new[] { choice.WhenTrue };
            List<IOperation> otherwise = choice.WhenFalse is null ? rest : [choice.WhenFalse, .. rest];
            return Nested(statement, () => new Branch(
                BranchSyntax.EarlyReturn,
                test,
                EquatableArray.Of(new Arm(ReadStatements(taken, choice.WhenTrue, goal)), new Arm(ReadStatements(otherwise, statement, goal)))));
        }

        // Only local functions matter after the end. The reader declares them just before it.
        Node ending = statement switch
        {
            IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } result } => goal(result),
            IThrowOperation => Thrown(statement)!,
            IBlockOperation block => Nested(block, () => new Block(default, ReadStatements(block.Operations, block, goal), Opener(block))),
            _ => throw Refusal.At(
                statement, Rules.UnsupportedStatement, "returns from inside a statement other than if. Use ?:, a switch expression, Sum or Max."),
        };
        steps.AddRange(rest.OfType<ILocalFunctionOperation>().Select(ReadVerbatim));
        return ending;
    }

    private static string Opener(IBlockOperation block) =>
        (block.Syntax as CheckedStatementSyntax ?? block.Syntax.Parent as CheckedStatementSyntax)?.Keyword.Text ?? "";

    private Verbatim ReadVerbatim(IOperation statement)
    {
        if (statement.OutsideFunctions().FirstOrDefault(part => part is ILabeledOperation) is { } label)
            throw Refusal.At(label, Rules.UnsupportedStatement, "has a label, and goto is not supported. Use if and return.");
        if (statement is IConditionalOperation choice)
            _advice.RequireData(choice.Condition, _scope, Rules.VariableBranch);
        string reason = statement is ILocalFunctionOperation
            ? "is a local function that uses a variable. Make it a method of the class, which is inlined."
            : Advice.Statement;
        _advice.RequireData(statement, _scope, Rules.UnsupportedStatement, reason);
        return new Verbatim(Quotation.Code(statement.Syntax.Parent as CheckedStatementSyntax ?? statement.Syntax));
    }

    private void ReadLocals(IVariableDeclarationGroupOperation locals, List<Step> steps)
    {
        var syntax = (LocalDeclarationStatementSyntax)locals.Syntax;
        string type = string.Concat(syntax.Modifiers.Select(modifier => modifier.Text + " ")) + Quotation.Code(syntax.Declaration.Type);
        foreach (IVariableDeclaratorOperation local in locals.Declarations.SelectMany(declaration => declaration.Declarators))
        {
            Binding binding = local.GetVariableInitializer() is { } initializer ? ReadBinding(initializer.Value, local.Symbol.Type, steps) : Facts.Varying;
            _scope.Bind(local.Symbol, binding);

            // The reader keeps a vector's other name, for data that asks its length.
            if (binding is Facts or VectorBinding)
                steps.Add(new Verbatim($"{type} {Quotation.Code(local.Syntax)};"));
        }
    }
}
