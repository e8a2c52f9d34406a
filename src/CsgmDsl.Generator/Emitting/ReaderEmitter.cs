using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes a method that evaluates one row's data as the user wrote it, and pushes it in the order that the kernel reads.</summary>
/// <param name="part">The part that the row belongs to.</param>
/// <param name="variables">The objective's variables.</param>
/// <param name="files">Where the readers of helpers go.</param>
internal sealed partial class ReaderEmitter(Part part, EquatableArray<Variable> variables, ReaderFiles files)
{
    private readonly CodeWriter _code = new();
    private int _loops;
    private int _asides;

    /// <summary>Whether the code being written belongs to another part, and is run for its effects alone.</summary>
    private bool _isAside;

    public CodeWriter Emit(Node node)
    {
        Write(node);
        return _code;
    }

    private static string Both(Source source) => $"{source.Code}, {Label(source)}";

    private static string Label(Source source) => Literal(source.Label);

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
                _code.Line($"__w.{(packed.IsSpan ? "Dense" : "Converted")}({packed.Source.Code}, {size}, {Label(packed.Source)});");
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
                Write(branch, only: null);
                break;
            case Guard guard:
                Write(guard.Choice, guard.Taken);
                break;
            case Turns turns:
                Write(turns);
                break;
            case RowStart row:
                _code.Line("__w.OpenRow();");
                Write(row.Body);
                break;
            case Amid amid:
                WriteAside(amid.Before);
                Write(amid.Body);
                WriteAside(amid.After);
                break;
            case Condition condition when !_isAside:
                _code.Line($"__w.Condition({(condition.IsFiller ? -1 : part.ConditionPosition)}, {condition.Sign});");
                Write(condition.Body);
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
        (Requirement first, Requirement second) = (part.RequirementOf(datum, isSecondReading: false), part.RequirementOf(datum, part.HasTwoReadings));
        string arguments = Both(datum.Source) + (first != second ? $", __w.IsSecondReading ? {Runtime}Requirement.{second} : {Runtime}Requirement.{first}"
            : first == Requirement.Finite ? ""
            : $", {Runtime}Requirement.{first}");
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

        List<string> counters = [.. element.Index.Row ? ["__w.Row"] : Array.Empty<string>(), .. element.Index.Loops.Select(ReaderCounter)];
        string first = $"(long)__w.CheckIndex({offset.Source.Code}, {element.Variable}, {label}){string.Concat(counters.Select(counter => " - " + counter))}";
        string rest = offset.Storage == Storage.Constant ? Datum.Literal(offset.Value) + "L" : "(long)" + Once(offset, $"{first}, {label}");
        if (counters.Count > 0 || offset.Storage == Storage.Constant)
            _code.Line($"__w.CheckIndex({string.Join(" + ", counters.Prepend(rest))}, {element.Variable}, {label});");
    }

    private void Write(AtomUse use)
    {
        if (use is Apply apply)
            Write(apply.Operand);
        string count = use is VectorLoop whole ? $"__w.Length({whole.Variable})" : $"{use.Children().Count()}";
        if (use is VectorLoop loop && Catalogue.Of(use).NeedsOperand)
            _code.Line($"__w.CheckCount({count}, {Literal(variables[loop.Variable].Name + ".Length")}, 1);");
        WriteParameter(use, count);
        foreach (Node operand in use is Reduce ? use.Children() : [])
            Write(operand);
    }

    private void WriteParameter(AtomUse use, string operands)
    {
        if (use.Parameter is not { } parameter)
            return;
        string label = Label(parameter.Source);
        string matrix = $"__w.Matrix({parameter.Source.Code}, {operands}, {label})";
        if (Catalogue.Of(use).ParameterKind == ParameterKind.Real)
            Push(parameter);
        else if (Catalogue.Of(use).ParameterKind == ParameterKind.Whole)
            _code.Line($"__w.CheckCount({Count(parameter, $", 0, {operands}")}, {label}, 0, {operands});");
        else if (part.StorageOf(parameter) == Storage.Row)
            _code.Line($"__w.Branch({matrix});");
        else
            _code.Line($"__w.CheckMatrix({Once(parameter, $"{matrix}, {label}")}, {operands}, {label});");
    }
}
