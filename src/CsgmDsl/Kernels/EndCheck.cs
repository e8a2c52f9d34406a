using CsgmDsl.CompilerServices;

namespace CsgmDsl.Kernels;

/// <summary>Checks, after a solve, that the problem which was solved is the one that the user's members state.</summary>
/// <remarks>
/// Data that reads a variable under another name is frozen at its start value. The solution cannot show that, since a variable that
/// gains nothing by moving stays at its start. So the data is read again at a <see cref="Probe"/>.
/// </remarks>
internal sealed class EndCheck(ObjectiveModel model)
{
    // A term is read again in full if it holds at most FreeValues + ValuesPerUnknown·unknowns numbers. A taller one is solved in a few
    // passes over its rows, so that one more would show in the time. It gets a sample of min(MaxSample, LeastSample + rows / MaxSample).
    private const int FreeValues = 256;
    private const int ValuesPerUnknown = 32;
    private const int LeastSample = 16;
    private const int MaxSample = 64;

    private readonly ConditionMatch _conditions = new(model);
    private readonly Probe _probe = new(model);

    private DeclaredOracle Oracle => model.Oracle;

    /// <summary>Throws if the data or the members contradict the solve. The variables hold the solution before and after.</summary>
    public void Run(object owner, ReadOnlySpan<double> start, ReadOnlySpan<double> solution)
    {
        _probe.Enter(owner, solution);
        try
        {
            int first = 0;
            foreach (Term term in Oracle.Members)
            {
                if (Reread(owner, term, first, Reading.Sample) is not null)
                    RequireSameData(owner, term, first, start);
                first += term.Parts.Length;
            }

            Oracle.Point.Set(_probe.Values);
            new MemberCheck(model, owner).RunOnImpureTerms();
            _conditions.Run(owner);
        }
        finally
        {
            _probe.Leave(owner, solution);
        }

        Oracle.Point.Set(solution);
        new MemberCheck(model, owner).Run();
        _conditions.Run(owner);
    }

    /// <summary>Finds out why a sample of a member's data has changed. If that is harmless, the variables are left at the probe.</summary>
    private void RequireSameData(object owner, Term term, int first, ReadOnlySpan<double> start)
    {
        // A loop that draws from a state of its own gives other numbers when it skips turns.
        if (Reread(owner, term, first, Reading.All) is not { } change)
            return;
        RequireNoAlias(owner, term, first, Reading.All, start);

        // The collection of rows may differ each time that it is made, since the solve and the members both use the first.
        if (term.Parts[0].Source is not null)
        {
            if (Reread(owner, term, first, Reading.FirstRows) is not { } inFirstRows)
                return;
            RequireNoAlias(owner, term, first, Reading.FirstRows, start);
            change = inFirstRows;
        }

        string finding = change.Failure is null ? $"{change.Text} has changed" : "reading its data fails";
        throw new ObjectiveDataException(
            term.Name, change.Row, change.Value, $"{finding} since the solve read it. {MemberCheck.DataRule}", change.Failure);
    }

    /// <summary>Throws if the data reads as it first did at the start, but not once some variables have moved to the probe.</summary>
    private void RequireNoAlias(object owner, Term term, int first, Reading reading, ReadOnlySpan<double> start)
    {
        VariableInfo[] variables = Oracle.Point.Variables;
        for (int v = 0; v < variables.Length; v++)
            _probe.Move(owner, v, start);
        bool sameAtStart = Reread(owner, term, first, reading) is null;
        for (int v = 0; v < variables.Length; v++)
        {
            _probe.Move(owner, v, _probe.Values);
            if (!sameAtStart || Reread(owner, term, first, reading) is not { } change)
                continue;
            string name = variables[v].Name;
            string problem = $"{change.Text} was taken for data, but it changes with the variable {name}, "
                + $"which it reads under another name. Use {name} itself there, or give the data a copy of its own.";
            throw new ObjectiveDataException(term.Name, change.Row, change.Value, problem, change.Failure);
        }
    }

    private DataChange? Reread(object owner, Term term, int first, Reading reading)
    {
        DataChange? change = null;
        for (int k = 0; k < term.Parts.Length && change is null; k++)
        {
            int sample = reading == Reading.Sample ? SampleOf(term.Parts[k]) : int.MaxValue;
            change = model.Reread(owner, first + k, sample, takesRowsAgain: reading != Reading.FirstRows);
        }

        foreach (Part part in term.Parts)
            part.RereadSource = null;
        return change;
    }

    private int SampleOf(Part part)
    {
        long size = Math.Max(part.Rows.Size, part.Rows.Count);
        bool isTall = part.Term.Kind != TermKind.Constraint && size > FreeValues + ((long)ValuesPerUnknown * Oracle.Dimension);
        return isTall ? Math.Min(MaxSample, LeastSample + (part.Rows.Count / MaxSample)) : int.MaxValue;
    }

    private enum Reading
    {
        /// <summary>All rows of a short term or of a constraint, and some of a long term.</summary>
        Sample,

        /// <summary>All rows.</summary>
        All,

        /// <summary>All rows of the collection that the first reading got.</summary>
        FirstRows,
    }
}
