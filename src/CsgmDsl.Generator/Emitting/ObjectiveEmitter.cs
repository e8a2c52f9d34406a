using CsgmDsl.Generator.Model;
using static CsgmDsl.Generator.Model.RuntimeNames;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes the files of one objective: its methods, model and kernels in one, and its readers in the others.</summary>
internal sealed class ObjectiveEmitter(Objective objective)
{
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
        string implements = objective.HasRuntime ? $" : {Runtime}IUpdateTheCsgmDslPackageIfThisIsMissing" : "";
        for (int level = 0; level < objective.Type.Headers.Count; level++)
            _output.Open(objective.Type.Headers[level] + (level == objective.Type.Headers.Count - 1 ? implements : ""));

        // An objective with errors keeps its methods, so that each call of them is not one more error.
        if (objective.Terms.Count == 0)
        {
            string unread = string.Join(", ", objective.Unread);
            string problem = unread.Length == 0
                ? "This objective has compile errors."
                : $"This objective was not generated: {unread} has errors, or uses what another source generator adds.";
            string refusal = $"throw new global::System.InvalidOperationException({Literal(problem)})";
            WriteMethods(refusal, refusal);
            if (objective.HasRuntime)
                WriteCreateModel(refusal);
            if (unread.Length > 0)
                _output.Line().Line(CodeWriter.GeneratedCode).Line($"private const string {UnreadMembers} = {Literal(unread)};");
            _output.CloseAll();
        }
        else
        {
            WriteMethods(
                $"{Runtime}ObjectiveModel.Solve(this, static () => {Model}.Create(), options, cancellationToken)",
                $"{Runtime}ObjectiveModel.CreateOracle({Model}.Create(), this)");
            WriteCreateModel($"{Model}.Create()");
            WriteModel();

            // Outside the user's type, a kernel takes none of its type parameters and meets none of its names.
            _output.CloseAll().Line().Open($"namespace {KernelEmitter.Namespace}");
            _output.Line("using global::CsgmDsl.CompilerServices;").Line("using global::System.Runtime.CompilerServices;");
            _output.Line().Append(_kernels).Close();
        }

