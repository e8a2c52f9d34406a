using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Conic;
using CsgmDsl.Model.Kernels;

namespace CsgmDsl.Solving.Stages;

/// <summary>Names the rows and bounds that a Farkas certificate rests on, after a deletion filter over whole members (Chinneck and Dravnieks, 1991).</summary>
internal sealed class ClashFilter(DeclaredOracle oracle, ConicProgram program, InteriorPointSolver solver)
{
    /// <summary>The solver must just have found the program infeasible. An interrupt only leaves the list longer.</summary>
    public ConflictingRow[] Run()
    {
        ConflictingRow[] clash = List();
        foreach (string suspect in Members(clash))
        {
            HashSet<string> others = [.. Members(clash)];
            if (!others.Remove(suspect) || others.Count == 0)
                continue;
            bool[] omittedRows = new bool[program.Rows.Length];
            for (int i = 0; i < omittedRows.Length; i++)
                omittedRows[i] = program.Origins[i].Condition != RowOrigin.Objective && !others.Contains(Locate(i).Part.Term.Name);
            bool[] omittedBounds = new bool[program.Dimension];
            for (int j = 0; j < omittedBounds.Length; j++)
                omittedBounds[j] = !others.Contains(oracle.Point.Variables[oracle.Point.VariableAt(j)].Name);
            if (solver.ClashesWithout(omittedRows, omittedBounds))
                clash = List();
        }

        return clash;
    }

    public static string[] Members(ConflictingRow[] clash) => [.. clash.Select(row => row.Member).Distinct()];

    private (Part Part, int Row) Locate(int row) => Canonicaliser.Locate(oracle, program.Origins[row]);

    /// <summary>Constraints as declared, then the terms whose domains take part, then variables.</summary>
    private ConflictingRow[] List()
    {
        List<(int Order, ConflictingRow Row)> found = [];
        foreach (int i in solver.PhaseOne.ClashingRows)
        {
            int condition = program.Origins[i].Condition;
            (Part part, int row) = Locate(i);
            (int memberRow, int position) = condition >= 0 ? part.ConditionOf(row) : (row, 0);
            int order = Array.FindIndex(oracle.Members, member => member.Name == part.Term.Name) + (condition >= 0 ? 0 : oracle.Members.Length);
            found.Add((order, new ConflictingRow(part.Term.Name, memberRow, position)));
        }

        foreach (int j in solver.PhaseOne.ClashingBounds)
        {
            int variable = oracle.Point.VariableAt(j);
            found.Add(((2 * oracle.Members.Length) + variable, new ConflictingRow(oracle.Point.Variables[variable].Name, j - oracle.Point.Offsets[variable], 0)));
        }

        return [.. found.Distinct().OrderBy(entry => (entry.Order, entry.Row.Row, entry.Row.Condition)).Select(entry => entry.Row)];
    }
}
