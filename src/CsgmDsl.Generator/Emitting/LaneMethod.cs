using CsgmDsl.Generator.Convexity;
using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>A value whose code has been written, and the way to write its part of the subgradient.</summary>
/// <param name="Name">An expression for it that needs no parentheses.</param>
/// <param name="Reverse">Given the derivative of the piece by this value, passes it on to the variables. Data has none.</param>
internal sealed record Lanes(string Name, Action<string>? Reverse = null);

/// <summary>Writes the arithmetic of a piece across a block of rows, and differentiates it in reverse.</summary>
internal sealed partial class LaneMethod(Part part, EquatableArray<Variable> variables) : KernelMethod(part, variables)
{
    /// <summary>The compiler recurses through a chain of user-defined operators, so a long sum is broken up.</summary>
    private const int AddendsInLine = 16;

    private readonly Dictionary<int, Lanes> _shared = [];
    private readonly HashSet<string> _totals = [];

    /// <summary>Statements that go after the loop over rows.</summary>
    public CodeWriter Epilogue { get; } = new();

    public bool UsesLaneSums { get; private set; }

    public bool NeedsOneRowAtATime { get; private set; }

    /// <summary>Whether it puts the operands of a quadratic form on the pass's stack.</summary>
    public bool UsesOperands { get; private set; }

    public Lanes Forward(Node node) => node switch
    {
        Data data => new Lanes(Loaded[data] = Load(data.Value)),
        Scalar scalar => Fixed(NameOf(scalar.Variable), Start(scalar.Variable)),
        Element element => Forward(element),
        DenseDot dot => Forward(dot),
        SparseDot => ForwardSparse(),
        Total total => Forward(total),
        Scale scale => Forward(scale),
        Apply apply => Forward(apply),
        Reduce reduce => Forward(reduce),
        Loop loop => Forward(loop),
        Branch branch => Forward(branch),
        Condition condition => Forward(condition),
        Shared shared => _shared[shared.Id],
        Block block => Forward(block),
        _ => Forward(node.Children().First()),
    };

    private string Let(string value) => Declare("V", "t", value);

    /// <summary>Passes a derivative on, under a name if it may be used more than once.</summary>
    private void Pass(Lanes to, string slope) => to.Reverse?.Invoke(slope.All(char.IsLetterOrDigit) ? slope : Declare("V", "a", slope));

    private string Load(Datum datum) => Part.StorageOf(datum) switch
    {
        Storage.Constant => $"V.Of({Datum.Literal(datum.Value)})",
        Storage.Uniform => Hoist("V", $"uniform{Part.UniformOf(datum)}", $"V.Of(pass.Uniform({Part.UniformOf(datum)}))"),
        _ => Take("V", "d", slot => $"pass.Load<V>({slot})"),
    };

    /// <summary>An unknown that is the same for every row: it is read once, and its derivative is summed in a register.</summary>
    private Lanes Fixed(string name, string position) => new(Hoist("V", "x" + name, $"pass.Element<V>({position})"), slope =>
    {
        Code.Line($"{Hoist("V", "g" + name, "V.Zero")} += {slope};");
        if (_totals.Add(name))
            Epilogue.Line($"pass.AddTotal({position}, g{name});");
    });

    private Lanes Forward(Element element)
    {
        Subscript index = element.Index;
        if (IsGathered(element))
        {
            string slot = TakeSlot();
            return new Lanes(Let($"pass.Gather<V>({slot})"), slope => Code.Line($"pass.Scatter({slot}, {slope});"));
        }

        if (!index.Row && index.Loops.Count == 0)
        {
            // The reader checks an index only if a row reaches it. One that none does is kept inside the padded point.
            string offset = Whole(index.Offset);
            string safe = index.Offset.Storage == Storage.Constant && offset != "0" ? $"global::System.Math.Min({offset}, {Length(element.Variable)})" : offset;
            return Fixed($"{NameOf(element.Variable)}_{offset}", $"{Start(element.Variable)} + {safe}");
        }

        string position = Position(element);
        return new Lanes(Let($"pass.{(index.Row ? "Window" : "Element")}<V>({position})"), slope =>
        {
            UsesLaneSums |= !index.Row;
            Code.Line($"pass.{(index.Row ? "AddWindow" : "AddElement")}({position}, {slope});");
        });
    }

