using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Emitting;

// Loops, branches, blocks and helpers, which keep the form that the user gave them.
internal sealed partial class ReaderEmitter
{
    private void Write(CountedLoop loop)
    {
        string count = $"__n{loop.Depth}";
        _code.Open("").Line($"int {count} = {Count(loop.Count, Catalogue.Of(loop).NeedsOperand ? ", 1" : "")};");
        WriteParameter(loop, count);

        // Set aside, a loop of conditions is run to count them.
        WriteTurns(loop.Depth, first: null, loop.Body, _isAside ? Conjuncts.Places(loop.Body) : 0);
        _code.Close();
    }

    private void Write(Turns turns)
    {
        (string count, string mark) = ($"__n{turns.Depth}", $"__mark{turns.Depth}");
        _code.Open("").Line($"int {count} = {turns.Count.Source.Code}, {mark} = __w.BeginLoop({count}, {Label(turns.Count.Source)});");
        string release = $"__w.Release({mark});";
        WriteTurns(turns.Depth, turns.NamesRows ? $"{release} __w.NameRow({ReaderCounter(turns.Depth)});" : release, turns.Body, turns.Conditions);
        _code.Line(turns.NamesRows ? $"{release} __w.NameRow(-1);" : release).Close();
    }

    private void WriteTurns(int depth, string? first, Node body, int conditions)
    {
        string counter = ReaderCounter(depth);
        string step = first is not null && part.IsSkippable ? " += __w.TurnStep" : "++";
        _code.Open($"for (int {counter} = 0; {counter} < __n{depth}; {counter}{step})").Lines(first is null ? [] : [first]);
        _loops++;
        Write(body);
        _loops--;
        _code.Lines(conditions == 0 ? [] : [$"__w.PassConditions({conditions});"]).Close();
    }

    /// <summary>The test stays in the user's form, since the arms may rely on the locals that it assigns.</summary>
    /// <param name="branch">The branch.</param>
    /// <param name="only">The one arm that gives rows, or null if the kernel branches too.</param>
    private void Write(Branch branch, int? only)
    {
        void Arm(int k)
        {
            if (only is null)
                _code.Line($"__w.Branch({k});");

            // No row is open at a guard, so what another arm stores is only held, until the turn ends.
            WithAside(only is not null && only != k, () => Write(branch.Arms[k].Value));
        }

        if (branch.Kind == BranchSyntax.Switch)
        {
            WriteCases(branch.Subject, branch.Arms.Select((arm, k) => (arm.Pattern, (Action)(() => Arm(k)))));
            if (branch.Arms.All(arm => arm.Pattern != Model.Arm.Default))
                _code.Line("default: throw new global::System.Runtime.CompilerServices.SwitchExpressionException();");
            _code.Close();
            return;
        }

        _code.Open($"if ({branch.Subject})");
        Arm(0);
        if (branch.Kind == BranchSyntax.EarlyReturn)
            _code.Line("return;").Close();
        else
            _code.Close().Open("else");
        Arm(1);
        if (branch.Kind != BranchSyntax.EarlyReturn)
            _code.Close();
    }

    /// <summary>Leaves the switch open.</summary>
    private void WriteCases(string subject, IEnumerable<(string Pattern, Action Write)> cases)
    {
        _code.Open($"switch ({subject})");
        foreach ((string pattern, Action write) in cases)
        {
            _code.Open(pattern == Arm.Default ? "default:" : $"case {pattern}:");
            write();
            _code.Line("break;").Close();
        }
    }

    private void Write(Block block)
    {
        if (block.Opener is not null)
            _code.Open(block.Opener);
        foreach (Step step in block.Steps)
        {
            if (step is not Let let)
                _code.Line(((Verbatim)step).Code);
            else if (_isAside || part.Uses(let))
                Write(let.Value);
            else if (let.Pinned)
                WriteAside(EquatableArray.Of(let.Value));
        }

        Write(block.Body);
        if (block.Opener is not null)
            _code.Close();
    }

    private void WriteAside(EquatableArray<Node> nodes)
    {
        if (nodes.Count == 0)
            return;
        string mark = $"__aside{_asides++}";
        _code.Line($"int {mark} = __w.BeginAside();");
        foreach (Node node in nodes)
            WithAside(true, () => Write(node));
        _code.Line($"__w.EndAside({mark});");
    }

    private void WithAside(bool isAside, Action write)
    {
        bool outer = _isAside;
        _isAside |= isAside;
        write();
        _isAside = outer;
    }

    private void Write(Call call)
    {
        IEnumerable<string> parameters = call.Arguments.Select(argument => argument.Declaration);
        IEnumerable<string> arguments = call.Arguments.Where(argument => argument.Code is not null).Select(argument => $"{argument.Name}: {argument.Code}");
        if (call.Context is null)
        {
            _code.Line($"{call.Helper}({string.Join(", ", arguments)});").Open($"void {call.Helper}({string.Join(", ", parameters)})");
            Write(call.Body);
            _code.Close();
            return;
        }

        CodeWriter body = new ReaderEmitter(part, variables, files) { _loops = _loops, _isAside = _isAside }.Emit(call.Body);
        List<string> counters = [.. Enumerable.Range(0, _loops).Select(ReaderCounter)];
        string name = files.AddHelper(call.Helper, call.Context, [.. counters.Select(counter => "int " + counter), .. parameters], body);
        _code.Line($"{name}({string.Join(", ", counters.Concat(arguments).Prepend("__w"))});");
    }
}
