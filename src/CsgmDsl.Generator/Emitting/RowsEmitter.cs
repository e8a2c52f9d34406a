using CsgmDsl.Generator.Model;

namespace CsgmDsl.Generator.Emitting;

/// <summary>Writes the code that goes through the rows of a part: to read their data, and to run the user's member on one.</summary>
internal static class RowsEmitter
{
    /// <summary>Adds the readers of a part, and returns the call that runs them from the model.</summary>
    /// <param name="part">The part.</param>
    /// <param name="first">The first part of the same member, which alone enumerates its collection.</param>
    /// <param name="variables">The objective's variables.</param>
    /// <param name="files">Where the readers go.</param>
    public static string AddReaders(Part part, Part first, EquatableArray<Variable> variables, ReaderFiles files)
    {
        Over? over = part.Term.Member.Over;
        (string all, string one) = ("__CsgmRead_" + part.Name, "__CsgmRow_" + part.Name);
        bool borrows = over?.ElementType is not null && part != first;
        var loop = new CodeWriter();
        if (over is null)
        {
            loop.Line($"__w.Begin({part.Table?.Rows.Count ?? 1}, {CodeWriter.Quote(part.Term.Member.Name)});").Line($"while (__w.NextRow()) {one}(__w);");
        }
        else if (over.ElementType is null)
        {
            loop.Line($"__w.Begin({over.Source.Code}, {CodeWriter.Quote(over.Source.Label)});").Line($"while (__w.NextRow()) {one}(__w, __w.Row);");
        }
        else
        {
            // An array or a list is indexed directly, which saves an interface call for each row.
            loop.Line($"var __rows = __w.Begin<{over.ElementType}>({(borrows ? "__source" : over.Source.Code)}, {CodeWriter.Quote(over.Source.Label)});")
                .Line($"var __array = __rows as {ArrayOf(over.ElementType)};")
                .Line($"var __list = __rows as global::System.Collections.Generic.List<{over.ElementType}>;")
                .Line($"while (__w.NextRow()) {one}(__w, __array is not null ? __array[__w.Row] : __list is not null ? __list[__w.Row] : __rows[__w.Row]);");
        }

        CodeWriter row = new ReaderEmitter(part, variables, files).Emit(part.Piece);
        string[] source = borrows ? [$"global::System.Collections.Generic.IEnumerable<{over!.ElementType}> __source"] : [];
        files.Add(part.Term.Context, part.Term.Summary, over is null ? null : ReaderFiles.Attribute(inline: false), all, source, loop);
        string[] parameter = over is null ? [] : [$"{over.ParameterType} {over.Parameter}"];
        files.Add(part.Term.Context, "The data of one row.", over is null ? null : ReaderFiles.Attribute(inline: true), one, parameter, row);
        return $"{all}(writer{(borrows ? $", Source<{over!.ElementType}>({first.Number})" : "")})";
    }

    /// <summary>An expression for the piece of row <c>row</c>, as the user's member on <c>objective</c> computes it.</summary>
    public static string RunMember(Part part)
    {
        (Term term, Member member) = (part.Term, part.Term.Member);
        string argument = member.Over switch
        {
            null => "",
            { ElementType: null } => "row",
            { } over => $"({over.ParameterType})Source<{over.ElementType}>(part)[row]",
        };
        string value = $"objective.{member.Name}{(member.IsMethod ? $"({argument})" : "")}";
        if (member.Returns == Returns.One)
            return term.Kind == TermKind.Constraint ? $"{value} ? 1 : 0" : term.Absolute ? $"global::System.Math.Abs({value})" : value;

        string pieces = member.Returns == Returns.Span ? $"{value}.ToArray()" : $"global::System.Linq.Enumerable.ToArray({value})";
        if (part.Positions is { } positions)
            pieces = $"Pick({pieces}, {(part.Table is null ? string.Join(", ", positions) : $"new[] {{ {string.Join(", ", positions)} }}[row]")})";
        if (term.Kind == TermKind.Constraint)
            return $"global::System.Array.IndexOf({pieces}, false) < 0 ? 1 : 0";
        return $"global::CsgmDsl.Atoms.{(term.Kind == TermKind.Max ? term.Absolute ? "NormInf" : "Max" : term.Absolute ? "Norm1" : "Sum")}({pieces})";
    }

    /// <summary>An array of double[,] is written double[][,]: the new rank goes before those that end the name.</summary>
    private static string ArrayOf(string element) => element.Insert(element.TrimEnd('[', ',', ']').Length, "[]");
}
