using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Sharding.Messages;

/// <summary>What the coordinator's objective and every shard must agree on.</summary>
/// <param name="Class">The objective's full name.</param>
/// <param name="Code">A hash of its generated code.</param>
/// <param name="Shapes">The size of each variable, in words.</param>
/// <param name="Common">For each part that is counted once, a hash of its data; and zero for each part whose rows are the shards'.</param>
/// <param name="Matrices">A hash of the matrices of the quadratic forms.</param>
internal sealed record Outline(string Class, long Code, string[] Shapes, ulong[] Common, ulong Matrices)
{
    /// <summary>
    /// Describes an objective that has been read. A part is common if it has rows, and the parts of a maximum go together.
    /// </summary>
    public static Outline Of(object owner, ObjectiveModel model)
    {
        DeclaredOracle oracle = model.Oracle;
        ulong[] common = Array.ConvertAll(
            oracle.Parts,
            part => part.Rows.Count > 0 || (part.Term.Kind == TermKind.Max && part.Term.HasRows) ? Fingerprint.Of(part.Rows) : 0);
        return new Outline(
            owner.GetType().ToString(), model.DeclaredAs, ShapesOf(oracle.Point), common, Fingerprint.Of(oracle.Point.Matrices));
    }

    /// <summary>The variables must still be held, since a dictionary's keys and a jagged array's rows are part of its shape.</summary>
    public static string[] ShapesOf(Point point) =>
        [.. point.Stores.Select((store, v) => Describe(point.Offsets[v + 1] - point.Offsets[v], store?.Layout()))];

    private static string Describe(int length, IEnumerable<string>? layout)
    {
        const int Shown = 4;
        string[] entries = [.. layout ?? []];
        string size = FormattableString.Invariant($"{length} element{(length == 1 ? "" : "s")}");
        if (entries.Length == 0 || (entries.Length == 1 && entries[0] == FormattableString.Invariant($"{length}")))
            return size;
        string more = entries.Length > Shown ? ", ..." : "";
        string shown = string.Join(", ", entries.Take(Shown));
        return FormattableString.Invariant($"{size} ({shown}{more}; layout {Fingerprint.Of(entries):x16})");
    }
}
