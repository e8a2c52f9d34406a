using System.ComponentModel;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Solving;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// The generated link between an objective and the runtime. An instance serves one solve or one oracle at a time.
/// Parts are numbered in order, through all terms.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ObjectiveModel
{
    /// <summary>Lists the variables and the attributed members, each in the order declared.</summary>
    protected ObjectiveModel(VariableInfo[] variables, Term[] terms) => Oracle = new DeclaredOracle(variables, terms);

    internal DeclaredOracle Oracle { get; }

    /// <summary>The work memory of the solves that this instance serves.</summary>
    internal ObjectiveSolve? Workspace { get; set; }

    /// <summary>The body of a generated <c>Solve</c>.</summary>
    public static SolveResult Solve<TModel>(object owner, Func<TModel> create, SolveOptions? options, CancellationToken cancellationToken)
        where TModel : ObjectiveModel => ObjectiveSolve.Run(owner, create, options ?? SolveOptions.Default, cancellationToken);

    /// <summary>The body of a generated <c>CreateOracle</c>.</summary>
    public static IOracle CreateOracle(ObjectiveModel model, object owner)
    {
        ArgumentNullException.ThrowIfNull(model);
        try
        {
            model.TakeVariables(owner);
            model.TakeData(owner, withConstraints: false);
            return model.Oracle;
        }
        finally
        {
            model.Oracle.Release();
        }
    }

    internal void TakeVariables(object owner)
    {
        Oracle.Variables.Reset();
        try
        {
            ReadVariables(owner, Oracle.Variables);
        }
        catch (Exception thrown) when (IsFromUserData(thrown))
        {
            throw new ObjectiveDataException(Oracle.Variables.NextName, null, null, $"reading it threw {Quote(thrown)}", thrown);
        }
    }

    internal void TakeData(object owner, bool withConstraints)
    {
        RowWriter writer = Oracle.Writer;
        for (int part = 0; part < Oracle.Parts.Length; part++)
        {
            writer.Open(Oracle.Parts[part], LaneWidth.Current);
            if (!withConstraints && Oracle.Parts[part].Term.Kind == TermKind.Constraint)
                continue;
            try
            {
                ReadPart(owner, part, writer);
            }
            catch (Exception thrown) when (IsFromUserData(thrown))
            {
                throw writer.Fault(null, $"reading its data threw {Quote(thrown)}", thrown);
            }
        }

        Oracle.Prepare();
    }

    /// <summary>Writes <paramref name="x"/> into the user's variables.</summary>
    internal void GiveVariables(object owner, ReadOnlySpan<double> x)
    {
        Oracle.Variables.CopyFrom(x);
        WriteScalars(owner, Oracle.Variables);
    }

    internal double MemberPiece(object owner, int part, int row) => RunMember(owner, part, row);

    /// <summary>Passes each variable to <paramref name="variables"/>, in the order declared.</summary>
    protected abstract void ReadVariables(object owner, VariableAccess variables);

    /// <summary>Sets each scalar variable from <see cref="VariableAccess.Result"/>. The runtime fills the arrays.</summary>
    protected abstract void WriteScalars(object owner, VariableAccess variables);

    /// <summary>Calls <see cref="RowWriter.Begin(long, string)"/> or its overload, then reads each row of a part.</summary>
    protected abstract void ReadPart(object owner, int part, RowWriter writer);

    /// <summary>
    /// One row's piece, computed by the user's own member from the variables as they stand, with any absolute value applied.
    /// For a constraint it is 1 if the member returns true and 0 if not, and row r of each of its parts is the same row of the member.
    /// </summary>
    protected abstract double RunMember(object owner, int part, int row);

    /// <summary>The list that <see cref="RowWriter.Begin{T}"/> returned for a part.</summary>
    protected IReadOnlyList<T> Source<T>(int part) => (IReadOnlyList<T>)Oracle.Parts[part].Source!;

    /// <summary>The pieces of a member's list that belong to one part.</summary>
    protected static T[] Pick<T>(T[] pieces, params int[] positions) => Array.ConvertAll(positions, position => pieces[position]);

    private static bool IsFromUserData(Exception thrown) =>
        thrown is not (ObjectiveDataException or OutOfMemoryException or OperationCanceledException);

    private static string Quote(Exception thrown) => thrown switch
    {
        NullReferenceException => "because something in it is null.",
        IndexOutOfRangeException or ArgumentOutOfRangeException => "because an index is out of range.",
        _ => $"an exception: {thrown.Message}",
    };
}
