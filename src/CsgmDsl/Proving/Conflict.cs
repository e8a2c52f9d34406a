using CsgmDsl.Model.Kernels;
using CsgmDsl.Numerics;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;
using CsgmDsl.Vertices;

namespace CsgmDsl.Proving;

/// <summary>Names the constraints and the bounded variables on which a proof of infeasibility rests.</summary>
internal sealed class Conflict(Problem problem, ModelSolver solver, Metric scaling)
{
    private DeclaredOracle Oracle => problem.Declared!;

    /// <summary>Ends the solve as infeasible. The model must just have been proved so, and is spoilt afterwards.</summary>
    public void Report()
    {
        // The first proof uses whatever was violated, so each name is dropped in turn, and stays out if the rest still clash.
        string[] names = Names();
        foreach (string suspect in names)
        {
            KinkRow[] saved = solver.Model.Rows.ToArray();
            foreach (ref KinkRow row in solver.Model.Rows)
                row.Right = NameOf(row.Source) == suspect ? 0 : row.Right;
            if (!solver.Model.Rows.SequenceEqual(saved)
                && solver.Walk.Run(solver.Model, new WalkPlan(1e-14, 0, NearVertex: false), problem.Budget) == WalkOutcome.Infeasible
                && solver.ProvesInfeasible(scaling))
            {
                names = Names();
                continue;
            }

            saved.CopyTo(solver.Model.Rows);
        }

        problem.Best.Conflicts = names;
        problem.Budget.Stop(SolveStatus.Infeasible);
    }

    private string? NameOf(RowSource source) => source.Kind switch
    {
        SourceKind.Constraint => Oracle.Parts[source.Index].Term.Name,
        SourceKind.Bound => Oracle.Point.Variables[Oracle.Point.VariableAt(source.Index)].Name,
        _ => null,
    };

    /// <summary>What the rows with a slope stand for: constraints as declared, then variables.</summary>
    private string[] Names()
    {
        KinkModel model = solver.Model;
        HashSet<string?> names = [];
        double speck = 1e-11 * Vectors.MaxAbs(solver.Walk.Slopes);
        double[] gradient = new double[model.Dimension];
        for (int k = 0; k < model.RowCount; k++)
        {
            RowSource source = model.Rows[k].Source;
            if (!(solver.Walk.Slopes[k] > speck))
                continue;
            names.Add(NameOf(source));
            if (source.Kind == SourceKind.ViolationCut)
            {
                Oracle.Point.Set(problem.Cuts.Point(source.Index));
                problem.Constraints.Evaluate(gradient);
                problem.Constraints.NameViolated(names);
            }

            Form form = model.Form(k);
            for (int e = 0; e < form.Keys.Length; e++)
            {
                if (form.Keys[e] < model.Dimension && form.Factors[e] != 0 && problem.Box.IsFixed(form.Keys[e]))
                    names.Add(NameOf(new RowSource(SourceKind.Bound, form.Keys[e])));
            }
        }

        return [.. Oracle.Members.Select(member => member.Name).Concat(Oracle.Point.Variables.Select(variable => variable.Name)).Where(names.Contains).Distinct()];
    }
}