        return _readers.Files().Prepend(($"{objective.Type.HintName}.g.cs", _output.ToString()));
    }

    private void WriteMethods(string solve, string createOracle) => _output
        .Line($"/// <summary>{(objective.Maximizes ? "Maximises" : "Minimises")} the sum of the terms, "
            + "starting from the variables' values, and leaves the best point in them.</summary>")
        .Line("/// <param name=\"options\">Tolerances, limits and the method, or null for the defaults.</param>")
        .Line("/// <param name=\"cancellationToken\">Ends the solve early, with the best point so far.</param>")
        .Line("/// <exception cref=\"global::CsgmDsl.ObjectiveDataException\">The data or the start point cannot be used.</exception>")
        .Line(CodeWriter.GeneratedCode)
        .Line("public global::CsgmDsl.SolveResult Solve(global::CsgmDsl.SolveOptions? options = null, "
            + "global::System.Threading.CancellationToken cancellationToken = default) =>")
        .Line($"    {solve};")
        .Line()
        .Line($"/// <summary>Reads the data as it is now, and returns the oracle of the {(objective.Maximizes ? "negated " : "")}terms, "
            + "without bounds or constraints. It orders variables as declared.</summary>")
        .Line("/// <exception cref=\"global::CsgmDsl.ObjectiveDataException\">The data cannot be used.</exception>")
        .Line(CodeWriter.GeneratedCode)
        .Line("public global::CsgmDsl.IOracle CreateOracle() =>")
        .Line($"    {createOracle};");

    private void WriteCreateModel(string body) =>
        _output.Line().Line(CodeWriter.GeneratedCode).Line($"{Runtime}ObjectiveModel {Runtime}IObjective.CreateModel() => {body};");

    private void WriteModel()
    {
        List<PartGroup> groups = [.. objective.Terms.SelectMany(Planner.Plan)];
        List<Part> parts = [.. groups.SelectMany(group => group.Parts)];
        for (int number = 0; number < parts.Count; number++)
            parts[number].Number = number;
        foreach (IGrouping<string, Part> named in parts.GroupBy(part => part.Term.Member.Name.TrimStart('@')))
        {
            foreach ((Part part, int k) in named.Select((part, k) => (part, k)))
                part.Name = $"{named.Key}_{k}";
        }

        List<string> reads =
        [
            .. groups.SelectMany(group =>
                group.Parts.Select(part => RowsEmitter.AddReaders(part, group.Parts[0], objective.Variables, _readers))),
        ];

        CodeWriter declarations = Declare(groups);
        _output.Line().Line(CodeWriter.GeneratedCode).Open($"private sealed class {Model} : {Runtime}ObjectiveModel");
        string fingerprint = $"{Fingerprint($"{objective.Maximizes}{declarations}{_kernels}")}L";
        string maximizes = objective.Maximizes ? "true" : "false";
        _output.Line($"public {Model}() : base(DeclareVariables(), DeclareTerms(), {maximizes}, {fingerprint}) {{ }}");
        _output.Line().Line($"protected override long Fingerprint => {fingerprint};");
        WriteCreate();
        _output.Append(declarations);
        WriteOverride($"void ReadVariables(object owner, {Runtime}VariableAccess variables)")
            .Lines(objective.Variables.Select(variable => $"variables.{variable.Kind}(objective.{variable.Name});")).Close();
        WriteOverride($"void WriteScalars(object owner, {Runtime}VariableAccess variables)")
            .Lines(objective.Variables.SelectMany((variable, k) =>
                variable.Kind == VariableKind.Scalar ? new[] { $"objective.{variable.Name} = variables.Result({k});" } : []))
            .Close();
        WriteOverride($"void ReadPart(object owner, int part, {Runtime}RowWriter writer)").Open("switch (part)")
            .Lines(reads.Select((read, k) => $"case {k}: objective.{read}; break;")).Close().Close();
        WriteOverride("double RunMember(object owner, int part, int row)").Open("return part switch")
            .Lines(parts.Select(part => $"{part.Number} => {RowsEmitter.RunMember(part)},")).Line("_ => double.NaN,").Close(";").Close();
        WriteTrySwapScalar();
        WriteTraceMember(parts);
    }

    private void WriteTrySwapScalar()
    {
        static string Case(string field, int k) => $"case {k}: (objective.{field}, value) = (value, objective.{field}); return true;";
        List<string> cases =
            [.. objective.Variables.Select((variable, k) => variable.Storage is { } field ? Case(field, k) : null).OfType<string>()];
        if (cases.Count == 0)
            return;
        WriteOverride("bool TrySwapScalar(object owner, int variable, ref double value)");
        _output.Open("switch (variable)").Lines(cases).Line("default: return false;").Close().Close();
    }

    /// <summary>The runtime traces a member through its first part.</summary>
    private void WriteTraceMember(List<Part> parts)
    {
        List<Part> firsts =
            [.. parts.Where(part => part.Term.Traced.Count > 0).GroupBy(part => part.Term.Traced[0].Name).Select(Enumerable.First)];
        if (firsts.Count == 0)
            return;
        foreach (TracedMethod method in firsts.SelectMany(part => part.Term.Traced))
            _readers.Add(method);
        WriteOverride("bool TraceMember(object owner, int part, int row)").Open("return part switch");
        _output.Lines(firsts.Select(part => $"{part.Number} => {RowsEmitter.TraceMember(part.Term)},"));
        _output.Line("_ => true,").Close(";").Close();
    }

    /// <summary>The constructor may use what an older runtime lacks, so it must not be compiled before the contract is checked.</summary>
    private void WriteCreate()
    {
        _output.Line().Open($"public static {Model} Create()").Line($"RequireContract({Contract});").Line("return New();").Close();
        _output.Line().Line(ReaderFiles.NoInlining).Line($"private static {Model} New() => new();");
    }

    /// <summary>Writes the kernels, and returns the methods that list the variables and the parts.</summary>
    private CodeWriter Declare(List<PartGroup> groups)
    {
        CodeWriter code = new CodeWriter().Line()
            .Open($"private static {Runtime}VariableInfo[] DeclareVariables() => new {Runtime}VariableInfo[]");
        code.Lines(objective.Variables.Select(Declare)).Close(";");
        code.Line().Open($"private static {Runtime}Term[] DeclareTerms() => new {Runtime}Term[]");
        foreach (PartGroup group in groups)
        {
            code.Line($"new({Literal(group.Term.Member.Name.TrimStart('@'))}, {Runtime}TermKind.{group.Parts[0].Kind},");
            code.Lines(group.Parts.Select((part, k) => $"    {Declare(part)}{(k == group.Parts.Count - 1 ? ")," : ",")}"));
        }

        return code.Close(";");
    }

    /// <summary>A hash (FNV-1a) by which a model that was kept for reuse knows that Hot Reload has changed its code.</summary>
    private long Fingerprint(string code) => code.Concat(objective.Variables.Select(variable => (char)variable.Kind))
        .Aggregate(unchecked((long)14695981039346656037), (hash, letter) => unchecked((hash ^ letter) * 1099511628211)) & long.MaxValue;

    private CodeWriter WriteOverride(string signature) => _output.Line().Open($"protected override {signature}").Line(Cast);

    private static string Declare(Variable variable)
    {
        string min = double.IsNegativeInfinity(variable.Min) ? "" : $", min: {Datum.Literal(variable.Min)}";
        string max = double.IsPositiveInfinity(variable.Max) ? "" : $", max: {Datum.Literal(variable.Max)}";
        return $"new({Literal(variable.Name.TrimStart('@'))}{min}{max}),";
    }

    private string Declare(Part part)
    {
        string traits = string.Join(
            " | ",
            new KernelEmitter(part, objective.Variables, _kernels).Emit().Select(trait => $"{Runtime}PartTraits.{trait}"));
        string uniforms = part.UniformCount == 0 ? "" : $", {part.UniformCount}";
        return $"{Runtime}Part.Of<global::{KernelEmitter.Namespace}.{KernelEmitter.NameOf(part)}>({traits}{uniforms})";
    }
}
