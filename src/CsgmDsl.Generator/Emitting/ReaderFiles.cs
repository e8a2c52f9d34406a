using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>The methods that repeat the user's expressions, in one file for each set of usings that they were written under.</summary>
internal sealed class ReaderFiles(DeclaredType type)
{
    public const string NoInlining = $"[{Compiler}MethodImpl({Compiler}MethodImplOptions.NoInlining)]";

    private const string Compiler = "global::System.Runtime.CompilerServices.";

    private readonly List<(SourceContext Context, CodeWriter Methods)> _files = [];
    private readonly Dictionary<(SourceContext, string), string> _helpers = [];

    public static string Attribute(bool inline) =>
        $"[{Compiler}MethodImpl({Compiler}MethodImplOptions.Aggressive{(inline ? "Inlining" : "Optimization")})]";

    public void Add(SourceContext context, string comment, string? attribute, string name, IEnumerable<string> parameters, CodeWriter body)
    {
        CodeWriter methods = StartMethod(context, comment).Lines(attribute is null ? [] : [attribute]);
        string list = string.Join(", ", parameters.Prepend($"{RuntimeNames.Runtime}RowWriter __w"));
        methods.Open($"private void {name}({list})").Append(body).Close();
    }

    public void Add(TracedMethod method) =>
        StartMethod(method.Context, "A copy that shows its comparisons to the runtime, which checks them against the data that was read.")
            .Line(method.Declaration);

    /// <summary>Returns the name of a helper's reader. Call sites that need the same code share one.</summary>
    public string AddHelper(string helper, SourceContext context, List<string> parameters, CodeWriter body)
    {
        (SourceContext, string) key = (context, $"{helper}({string.Join(", ", parameters)}){body}");
        if (!_helpers.TryGetValue(key, out string? name))
        {
            _helpers[key] = name = $"__CsgmHelper_{helper}_{_helpers.Count}";
            Add(context, $"The data of the helper {helper}.", attribute: null, name, parameters, body);
        }

        return name;
    }

    public IEnumerable<(string Name, string Text)> Files() => _files.Select((file, k) =>
    {
        CodeWriter output = CodeWriter.ForFile();
        foreach (Imports level in file.Context.Levels)
        {
            if (level.Namespace is not null)
                output.Open($"namespace {level.Namespace}");
            output.Lines(level.Directives).Gap();
        }

        foreach (string header in type.Headers)
            output.Open(header);
        return ($"{type.HintName}.Readers{k + 1}.g.cs", output.Append(file.Methods).CloseAll().ToString());
    });

    private CodeWriter StartMethod(SourceContext context, string comment)
    {
        if (_files.Find(file => file.Context == context).Methods is not { } methods)
            _files.Add((context, methods = new CodeWriter()));
        return methods.Gap().Line($"// {comment}").Line(CodeWriter.GeneratedCode);
    }
}
