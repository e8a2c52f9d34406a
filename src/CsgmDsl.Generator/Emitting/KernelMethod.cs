using System.Text.RegularExpressions;
using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>What every method of a kernel needs: a cursor in the row's stream, fresh names, and values fetched once before the rows.</summary>
internal abstract class KernelMethod(Part part, EquatableArray<Variable> variables)
{
    private static readonly Regex s_placeholder = new(@"\$[a-zP]");

    private readonly HashSet<string> _hoisted = [];
    private int _names;

    /// <summary>The code for each datum that stands by itself, as last read.</summary>
    protected Dictionary<Node, string> Loaded { get; } = new(Node.Identity);

    /// <summary>Declarations that go before the loop over rows.</summary>
    public CodeWriter Prologue { get; } = new();

    /// <summary>The work of one block of rows.</summary>
    public CodeWriter Code { get; } = new();

    protected Part Part => part;

    /// <summary>The local that holds the next slot to read.</summary>
    protected string Cursor { get; set; } = "slot";

    /// <summary>Fills in one of an atom's templates.</summary>
    protected static string Fill(string template, Func<char, string> valueOf) => s_placeholder.Replace(template, match => valueOf(match.Value[1]));

    protected static string Counter(int depth) => $"j{depth}";

    protected string Fresh(string stem) => stem + _names++;

    protected string Declare(string type, string stem, string value)
    {
        string name = Fresh(stem);
        Code.Line($"{type} {name} = {value};");
        return name;
    }

    protected string Hoist(string type, string name, string value)
    {
        if (_hoisted.Add(name))
            Prologue.Line($"{type} {name} = {value};");
        return name;
    }

    /// <summary>The number keeps the user's name from meeting any other.</summary>
    protected string NameOf(int variable) => $"{variable}_{variables[variable].Name.TrimStart('@')}";

    protected string Start(int variable) => Hoist("int", "at" + NameOf(variable), $"pass.Offset({variable})");

    protected string Length(int variable) => Hoist("int", "n" + NameOf(variable), $"pass.Length({variable})");

    /// <summary>Declares a local from the slot at the cursor, and moves past <paramref name="slots"/> of them.</summary>
    protected string Take(string type, string stem, Func<string, string> read, string? slots = null)
    {
        string name = Fresh(stem);
        Code.Line($"{type} {name} = {read(Cursor)}; {Cursor} += {(slots is null ? "" : slots + " * ")}step;");
        return name;
    }

    protected string TakeSlot(string? slots = null) => Take("int", "s", slot => slot, slots);

    protected string TakeWhole() => Take("int", "k", slot => $"pass.Whole({slot})");

    /// <summary>A count or another whole number that all lanes share.</summary>
    protected string Whole(Datum datum) => part.StorageOf(datum) switch
    {
        Storage.Constant => Datum.Literal(datum.Value),
        Storage.Uniform => Hoist("int", $"whole{part.UniformOf(datum)}", $"(int)pass.Uniform({part.UniformOf(datum)})"),
        _ => TakeWhole(),
    };

    /// <summary>A datum as one number: that of the row at hand.</summary>
    protected string Number(Datum datum) => part.StorageOf(datum) switch
    {
        Storage.Constant => Datum.Literal(datum.Value),
        Storage.Uniform => Hoist("double", $"number{part.UniformOf(datum)}", $"pass.Uniform({part.UniformOf(datum)})"),
        _ => Take("double", "d", slot => $"pass.Value({slot})"),
    };

    /// <summary>An atom's parameter as one number.</summary>
    protected string Parameter(AtomUse use) =>
        use.Parameter is null ? "" : Catalogue.Of(use).ParameterKind == ParameterKind.Real ? Number(use.Parameter) : Whole(use.Parameter);

    /// <summary>Code for whether a power is clipped. One that may have to be concave is not at the exponent 1, where clipping would make it convex.</summary>
    protected string Clips(AtomUse power, string exponent) =>
        power.Atom != Catalogue.ClippedPower ? "false" : part.RequirementOf(power.Parameter!, isSecondReading: false) == Requirement.UnitInterval
            ? $"{exponent} > 1"
            : "true";

    protected string CountOf(Loop loop) => loop is CountedLoop counted ? Whole(counted.Count) : Length(((VectorLoop)loop).Variable);

    protected bool IsGathered(Element element) => part.StorageOf(element.Index.Offset) == Storage.Row;

    /// <summary>The position in the point of an element that is not gathered.</summary>
    protected string Position(Element element)
    {
        Subscript index = element.Index;
        string offset = index.Offset is { Storage: Storage.Packed } or { Storage: Storage.Constant, Value: 0 } ? "" : " + " + Whole(index.Offset);
        string counters = (index.Row ? " + row" : "") + string.Concat(index.Loops.Select(depth => " + " + Counter(depth)));
        return Start(element.Variable) + counters + offset.Replace("+ -", "- ");
    }

    protected void OpenLoop(Loop loop, string count) =>
        Code.Open($"for (int {Counter(loop.Depth)} = 0; {Counter(loop.Depth)} < {count}; {Counter(loop.Depth)}++)");

    /// <summary>Writes each arm of a branch under the test for it.</summary>
    protected void EachArm(Branch branch, string taken, Action<Node> write)
    {
        for (int k = 0; k < branch.Arms.Count; k++)
        {
            Code.Open($"{(k == 0 ? "" : "else ")}if ({taken} == {k})");
            write(branch.Arms[k].Value);
            Code.Close();
        }
    }
}
