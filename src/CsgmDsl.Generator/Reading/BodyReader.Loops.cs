using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Diagnostics;
using CsgmDsl.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Reading;

// Loops, ifs, switches and blocks that assign to locals. Such a statement is read once for each local, as an expression for what it leaves there.
internal sealed partial class BodyReader
{
    private void ReadUpdates(IOperation statement, List<Step> steps)
    {
        var updates = new Updates(statement, IsData);
        if (updates.Live.Count == 0 || !updates.Live.TrueForAll(IsOwnNumber))
            throw Refusal.At(statement, Rules.UnsupportedStatement, Advice.Statement);
        List<Update> results = Enter(updates, repeats: statement is ILoopOperation, steps);

        // Each result runs the statement again, and none would never run it.
        if (results.Count != 1 && updates.ChangesData)
        {
            throw Refusal.At(statement, Rules.UnsupportedStatement, results.Count == 0 ? Advice.Carried
                : "changes data, and also more than one local that depends on a variable. Give each of those locals a statement of its own.");
        }

        List<Node> values = results.ConvertAll(update =>
        {
            Node value = Nested(statement, () => Forked(() => ReadUpdate(statement, update.Atom, () => ResultOf(statement, updates, update.Local))));
            if (value.DescendantsAndSelf().Any(node => Math.Abs(Trees.ConstantOf(node) ?? 0) >= double.MaxValue))
                throw Refusal.At(statement, Rules.UnsupportedStatement, Advice.Unbounded);
            value = Share(results.Count > 1 ? new Block(default, value, Opener: "") : value, statement, steps, pinned: _scope.MayMutate || updates.ChangesData);
            return update.Atom == Catalogue.Sum ? Share(Trees.Add(update.Before, value), statement, steps, pinned: false) : value;
        });
        for (int k = 0; k < results.Count; k++)
            _scope.Bind(results[k].Local, new ValueBinding(values[k]));
    }

    /// <summary>Binds each local to what it stands for inside a statement, and returns those that have a value after it.</summary>
    /// <remarks>One that is only added to starts from zero, so that what it ends as is the increase.</remarks>
    private List<Update> Enter(Updates updates, bool repeats, List<Step> steps)
    {
        List<Update> results = [];
        foreach (IOperation use in updates.Live)
        {
            string? atom = updates.Reduction(use.Named()!, repeats);
            if (_scope.Find(use) is CarriedBinding || (repeats && atom is null))
            {
                // It has no value now, but each arm of a branch may give it one.
                if (!repeats)
                    results.Add(new Update(use.Named()!, Trees.Number(0), Atom: null));
                _scope.Bind(use.Named()!, new CarriedBinding());
                continue;
            }

            results.Add(new Update(use.Named()!, Share(Current(use), use, steps), atom));
            _scope.Bind(use.Named()!, new ValueBinding(atom == Catalogue.Sum ? Trees.Number(0) : results[results.Count - 1].Before));
        }

        foreach (ISymbol changed in updates.Assigned)
            _scope.Untouched.Remove(changed);
        return results;
    }

    /// <summary>The value of a local at the end of a statement. No other may have come to depend on a variable unforeseen, as through a local function.</summary>
    private Node ResultOf(IOperation statement, Updates updates, ISymbol local) =>
        _scope.Find(local) is ValueBinding bound
        && updates.Assigned.All(other => _scope.Find(other) is null or Facts || updates.Live.Exists(use => other.Same(use.Named())))
            ? bound.Value
            : throw Refusal.At(
                statement, Rules.UnsupportedStatement, "assigns to a local in a way that cannot be followed. Add to it directly, and not through a local function.");

    private Node ReadUpdate(IOperation statement, string? atom, Func<Node> result)
    {
        Node Arm(IOperation? arm) => arm is null ? result() : Forked(() => ReadStatements(arm.Statements(), arm, new Exits(null, result)));
        return statement switch
        {
            ILoopOperation loop => ReadLoop(loop, atom!, new Exits(null, result, loop)),
            IConditionalOperation choice =>
                new Branch(BranchSyntax.Conditional, ReadTest(choice.Condition), EquatableArray.Of(new Arm(Arm(choice.WhenTrue)), new Arm(Arm(choice.WhenFalse)))),
            ISwitchOperation cases => ReadSwitch(cases, new Exits(null, result), result),
            _ => new Block(default, ReadStatements(((IBlockOperation)statement).Operations, statement, new Exits(null, result)), Opener((IBlockOperation)statement)),
        };
    }

