using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes a method that evaluates one row's data as the user wrote it, and pushes it in the order that the kernel reads.</summary>
/// <param name="part">The part that the row belongs to.</param>
/// <param name="variables">The objective's variables.</param>
/// <param name="files">Where the readers of helpers go.</param>
/// <param name="loops">The number of loops around the method.</param>
internal sealed class ReaderEmitter(Part part, EquatableArray<Variable> variables, ReaderFiles files, int loops = 0)
{
    private readonly CodeWriter _code = new();
    private int _loops = loops;

    public CodeWriter Emit(Node node)
    {
        Write(node);
        return _code;
    }

    private static string Counter(int depth) => $"__j{depth}";

    private static string Both(Source source) => $"{source.Code}, {Label(source)}";

    private static string Label(Source source) => CodeWriter.Quote(source.Label);

    private void Write(Node node)
    {
        switch (node)
        {
            case Data data:
                Push(data.Value);
                break;
            case Element element:
                Write(element);
                break;
            case SparseDot dot:
                string indices = dot.IndicesMayBeNull ? $"__w.NotNull({Both(dot.Indices)})" : dot.Indices.Code;
                string values = dot.ValuesMayBeNull ? $"__w.NotNull({Both(dot.Values)})" : dot.Values.Code;
                _code.Line($"__w.Sparse({indices}, {values}, {dot.Variable}, {Label(dot.Indices)}, {Label(dot.Values)});");
                break;
            case Packed packed:
                string size = packed.Variable is { } variable ? $"__w.Length({variable})" : $"{packed.Size}";
                _code.Line($"__w.{(packed.IsMatrix ? "Factor" : "Dense")}({packed.Source.Code}, {size}, {Label(packed.Source)});");
                break;
            case Scale { Kind: Scaling.WeightFirst } scale:
                Push(scale.Weight);
                Write(scale.Operand);
                break;
            case Scale scale:
                Write(scale.Operand);
                Push(scale.Weight);
                break;
            case CountedLoop loop:
                Write(loop);
                break;
            case AtomUse use:
                Write(use);
                break;
            case Branch branch:
                Write(branch);
                break;
            case Block block:
                Write(block);
                break;
            case Call call:
                Write(call);
                break;
            case Table table:
                WriteCases("__w.Row", table.Rows.Select((row, k) => ($"{k}", (Action)(() => Write(row)))));
                _code.Close();
                break;
            case Listed listed when part.Term.Member.Over is null:
                _code.Line($"__w.Piece = {listed.Position};");
                Write(listed.Body);
                break;
            default:
                foreach (Node child in node.Children())
                    Write(child);
                break;
        }
    }

    private void Push(Datum datum)
    {
        Requirement requirement = part.RequirementOf(datum);
        string arguments = Both(datum.Source) + (requirement == Requirement.Finite ? "" : $", {ReaderFiles.Runtime}Requirement.{requirement}");
        if (part.StorageOf(datum) == Storage.Row)
            _code.Line($"__w.Value({arguments});");
        else if (part.StorageOf(datum) == Storage.Uniform)
            Once(datum, arguments);
    }

    /// <summary>Stores a uniform at the first row that reaches it, and returns the code for what was stored.</summary>
    private string Once(Datum datum, string arguments)
    {
        int number = part.UniformOf(datum);
        _code.Line($"if (__w.Lacks({number})) __w.Uniform({number}, {arguments});");
        return $"__w.Whole({number})";
    }

    /// <summary>Checks and stores a count, and returns the code for the number that the kernel will see.</summary>
    private string Count(Datum count, string limits)
    {
        if (part.StorageOf(count) == Storage.Row)
            return $"__w.Count({Both(count.Source)}{limits})";
        string check = $"__w.CheckCount({Both(count.Source)}{limits})";
        return count.Storage == Storage.Uniform ? Once(count, $"{check}, {Label(count.Source)}") : check;
    }

