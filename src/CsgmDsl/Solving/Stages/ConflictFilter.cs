using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;
using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// Names the rows and bounds that a Farkas certificate rests on, after a deletion filter over whole members (Chinneck and Dravnieks, 1991).
/// </summary>
/// <param name="parts">The parts that the program was written from, in order.</param>
/// <param name="oracle">The objective, which names the members and the variables.</param>
/// <param name="program">The program.</param>
/// <param name="solver">It must just have found the program infeasible.</param>
internal sealed class ConflictFilter(Part[] parts, DeclaredOracle oracle, ConicProgram program, InteriorPointSolver solver)
{
    /// <summary>An interrupt only leaves the list longer.</summary>
    public Conflict Run()
    {
        Conflict conflict = List();
        foreach (string suspect in conflict.Members)
        {
            HashSet<string> others = [.. conflict.Members];
            if (!others.Remove(suspect) || others.Count == 0)
                continue;
            bool[] omittedRows = new bool[program.Rows.Length];
            for (int i = 0; i < omittedRows.Length; i++)
                omittedRows[i] = program.Origins[i].Condition != RowOrigin.Objective && !others.Contains(Locate(i).Part.Term.Name);
            bool[] omittedBounds = new bool[program.Dimension];
            for (int j = 0; j < omittedBounds.Length; j++)
                omittedBounds[j] = !others.Contains(oracle.Point.Variables[oracle.Point.VariableAt(j)].Name);
            if (solver.ClashesWithout(omittedRows, omittedBounds))
                conflict = List();
        }

        return conflict;
    }

    private (Part Part, int Row) Locate(int row) => Canonicaliser.Locate(parts, program.Origins[row]);

    /// <summary>
    /// Constraints as declared, then the terms whose domains take part, then variables. Rows are listed only if all are the objective's
    /// own.
    /// </summary>
    private Conflict List()
    {
        List<(int Order, ConflictingRow Row)> found = [];
        bool areOwn = true;
        foreach (int i in solver.PhaseOne.ClashingRows)
        {
            bool isCondition = program.Origins[i].Condition >= 0;
            (Part part, int row) = Locate(i);
            areOwn &= oracle.Parts.Contains(part);
            (int memberRow, int position) = isCondition && areOwn ? part.ConditionOf(row) : (row, 0);
            int order = Array.FindIndex(oracle.Members, member => member.Name == part.Term.Name)
                + (isCondition ? 0 : oracle.Members.Length);
            found.Add((order, new ConflictingRow(part.Term.Name, memberRow, position)));
        }

        foreach (int j in solver.PhaseOne.ClashingBounds)
        {
            int variable = oracle.Point.VariableAt(j);
            var bound = new ConflictingRow(oracle.Point.Variables[variable].Name, j - oracle.Point.Offsets[variable], 0);
            found.Add(((2 * oracle.Members.Length) + variable, bound));
        }

        ConflictingRow[] rows =
            [.. found.Distinct().OrderBy(entry => (entry.Order, entry.Row.Row, entry.Row.Condition)).Select(entry => entry.Row)];
        return new Conflict([.. rows.Select(row => row.Member).Distinct()], areOwn ? rows : []);
    }
}

/// <summary>The constraints and variables that cannot all hold, and their rows where those are known.</summary>
internal sealed record Conflict(string[] Members, ConflictingRow[] Rows);