    private Node ReadLoop(ILoopOperation loop, string atom, Exits exits)
    {
        if (loop.Body.Descendants().OfType<IBranchOperation>().FirstOrDefault(jump => jump.Target.Same(loop.ExitLabel)) is { } leaving)
        {
            throw Refusal.At(
                leaving, Rules.UnsupportedStatement, "leaves a loop that uses a variable. Put the limit in the loop's header, or skip turns with continue.");
        }

        Node Turn(Item item, List<Step> turn) => Forked(() =>
        {
            IOperation target = loop is IForEachLoopOperation each ? each.LoopControlVariable : loop.Counter()!;
            if (target is IVariableDeclaratorOperation local)
                Declare(local.Symbol, item, loop.Body, turn, isCounter: true);
            else
                Assign(target, item, turn);
            return ReadStatements(loop.Body.Statements(), loop.Body, exits);
        });

        Atom reduction = Catalogue.Vector(atom)!.Value.Reduction;
        if (loop is IForEachLoopOperation { IsAsynchronous: false } all)
            return ReadReduction(loop, all.Collection, reduction, null, Turn);
        List<Step> steps = [];
        Sequence counters = ReadCounters(loop, steps);
        return Trees.After(steps, Reduction(loop, counters, reduction, null, Turn, parameter: null));
    }

    /// <summary>The values that a <c>for</c> gives its counter. Unless it counts up by ones, the reader first runs its header to list them.</summary>
    private Sequence ReadCounters(ILoopOperation statement, List<Step> steps)
    {
        if (statement is not IForLoopOperation { Condition: { } condition, Syntax: ForStatementSyntax syntax } loop
            || loop.Counter() is not { Initializer.Value: { } start } counter)
        {
            throw Refusal.At(statement, Rules.UnsupportedStatement, "uses a variable, so it must be a foreach, or a for that declares one counter.");
        }

        IOperation[] header = [start, condition, .. loop.AtLoopBottom];
        HashSet<ISymbol> changed = new Updates(loop.Body, IsData).Assigned;
        foreach (IOperation part in header)
        {
            _advice.RequireData(part, _scope, Rules.VariableBranch);
            if (part.DescendantsAndSelf().Any(use => changed.Contains(use.Named()!) || (use.Written() is { } written && !counter.Symbol.Same(written.Named()))))
                throw Refusal.At(part, Rules.UnsupportedStatement, Advice.Header);
        }

        bool IsCounter(IOperation? use) => counter.Symbol.Same(use?.Named());
        IOperation? step = loop.AtLoopBottom.Length == 1 ? (loop.AtLoopBottom[0] as IExpressionStatementOperation)?.Operation : null;
        if (step is { Kind: OperationKind.Increment } or ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Add, Value.ConstantValue.Value: 1 }
            && condition is IBinaryOperation { OperatorKind: BinaryOperatorKind.LessThan or BinaryOperatorKind.LessThanOrEqual } test
            && IsCounter(test.LeftOperand) && counter.Symbol.Type.IsInt() && !test.RightOperand.DescendantsAndSelf().Any(IsCounter))
        {
            (Quantity first, Quantity end) = (ReadQuantity(start, steps), ReadQuantity(test.RightOperand, steps));
            string turns = $"{end.Code}{(first.Constant == 0 ? "" : $" - ({first.Code})")}{(test.OperatorKind == BinaryOperatorKind.LessThan ? "" : " + 1")}";
            return Counting(first, Declare($"{Maths}Max(0, {turns})", Facts.OfFunction(first.Facts, end.Facts), steps), Quotation.Label(condition.Syntax));
        }

        string values = Fresh("counters");
        steps.Add(new Verbatim($"var {values} = new global::System.Collections.Generic.List<{Quotation.TypeName(counter.Symbol.Type)}>();"));
        string clauses = $"{Code(syntax.Declaration!)}; {Code(syntax.Condition!)}; {string.Join(", ", syntax.Incrementors.Select(Code))}";
        steps.Add(new Verbatim($"for ({clauses}) {values}.Add({Quotation.Identifier(counter.Symbol.Name)});"));
        return new Sequence(new Quantity($"{values}.Count", Facts.Varying), Quotation.Label(condition.Syntax), (position, _) =>
            new Item(Facts.Varying, $"{values}[{position.Code}]"));
    }

    /// <summary>A local that a statement changes, its value before, and the reduction that it is the running value of, if any.</summary>
    private sealed record Update(ISymbol Local, Node Before, string? Atom);
}
