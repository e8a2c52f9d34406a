using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace CsgmDsl.Generator.Reading;

// Statements, returns, and the choices that data makes.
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
        return new Arm(goal(arm.Value), (pattern is DiscardPatternSyntax ? "var _" : Code(pattern)) + guard);
    }

    /// <summary>A throw expression: the reader throws, so the value is never used.</summary>
    private Block? Thrown(IOperation operation)
    {
        if ((operation is IConversionOperation conversion ? conversion.Operand : operation) is not IThrowOperation thrown)
            return null;
        _advice.RequireData(thrown, _scope, Rules.UnsupportedStatement, Advice.Statement);
        return new Block(EquatableArray.Of<Step>(new Verbatim(Code(thrown.Syntax).TrimEnd(';') + ";")), new Data(Datum.Of(0)));
    }

    /// <summary>Reads statements as the value that they lead to.</summary>
    private Node ReadStatements(IReadOnlyList<IOperation> statements, IOperation owner, Exits exits)
    {
        List<Step> steps = [];
        for (int k = 0; k < statements.Count; k++)
        {
            // The compiler puts a block of its own around an else-if that declares a local.
            IOperation statement =
                statements[k] is IBlockOperation { Syntax: IfStatementSyntax, Operations.Length: 1 } scope ? scope.Operations[0] : statements[k];
            if (statement is IThrowOperation || statement.OutsideFunctions().Any(exits.IsExit))
                return Trees.After(steps, ReadEnding(statement, [.. statements.Skip(k + 1)], steps, exits));
            ReadStatement(statement, steps);
        }

        return exits.End is not null && exits.MayFinish
            ? Trees.After(steps, exits.End())
            : throw Refusal.At(owner, Rules.UnsupportedStatement,
                "leaves on some paths only. Make each branch of an if, and each nested block, end by returning or with continue.");
    }

    private Node ReadEnding(IOperation statement, List<IOperation> rest, List<Step> steps, Exits exits)
    {
        Exits inner = rest.Count == 0 ? exits : exits with { MayFinish = false };
        if (ReadRejection(statement) is { } condition)
            return Nested(statement, () => new Conjunction(EquatableArray.Of(condition, ReadStatements(rest, statement, exits))));
        if (statement is IConditionalOperation choice)
        {
            string test = ReadTest(choice.Condition);
            List<IOperation> otherwise = choice.WhenFalse is null ? rest : [choice.WhenFalse, .. rest];
            return Nested(statement, () => new Branch(
                exits.Loop is null ? BranchSyntax.EarlyReturn : BranchSyntax.Conditional,
                test,
                EquatableArray.Of(
                    new Arm(Forked(() => ReadStatements(choice.WhenTrue.Statements(), choice.WhenTrue, inner))),
                    new Arm(Forked(() => ReadStatements(otherwise, statement, exits))))));
        }

        if (statement is ISwitchOperation cases && exits.Loop is null)
            return Nested(statement, () => ReadSwitch(cases, inner, () => ReadStatements(rest, statement, exits)));

        // Only local functions matter after the end. The reader declares them just before it.
        foreach (IOperation function in rest.OfType<ILocalFunctionOperation>())
            ReadStatement(function, steps);
        return statement switch
        {
            IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } result } when exits.Return is not null => exits.Return(result),
            IBranchOperation => exits.End!(),
            IThrowOperation => Thrown(statement)!,
            IBlockOperation block => Nested(block, () => new Block(default, ReadStatements(block.Operations, block, inner), Opener(block))),
            _ => throw Refusal.At(statement, Rules.UnsupportedStatement,
                "returns from inside a statement other than if or switch. In a loop, add to a local and return that afterwards."),
        };
    }

    /// <summary>Each label is an arm of its own.</summary>
    /// <param name="choice">The statement.</param>
    /// <param name="exits">The ways out of a section, whose end is its last <c>break</c>.</param>
    /// <param name="otherwise">Reads what follows if no label matches.</param>
    private Branch ReadSwitch(ISwitchOperation choice, Exits exits, Func<Node> otherwise)
    {
        string subject = ReadTest(choice.Value);
        List<Arm> arms = [];
        foreach (ISwitchCaseOperation section in choice.Cases)
        {
            List<IOperation> statements = [.. section.Body.Length == 1 ? section.Body[0].Statements() : section.Body];
            if (statements.LastOrDefault() is IBranchOperation last && last.Target.Same(choice.ExitLabel))
                statements.RemoveAt(statements.Count - 1);
            IEnumerable<IBranchOperation> jumps = statements.SelectMany(inner => inner.DescendantsAndSelf()).OfType<IBranchOperation>();
            if (jumps.FirstOrDefault(jump => jump.BranchKind == BranchKind.GoTo || jump.Target.Same(choice.ExitLabel)) is { } early)
                throw Refusal.At(early, Rules.UnsupportedStatement, "leaves a section of a switch before its end. Use if and else.");
            foreach (ICaseClauseOperation label in section.Clauses)
            {
                string pattern = label.Syntax switch
                {
                    CaseSwitchLabelSyntax constant => Code(constant.Value),
                    CasePatternSwitchLabelSyntax test =>
                        Code(test.Pattern) + (label is IPatternCaseClauseOperation { Guard: { } guard } ? $" when {ReadTest(guard)}" : ""),
                    _ => Arm.Default,
                };
                arms.Add(new Arm(Forked(() => ReadStatements(statements, section, exits)), pattern));
            }
        }

        if (!arms.Exists(arm => arm.Pattern == Arm.Default))
            arms.Add(new Arm(Forked(otherwise), Arm.Default));
        return new Branch(BranchSyntax.Switch, subject, arms.ToEquatable());
    }

    /// <summary>Reads <c>if (broken) return false;</c>, or a loop of those, as the condition that it enforces. Returns null for any other statement.</summary>
    private Node? ReadRejection(IOperation statement)
    {
        List<IOperation> returns = [.. statement.OutsideFunctions().Where(part => part is IReturnOperation)];
        if (returns.Count == 0 || !returns.TrueForAll(exit => exit is IReturnOperation { ReturnedValue.ConstantValue.Value: false })
            || _mustBeFalse || IsData(statement))
        {
            return null;
        }

        if (statement is IConditionalOperation { WhenFalse: null } test && test.WhenTrue.Statements() is { Count: 1 } only && only[0] is IReturnOperation)
            return ReadCondition(test.Condition, negated: true);
        if (statement is not ILoopOperation loop)
            return null;
        var updates = new Updates(loop, IsData);
        return updates.Assigned.Count > 0
            ? throw Refusal.At(
                loop, Rules.UnsupportedStatement, "tests conditions, so it may not also assign to a local from outside it. Give each job a loop of its own.")
            : ReadLoop(loop, Catalogue.Sum, new Exits(null, () => Nothing, loop));
    }

    private static string Opener(IBlockOperation block) =>
        (block.Syntax as CheckedStatementSyntax ?? block.Syntax.Parent as CheckedStatementSyntax)?.Keyword.Text ?? "";

    /// <summary>Reads a statement that carries on to the next.</summary>
    private void ReadStatement(IOperation statement, List<Step> steps)
    {
        if (statement.OutsideFunctions().FirstOrDefault(part => part is ILabeledOperation) is { } label)
            throw Refusal.At(label, Rules.UnsupportedStatement, "has a label, and goto is not supported. Use if and return.");
        if (statement is IVariableDeclarationGroupOperation { Syntax: LocalDeclarationStatementSyntax } locals)
        {
            ForgetConstants(statement);
            ReadLocals(locals, steps);
            return;
        }

        if (((statement as IConditionalOperation)?.Condition ?? (statement as ISwitchOperation)?.Value) is { } test)
            _advice.RequireData(test, _scope, Rules.VariableBranch);
        if (IsData(statement))
        {
            ForgetConstants(statement);
            steps.Add(new Verbatim(Code(statement.Syntax.Parent as CheckedStatementSyntax ?? statement.Syntax)));
        }
        else if (statement is ILoopOperation or IConditionalOperation or ISwitchOperation or IBlockOperation)
        {
            ReadUpdates(statement, steps);
        }
        else if (statement is not ILocalFunctionOperation && !(statement is IExpressionStatementOperation expression && ReadAssignment(expression.Operation, steps)))
        {
            // A local function that uses a variable is inlined where it is called.
            _advice.RequireData(statement, _scope, Rules.UnsupportedStatement, Advice.Statement);
        }
    }

    private void ForgetConstants(IOperation statement)
    {
        foreach (IOperation target in statement.Descendants().Where(Operations.Writes).SelectMany(write => write.Written()!.Leaves()))
            _scope.Untouched.Remove(target.Named() ?? member);
    }

    /// <summary>The ways out of a list of statements.</summary>
    /// <param name="Return">Reads what is returned, or is null where a return is not allowed.</param>
    /// <param name="End">Gives the value at their end, or is null where they must return.</param>
    /// <param name="Loop">The loop whose <c>continue</c> also leads to that end.</param>
    private sealed record Exits(Goal? Return, Func<Node>? End = null, ILoopOperation? Loop = null)
    {
        /// <summary>False for statements that have others after them, which running off their end would skip.</summary>
        public bool MayFinish { get; init; } = true;

        public bool IsExit(IOperation operation) => operation is IReturnOperation || (operation is IBranchOperation jump && jump.Target.Same(Loop?.ContinueLabel));
    }
}
