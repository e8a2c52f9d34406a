using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes the kernel of one part.</summary>
internal sealed class KernelEmitter(Part part, EquatableArray<Variable> variables, CodeWriter output)
{
    public const string Namespace = "CsgmDsl.Generated";

    private const string Hot = "[MethodImpl(MethodImplOptions.AggressiveOptimization)]";

    public static string NameOf(Part part) => "Kernel_" + part.Name;

    /// <summary>Writes the kernel, and returns the names of the part's traits.</summary>
    public IEnumerable<string> Emit()
    {
        output.Gap().Line($"// {part.Term.Summary}");
        if (part.Positions is { } positions)
        {
            string layout = part.Table is null ? "" : ", one a row";
            output.Line($"// {positions.Count} of the listed pieces, from number {positions[0]} on{layout}.");
        }

        output.Line(CodeWriter.GeneratedCode).Open($"file struct {NameOf(part)} : IKernel");
        LaneMethod accumulate = Accumulate();
        if (part.Kind == TermKind.Max)
            Largest();
        if (part.Kind != TermKind.Sum || part.IsPiecewiseLinear)
            Scan();
        Describe();
        output.Close();

        (string Name, bool Holds)[] traits =
        [
            ("NonNegative", part.IsNonNegative),
            ("PiecewiseLinear", part.IsPiecewiseLinear),
            ("LaneSums", accumulate.UsesLaneSums),
            ("OneRowAtATime", accumulate.NeedsOneRowAtATime),
            ("Equality", part.IsEquality),
            ("Looped", part.IsLooped),
            ("Skippable", part.IsSkippable),
            ("TwoReadings", part.HasTwoReadings),
            ("Pure", part.Term.IsPure),
            ("Traced", part.Term.Traced.Count > 0),
            ("Over", part.Term.Traced.Count > 0 && part.Term.Member.Over is not null),
        ];
        return traits.Where(trait => trait.Holds).Select(trait => trait.Name).DefaultIfEmpty("None");
    }

    private LaneMethod Accumulate()
    {
        var method = new LaneMethod(part, variables);
        Lanes piece = method.Forward(part.Piece);
        method.Code.Line().Line("V live = pass.Live<V>(row);");
        if (part.Kind == TermKind.Constraint)
        {
            method.Code.Line("V seed = V.Keep(live, pass.Weights<V>(row));");
            method.Code.Line($"total += V.Drop(V.Equal(seed, V.Zero), seed * {piece.Name});");
        }
        else
        {
            method.Code.Line("V seed = V.Keep(live, V.Of(1));").Line($"total += V.Keep(live, {piece.Name});");
        }

        piece.Reverse?.Invoke("seed");
        method.Prologue.Line("V total = V.Zero;");
        method.Epilogue.Line("return total;");
        WriteLoop("V Accumulate", method);
        return method;
    }

    private void Largest()
    {
        var method = new LaneMethod(part, variables);
        method.Code.Line($"leader.Offer({method.Forward(part.Piece).Name}, pass.Live<V>(row), row);");
        method.Prologue.Line("Leader<V> leader = new();");
        method.Epilogue.Line("return leader;");
        WriteLoop("Leader<V> Largest", method);
    }

    private void Scan()
    {
        var method = new LaneMethod(part, variables) { Kinks = part.Kind == TermKind.Sum ? "kink" : null };
        if (method.Kinks is not null)
            method.Code.Line("V kink = V.Of(double.PositiveInfinity);");
        string piece = method.Forward(part.Piece).Name;
        method.Code.Line($"pass.Write(row, {method.Kinks ?? piece});");
        WriteLoop("void Scan", method);
    }

    private void Describe()
    {
        var method = new DescribeMethod(part, variables);
        method.Write(part.Piece);
        output.Gap().Line(Hot).Open("public static void Describe(in Pass pass, RowShape shape)").Open("unchecked");
        output.Line("int row = pass.First, slot = pass.Start(row), step = pass.RowStep;");
        output.Append(method.Prologue).Append(method.Code).Close().Close();
    }

    private void WriteLoop(string signature, LaneMethod method)
    {
        output.Gap().Line(Hot).Open($"public static {signature}<V>(in Pass pass) where V : struct, ILanes<V>").Open("unchecked");
        output.Line("int step = pass.Step<V>();").Append(method.Prologue);
        output.Open("for (int row = pass.FirstBlock<V>(); row < pass.End; row += V.Count)").Line("int slot = pass.Start(row);");
        output.Lines(method.UsesOperands ? ["pass.ClearOperands();"] : []).Append(method.Code).Close();
        output.Append(method.Epilogue).Close().Close();
    }
}
