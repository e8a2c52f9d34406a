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
        List<IOperation> locals = updates.Live.FindAll(IsOwnNumber);
        if (locals.Count < updates.Live.Count || locals.Count == 0)
            throw Refusal.At(statement, Rules.UnsupportedStatement, Advice.Statement);
        bool repeats = statement is ILoopOperation;
        List<(ISymbol Local, Node Before, string? Atom)> all =
            locals.ConvertAll(local => (local.Named()!, _scope.Find(local) is CarriedBinding ? Nothing : Share(Current(local), local, steps), updates.Reduction(local.Named()!, repeats)));
        var results = all.FindAll(update => update.Atom is not null || !repeats);
        bool hasEffects = _scope.MayMutate || updates.ChangesData;
        if (results.Count > 1 && updates.ChangesData)
            throw Refusal.At(statement, Rules.UnsupportedStatement, "changes data, and also more than one local that depends on a variable. Give each of those locals a statement of its own.");

        foreach ((ISymbol local, Node before, string? atom) in all)
            _scope.Bind(local, before is Conjunction || (atom is null && repeats) ? new CarriedBinding() : new ValueBinding(atom == Catalogue.Sum ? Trees.Number(0) : before));
        foreach (ISymbol changed in updates.Assigned)
            _scope.Untouched.Remove(changed);
        List<Node> values = results.ConvertAll(update =>
        {
            Node Result() => _scope.Find(update.Local) is ValueBinding bound && update.Before is not Conjunction ? bound.Value : throw Refusal.At(statement, Rules.UnsupportedStatement, Advice.Carried);
            Node value = Nested(statement, () => Forked(() => ReadUpdate(statement, update.Atom, Result)));
            if (value.DescendantsAndSelf().Any(node => Math.Abs(Trees.ConstantOf(node) ?? 0) >= double.MaxValue))
                throw Refusal.At(statement, Rules.UnsupportedStatement, "may leave a running maximum or minimum at its infinite start. Filter with Where, or start from a finite value.");
            value = Share(results.Count > 1 ? new Block(default, value, Opener: "") : value, statement, steps, hasEffects);
            return update.Atom == Catalogue.Sum ? Share(Trees.Add(update.Before, value), statement, steps, pinned: false) : value;
        });
        foreach ((ISymbol local, Node value) in results.Zip(values, (update, value) => (update.Local, value)))
            _scope.Bind(local, new ValueBinding(value));
    }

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
            throw Refusal.At(leaving, Rules.UnsupportedStatement, "leaves a loop that uses a variable. Put the limit in the loop's header, or skip turns with continue.");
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
        if (statement is not IForLoopOperation { Condition: { } condition, Syntax: ForStatementSyntax syntax } loop || loop.Counter() is not { Initializer.Value: { } start } counter)
            throw Refusal.At(statement, Rules.UnsupportedStatement, "uses a variable, so it must be a foreach, or a for that declares one counter.");
        IOperation[] header = [start, condition, .. loop.AtLoopBottom];
        HashSet<ISymbol> changed = new Updates(loop.Body, IsData).Assigned;
        foreach (IOperation part in header)
        {
            _advice.RequireData(part, _scope, Rules.VariableBranch);
            if (part.DescendantsAndSelf().Any(use => changed.Contains(use.Named()!) || (use.Written() is { } written && !counter.Symbol.Same(written.Named()))))
                throw Refusal.At(part, Rules.UnsupportedStatement, "is in the header of a loop that uses a variable, so it may change only the counter, and the loop's body may not change it.");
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
        steps.Add(new Verbatim(
            $"for ({Code(syntax.Declaration!)}; {Code(syntax.Condition!)}; {string.Join(", ", syntax.Incrementors.Select(Code))}) {values}.Add({Quotation.Identifier(counter.Symbol.Name)});"));
        return new Sequence(new Quantity($"{values}.Count", Facts.Varying), Quotation.Label(condition.Syntax), (position, _) => new Item(Facts.Varying, $"{values}[{position.Code}]"));
    }
}
