using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes the files of one objective: its methods, model and kernels in one, and its readers in the others.</summary>
internal sealed class ObjectiveEmitter(Objective objective)
{
    private const string Runtime = ReaderFiles.Runtime;
    private const string Model = "__CsgmModel";

    private readonly CodeWriter _output = CodeWriter.ForFile();
    private readonly CodeWriter _kernels = new();
    private readonly ReaderFiles _readers = new(objective.Type);

    private string Cast => $"var objective = ({objective.Type.FullName})owner;";

    public static IEnumerable<(string Name, string Text)> Emit(Objective objective) => new ObjectiveEmitter(objective).Files();

    private IEnumerable<(string Name, string Text)> Files()
    {
        if (objective.Type.Namespace is { } space)
            _output.Open($"namespace {space}");
        foreach (string header in objective.Type.Headers)
            _output.Open(header);

        // An objective with errors keeps its methods, so that each call of them is not one more error.
        if (objective.Terms.Count == 0)
        {
            const string Refusal = "throw new global::System.InvalidOperationException(\"This objective has compile errors.\")";
            WriteMethods(Refusal, Refusal);
            _output.CloseAll();
        }
        else
        {
            WriteMethods(
                $"{Runtime}ObjectiveModel.Solve(this, static () => new {Model}(), options, cancellationToken)",
                $"{Runtime}ObjectiveModel.CreateOracle(new {Model}(), this)");
            WriteModel();

            // Outside the user's type, a kernel takes none of its type parameters and meets none of its names.
            _output.CloseAll().Line().Open($"namespace {KernelEmitter.Namespace}");
            _output.Line("using global::CsgmDsl.CompilerServices;").Line("using global::System.Runtime.CompilerServices;").Line().Append(_kernels).Close();
        }

        return _readers.Files().Prepend(($"{objective.Type.HintName}.g.cs", _output.ToString()));
    }

    private void WriteMethods(string solve, string createOracle) => _output
        .Line("/// <summary>Minimises the sum of the terms, starting from the variables' values, and leaves the best point in them.</summary>")
        .Line("/// <param name=\"options\">Tolerances, limits and the method, or null for the defaults.</param>")
        .Line("/// <param name=\"cancellationToken\">Ends the solve early, with the best point so far.</param>")
        .Line("/// <exception cref=\"global::CsgmDsl.ObjectiveDataException\">The data or the start point cannot be used.</exception>")
        .Line("public global::CsgmDsl.SolveResult Solve(global::CsgmDsl.SolveOptions? options = null, global::System.Threading.CancellationToken cancellationToken = default) =>")
        .Line($"    {solve};")
        .Line()
        .Line("/// <summary>Reads the data as it is now, and returns the oracle of the terms, without bounds or constraints. It orders variables as declared.</summary>")
        .Line("/// <exception cref=\"global::CsgmDsl.ObjectiveDataException\">The data cannot be used.</exception>")
        .Line("public global::CsgmDsl.IOracle CreateOracle() =>")
        .Line($"    {createOracle};");

    private void WriteModel()
    {
        List<PartGroup> groups = [.. objective.Terms.SelectMany(Planner.Plan)];
        List<Part> parts = [.. groups.SelectMany(group => group.Parts)];
        for (int number = 0; number < parts.Count; number++)
            parts[number].Number = number;
        List<string> reads =
            [.. groups.SelectMany(group => group.Parts.Select(part => RowsEmitter.AddReaders(part, group.Parts[0], objective.Variables, _readers)))];

        _output.Line().Open($"private sealed class {Model} : {Runtime}ObjectiveModel");
        _output.Line($"public {Model}() : base(DeclareVariables(), DeclareTerms()) {{ }}");
        _output.Line().Open($"private static {Runtime}VariableInfo[] DeclareVariables() => new {Runtime}VariableInfo[]");
        _output.Lines(objective.Variables.Select(Declare)).Close(";");
        _output.Line().Open($"private static {Runtime}Term[] DeclareTerms() => new {Runtime}Term[]");
        foreach (PartGroup group in groups)
        {
            _output.Line($"new({CodeWriter.Quote(group.Term.Member.Name.TrimStart('@'))}, {Runtime}TermKind.{group.Term.Kind},");
            _output.Lines(group.Parts.Select((part, k) => $"    {Declare(part)}{(k == group.Parts.Count - 1 ? ")," : ",")}"));
        }

        _output.Close(";");
        WriteOverride($"void ReadVariables(object owner, {Runtime}VariableAccess variables)")
            .Lines(objective.Variables.Select(variable => $"variables.{(variable.IsVector ? "Vector" : "Scalar")}(objective.{variable.Name});")).Close();
        WriteOverride($"void WriteScalars(object owner, {Runtime}VariableAccess variables)")
            .Lines(objective.Variables.SelectMany((variable, k) => variable.IsVector ? [] : new[] { $"objective.{variable.Name} = variables.Result({k});" }))
            .Close();
        WriteOverride($"void ReadPart(object owner, int part, {Runtime}RowWriter writer)").Open("switch (part)")
            .Lines(reads.Select((read, k) => $"case {k}: objective.{read}; break;")).Close().Close();
        WriteOverride("double RunMember(object owner, int part, int row)").Open("return part switch")
            .Lines(parts.Select(part => $"{part.Number} => {RowsEmitter.RunMember(part)},")).Close(";").Close();
    }

    private CodeWriter WriteOverride(string signature) => _output.Line().Open($"protected override {signature}").Line(Cast);

    private static string Declare(Variable variable)
    {
        string min = double.IsNegativeInfinity(variable.Min) ? "" : $", min: {Datum.Literal(variable.Min)}";
        string max = double.IsPositiveInfinity(variable.Max) ? "" : $", max: {Datum.Literal(variable.Max)}";
        return $"new({CodeWriter.Quote(variable.Name.TrimStart('@'))}{min}{max}),";
    }

    private string Declare(Part part)
    {
        string traits = string.Join(" | ", new KernelEmitter(part, objective.Variables, _kernels).Emit().Select(trait => $"{Runtime}PartTraits.{trait}"));
        string uniforms = part.UniformCount == 0 ? "" : $", {part.UniformCount}";
        return $"{Runtime}Part.Of<global::{KernelEmitter.Namespace}.{KernelEmitter.NameOf(part)}>({traits}{uniforms})";
    }
}
