using CsgmDsl.Generator.Model;
using static CsgmDsl.Generator.Model.RuntimeNames;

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
        (string next, string index) = part.IsLooped ? ("__w.NextMemberRow()", "__w.MemberRow") : ("__w.NextRow()", "__w.Row");
        string source = borrows ? "__source" : over?.Source.Code ?? $"{part.Table?.Rows.Count ?? 1}";
        if (!borrows && over is { HasEffects: true, ElementType: not null })
            source = $"__w.IsRereading ? null : {source}";
        string begin = over?.Kind == RowSource.Cells ? "BeginCells" : over?.ElementType is null ? "Begin" : $"Begin<{over.ElementType}>";
        string target = over?.Kind == RowSource.Elements ? "var __rows = " : "";
        CodeWriter loop = new CodeWriter()
            .Line($"{target}__w.{begin}({source}, {Literal(over?.Source.Label ?? part.Term.Member.Name)});");
        if (over?.Kind == RowSource.Elements)
        {
            // An array or a list is indexed directly, which saves an interface call for each row.
            string element = $"__array is not null ? __array[{index}] : __list is not null ? __list[{index}] : __rows[{index}]";
            loop.Line($"var __array = __rows as {ArrayOf(over.ElementType!)};")
                .Line($"var __list = __rows as global::System.Collections.Generic.List<{over.ElementType}>;")
                .Line($"while ({next}) {one}(__w, {element});");
        }
        else if (over?.Kind == RowSource.Cells)
        {
            loop.Line($"while ({next}) {{ var __cell = __w.Cell({index}); {one}(__w, __cell.Row, __cell.Column); }}");
        }
        else
        {
            loop.Line($"while ({next}) {one}(__w{(over is null ? "" : ", " + index)});");
        }

        CodeWriter row = new ReaderEmitter(part, variables, files).Emit(part.Piece);
        string[] borrowed = borrows ? [$"global::System.Collections.Generic.IEnumerable<{over!.ElementType}> __source"] : [];
        files.Add(part.Term.Context, part.Term.Summary, over is null ? null : ReaderFiles.Attribute(inline: false), all, borrowed, loop);
        IEnumerable<string> parameters = over?.Parameters.Select(parameter => $"{parameter.Type} {parameter.Name}") ?? [];
        files.Add(part.Term.Context, "The data of one row.", over is null && !part.IsLooped
            ? null
            : ReaderFiles.Attribute(inline: over is not null), one, parameters, row);
        return $"{all}(writer{(borrows ? $", Source<{over!.ElementType}>({first.Number})" : "")})";
    }

    /// <summary>An expression for the piece of row <c>row</c>, as the user's member on <c>objective</c> computes it.</summary>
    public static string RunMember(Part part)
    {
        (Term term, Member member) = (part.Term, part.Term.Member);
        string value = $"objective.{member.Name}{(member.IsMethod ? $"({Arguments(member)})" : "")}";
        string sign = term.Negated ? "-" : "";
        if (member.Returns == Returns.One)
            return term.Kind == TermKind.Constraint ? $"{value} ? 1 : 0" : term.Absolute ? $"{Maths}Abs({value})" : sign + value;

        string pieces = Listed(member, value);
        if (part.Positions is { } positions)
        {
            string listed = string.Join(", ", positions);
            pieces = part.Table is null ? $"Pick({pieces}, {listed})" : $"Pick({pieces}, new[] {{ {listed} }}[row])";
        }

        if (term.Kind == TermKind.Constraint)
            return $"{AllTrue(pieces)} ? 1 : 0";
        string reduction = term.Kind == TermKind.Sum
            ? term.Absolute ? "Norm1" : "Sum"
            : term.Absolute ? "NormInf" : term.Negated ? "Min" : "Max";
        return $"{sign}global::CsgmDsl.Atoms.{reduction}({pieces})";
    }

    /// <summary>An expression for whether the traced copy of a constraint finds all of row <c>row</c> true.</summary>
    public static string TraceMember(Term term)
    {
        string value = $"objective.{term.Traced[0].Name}({Arguments(term.Member)})";
        return term.Member.Returns == Returns.One ? value : AllTrue(Listed(term.Member, value));
    }

    private static string Arguments(Member member) => member.Over switch
    {
        null => "",
        { Kind: RowSource.Elements } over => $"({over.Parameters[0].Type})Source<{over.ElementType}>(part)[row]",
        { Kind: RowSource.Unknowns } over => $"{Linq}ElementAt(objective.{over.Source.Code}, row)",
        { Kind: RowSource.Cells } => "Cell(part, row).Row, Cell(part, row).Column",
        _ => "row",
    };

    private static string Listed(Member member, string value) =>
        member.Returns == Returns.Span ? $"{value}.ToArray()" : $"{Linq}ToArray({value})";

    private static string AllTrue(string conditions) => $"global::System.Array.IndexOf({conditions}, false) < 0";

    /// <summary>An array of double[,] is written double[][,]: the new rank goes before those that end the name.</summary>
    private static string ArrayOf(string element) => element.Insert(element.TrimEnd('[', ',', ']').Length, "[]");
}
