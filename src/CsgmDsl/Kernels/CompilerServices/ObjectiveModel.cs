using System.ComponentModel;
using CsgmDsl.Kernels;

namespace CsgmDsl.CompilerServices;

/// <summary>
/// The generated link between an objective and the runtime. An instance serves one solve or one oracle at a time.
/// Parts are numbered in order, through all terms.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class ObjectiveModel
{
    /// <summary>The version of the contract between generated code and this runtime. Code of every earlier version runs too.</summary>
    public const int Contract = 3;

    private EndCheck? _endCheck;

    /// <summary>Lists the variables and the attributed members, each in the order declared, for code of the first contract.</summary>
    protected ObjectiveModel(VariableInfo[] variables, Term[] terms)
    {
        Oracle = new DeclaredOracle(variables, terms);
        foreach (Part part in Oracle.Parts)
            part.IsFirstContract = true;
    }

    /// <summary>Lists the variables and the attributed members, each in the order declared.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="terms">The terms and constraints.</param>
    /// <param name="maximizes">Whether the user maximises, so that the kernels hold the negated terms.</param>
    /// <param name="fingerprint">The <see cref="Fingerprint"/> of the code that made the lists.</param>
    protected ObjectiveModel(VariableInfo[] variables, Term[] terms, bool maximizes, long fingerprint)
    {
        Oracle = new DeclaredOracle(variables, terms) { Maximizes = maximizes, Model = this };
        DeclaredAs = fingerprint;
    }

    /// <summary>
    /// Whether the generated code is still that which made this instance. Hot Reload replaces code, but not the objects that it made.
    /// </summary>
    internal bool IsCurrent => Fingerprint == DeclaredAs;

    /// <summary>The fingerprint of the code that made this instance. It is the same in every build of the same source.</summary>
    internal long DeclaredAs { get; }

    internal DeclaredOracle Oracle { get; }

    /// <summary>A hash of the generated declarations and kernels, as they are now.</summary>
    protected virtual long Fingerprint => 0;

    /// <summary>Generated code calls this first, with the version of the contract that it was written to.</summary>
    /// <exception cref="NotSupportedException">This runtime is too old for it.</exception>
    public static void RequireContract(int version)
    {
        if (version > Contract)
        {
            FormattableString mismatch = $"This objective needs contract {version}, but the loaded CsgmDsl.dll has contract {Contract}";
            throw new NotSupportedException(FormattableString.Invariant($"{mismatch}. Update the application's CsgmDsl package."));
        }
    }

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
        Oracle.Point.Matrices.Rewind();
        for (int part = 0; part < Oracle.Parts.Length; part++)
        {
            if (!withConstraints && Oracle.Parts[part].Term.Kind == TermKind.Constraint)
            {
                Oracle.Parts[part].Reset();
            }
            else if (TryReadPart(owner, part, isSecondReading: false) is { } fault
                && TryReadPart(owner, part, isSecondReading: true) is not null)
            {
                throw fault;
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

    internal bool SwapScalar(object owner, int variable, ref double value) => TrySwapScalar(owner, variable, ref value);

    internal bool MemberTrace(object owner, int part, int row) => TraceMember(owner, part, row);

    /// <summary>Throws if the user's data or members contradict a solve from <paramref name="start"/>.</summary>
    /// <param name="owner">The objective, whose variables must already hold the solution.</param>
    /// <param name="start">The values that the variables had when the data was read.</param>
    /// <param name="solution">The point that the solve returns.</param>
    internal void CheckMembers(object owner, ReadOnlySpan<double> start, ReadOnlySpan<double> solution) =>
        (_endCheck ??= new EndCheck(this)).Run(owner, start, solution);

    /// <summary>Reads a part again, as <see cref="RowWriter.Reopen"/> says, and returns the first thing that has changed.</summary>
    internal DataChange? Reread(object owner, int part, int sample, bool takesRowsAgain)
    {
        RowWriter writer = Oracle.Writer;
        writer.Reopen(Oracle.Parts[part], sample, takesRowsAgain);
        try
        {
            ReadPart(owner, part, writer);
        }
        catch (Exception thrown) when (thrown is ObjectiveDataException || IsFromUserData(thrown))
        {
            // Code of earlier contracts makes the collection of rows again even if it is not wanted, which may work only once.
            if (writer.HasBegun || takesRowsAgain)
                writer.NoteFailure(thrown);
        }

        Oracle.Parts[part].SurvivesSkipping |= writer.TurnStep > 1 && writer.Change is null;
        return writer.Change;
    }

    /// <summary>Passes each variable to <paramref name="variables"/>, in the order declared.</summary>
    protected abstract void ReadVariables(object owner, VariableAccess variables);

    /// <summary>Sets each scalar variable from <see cref="VariableAccess.Result"/>. The runtime fills the arrays.</summary>
    protected abstract void WriteScalars(object owner, VariableAccess variables);

    /// <summary>Calls <see cref="RowWriter.Begin(long, string)"/> or its overload, then reads each row of a part.</summary>
    protected abstract void ReadPart(object owner, int part, RowWriter writer);

    /// <summary>
    /// One row's piece, computed by the user's own member from the variables as they stand, with any absolute value applied and negated if
    /// it is maximised. For a constraint it is 1 if the member returns true and 0 if not, and row r of each of its parts is the same row of
    /// the member. For a looped part the row is the member's, and a term gives its whole value.
    /// </summary>
    protected abstract double RunMember(object owner, int part, int row);

    /// <summary>
    /// Runs a copy of a constraint that is <see cref="PartTraits.Traced"/>, in which <see cref="ConditionTrace"/> makes the comparisons.
    /// Returns whether all that the member returns for its row is true.
    /// </summary>
    protected virtual bool TraceMember(object owner, int part, int row) => throw new NotSupportedException("No constraint is traced.");

    /// <summary>Exchanges a value with a scalar variable's, without running the user's code, or returns false if it cannot.</summary>
    protected virtual bool TrySwapScalar(object owner, int variable, ref double value) => false;

    /// <summary>The list that <see cref="RowWriter.Begin{T}"/> returned for a part.</summary>
    protected IReadOnlyList<T> Source<T>(int part) => (IReadOnlyList<T>)(Oracle.Parts[part].RereadSource ?? Oracle.Parts[part].Source)!;

    /// <summary>The two indices of a row of a part that began with <c>BeginCells</c>.</summary>
    protected (int Row, int Column) Cell(int part, int row) => Oracle.Parts[part].Cells.Cell(row);

    /// <summary>The pieces of a member's list that belong to one part.</summary>
    protected static T[] Pick<T>(T[] pieces, params int[] positions) => Array.ConvertAll(positions, position => pieces[position]);

    private static bool IsFromUserData(Exception thrown) =>
        thrown is not (ObjectiveDataException or OutOfMemoryException or OperationCanceledException);

    /// <summary>Reads a part, and returns what is wrong with its data, if anything.</summary>
    private ObjectiveDataException? TryReadPart(object owner, int part, bool isSecondReading)
    {
        Oracle.Writer.Open(Oracle.Parts[part], LaneWidth.Current, isSecondReading);
        try
        {
            ReadPart(owner, part, Oracle.Writer);
            return null;
        }
        catch (ObjectiveDataException fault) when (Oracle.Parts[part].Has(PartTraits.TwoReadings))
        {
            return fault;
        }
        catch (Exception thrown) when (IsFromUserData(thrown))
        {
            throw Oracle.Writer.Fault(null, $"reading its data threw {Quote(thrown)}", thrown);
        }
    }

    private static string Quote(Exception thrown) => thrown switch
    {
        NullReferenceException => "because something in it is null.",
        IndexOutOfRangeException or ArgumentOutOfRangeException => "because an index is out of range.",
        _ => $"an exception: {thrown.Message}",
    };
}