    /// <summary>What is checked is the index that the kernel will compute, so that not even impure data can lead it out of the point.</summary>
    private void Write(Element element)
    {
        (Datum offset, string label) = (element.Index.Offset, Label(element.Index.Offset.Source));
        if (part.StorageOf(offset) == Storage.Row)
        {
            _code.Line($"__w.Index({offset.Source.Code}, {element.Variable}, {label});");
            return;
        }

        List<string> counters = [.. element.Index.Row ? ["__w.Row"] : Array.Empty<string>(), .. element.Index.Loops.Select(Counter)];
        string first = $"(long)__w.CheckIndex({offset.Source.Code}, {element.Variable}, {label}){string.Concat(counters.Select(counter => " - " + counter))}";
        string rest = offset.Storage == Storage.Constant ? Datum.Literal(offset.Value) + "L" : "(long)" + Once(offset, $"{first}, {label}");
        if (counters.Count > 0 || offset.Storage == Storage.Constant)
            _code.Line($"__w.CheckIndex({string.Join(" + ", counters.Prepend(rest))}, {element.Variable}, {label});");
    }

    private void Write(AtomUse use)
    {
        string count = $"{use.Children().Count()}";
        if (use is VectorLoop loop)
        {
            count = $"__w.Length({loop.Variable})";
            if (Catalogue.Of(use).NeedsOperand)
                _code.Line($"__w.CheckCount({count}, {CodeWriter.Quote(variables[loop.Variable].Name + ".Length")}, 1);");
        }
        else
        {
            foreach (Node operand in use.Children())
                Write(operand);
        }

        if (use is Apply { Parameter: { } number })
            Push(number);
        else if (use.Parameter is { } whole)
            _code.Line(Count(whole, $", 0, {count}") + ";");
    }

    /// <summary>The body is a local function because, like the lambda that it stands for, it may return early and may reuse a name.</summary>
    private void Write(CountedLoop loop)
    {
        (string counter, string turn) = (Counter(loop.Depth), $"__Turn{loop.Depth}");
        string count = Count(loop.Count, Catalogue.Of(loop).NeedsOperand ? ", 1" : "");
        _code.Open($"for (int {counter} = 0, __n{loop.Depth} = {count}; {counter} < __n{loop.Depth}; {counter}++)");
        _code.Line($"{turn}({counter});").Open($"void {turn}(int {loop.Counter})");
        _loops++;
        Write(loop.Body);
        _loops--;
        _code.Close().Close();
    }

    /// <summary>The test stays in the user's form, since the arms may rely on the locals that it assigns.</summary>
    private void Write(Branch branch)
    {
        void Arm(int k)
        {
            _code.Line($"__w.Branch({k});");
            Write(branch.Arms[k].Value);
        }

        if (branch.Kind == BranchSyntax.Switch)
        {
            WriteCases(branch.Subject, branch.Arms.Select((arm, k) => (arm.Pattern, (Action)(() => Arm(k)))));
            _code.Line("default: throw new global::System.Runtime.CompilerServices.SwitchExpressionException();").Close();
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
            _code.Open($"case {pattern}:");
            write();
            _code.Line("break;").Close();
        }
    }

    private void Write(Block block)
    {
        if (block.Opener is not null)
            _code.Open(block.Opener);
        foreach (Step step in part.StepsOf(block))
        {
            if (step is Let let)
                Write(let.Value);
            else
                _code.Line(((Verbatim)step).Code);
        }

        Write(block.Body);
        if (block.Opener is not null)
            _code.Close();
    }

    private void Write(Call call)
    {
        CodeWriter body = new ReaderEmitter(part, variables, files, _loops).Emit(call.Body);
        List<string> counters = [.. Enumerable.Range(0, _loops).Select(Counter)];
        string name =
            files.AddHelper(call, [.. counters.Select(counter => "int " + counter), .. call.Arguments.Select(argument => argument.Declaration)], body);
        IEnumerable<string> arguments = call.Arguments.Where(argument => argument.Code is not null).Select(argument => $"{argument.Name}: {argument.Code}");
        _code.Line($"{name}({string.Join(", ", counters.Concat(arguments).Prepend("__w"))});");
    }
}