    private Lanes Forward(DenseDot dot)
    {
        string arguments = $"{TakeSlot(Length(dot.Variable))}, {Start(dot.Variable)}, {Length(dot.Variable)}";
        return new Lanes(Let($"pass.Dot<V>({arguments})"), slope =>
        {
            UsesLaneSums = true;
            Code.Line($"pass.AddDot({arguments}, {slope});");
        });
    }

    private Lanes ForwardSparse()
    {
        string count = TakeWhole();
        string slot = TakeSlot("2 * " + count);
        return new Lanes(Let($"pass.SparseDot<V>({slot}, {count})"), slope => Code.Line($"pass.AddSparseDot({slot}, {count}, {slope});"));
    }

    private Lanes Forward(Total total)
    {
        List<(Lanes Value, bool Negated)> addends = [.. total.Addends.Select(addend => (Forward(addend.Value), addend.Negated))];
        string sum = addends.Count == 0 ? "V.Zero" : (addends[0].Negated ? "-" : "") + addends[0].Value.Name;
        for (int k = 1; k < addends.Count; k++)
            sum = $"{(k % AddendsInLine == 0 ? Let(sum) : sum)} {(addends[k].Negated ? '-' : '+')} {addends[k].Value.Name}";
        return new Lanes(Let(sum), slope =>
        {
            foreach ((Lanes value, bool negated) in addends)
                Pass(value, negated ? "-" + slope : slope);
        });
    }

    private Lanes Forward(Scale scale)
    {
        string? weight = scale.Kind == Scaling.WeightFirst ? Load(scale.Weight) : null;
        Lanes operand = Forward(scale.Operand);
        weight ??= Load(scale.Weight);
        string factor = (scale.Kind == Scaling.Divide ? " / " : " * ") + weight;

        // A weight of zero switches a curved atom off, even where that has overflowed or left its domain.
        bool mayBeZero = scale.Kind != Scaling.Divide && Part.StorageOf(scale.Weight) is var storage and not Storage.Packed
            && (storage != Storage.Constant || scale.Weight.Value == 0);
        bool guarded = mayBeZero && !Part.IsPiecewiseLinear
            && scale.Operand.DescendantsAndSelf().Any(node => node is Shared || (node is AtomUse use && Catalogue.Of(use).IsCurved));
        return new Lanes(Let(guarded ? $"V.Drop(V.Equal({weight}, V.Zero), {operand.Name}{factor})" : operand.Name + factor), slope =>
            Pass(operand, slope + factor));
    }

    /// <summary>An infinite side leaves a constant that meets the condition.</summary>
    private Lanes Forward(Condition condition) => Part.LimitsOf(condition).Aggregate(Forward(condition.Body), (piece, limit) =>
    {
        string off = Declare("V", "off", $"V.Equal(V.Abs({Loaded[limit]}), V.Of(double.PositiveInfinity))");
        return new Lanes(Let($"V.Select({off}, V.Of(-1), {piece.Name})"), slope => Pass(piece, $"V.Drop({off}, {slope})"));
    });

    private Lanes Forward(Block block)
    {
        List<(Lanes Value, string Slope)> lets = [];
        foreach (Let let in Part.LetsOf(block))
        {
            (Lanes value, string sum) = (Forward(let.Value), Fresh("a"));
            _shared[let.Id] = new Lanes(value.Name, slope => Code.Line($"{sum} += {slope};"));
            lets.Insert(0, (value, sum));
        }

        Lanes body = Forward(block.Body);
        return new Lanes(body.Name, slope =>
        {
            Code.Lines(lets.Select(let => $"V {let.Slope} = V.Zero;"));
            Pass(body, slope);
            foreach ((Lanes value, string sum) in lets)
                Pass(value, sum);
        });
    }

    private Lanes Forward(Branch branch)
    {
        string taken = TakeWhole();
        string result = Let("V.Zero");
        Action<Action> again = Bookmark();
        Conditionally(() => EachArm(branch, taken, arm => Code.Line($"{result} = {Forward(arm).Name};")));
        return new Lanes(result, slope => again(() => EachArm(branch, taken, arm => Pass(Forward(arm), slope))));
    }

    /// <summary>Marks the cursor. A loop or a branch keeps none of its values, so its reverse pass computes them again from here.</summary>
    private Action<Action> Bookmark()
    {
        string start = Declare("int", "s", Cursor);
        return write =>
        {
            string outer = Cursor;
            Cursor = start;
            write();
            Cursor = outer;
        };
    }
}
