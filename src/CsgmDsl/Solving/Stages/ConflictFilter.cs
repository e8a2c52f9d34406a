using CsgmDsl.Algorithms;
using CsgmDsl.Algorithms.Simplex;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Stages;

/// <summary>Names the constraints and the bounded variables on which a Farkas certificate from cuts rests, thinned by a deletion filter.</summary>
/// <param name="problem">A declared problem.</param>
/// <param name="solver">Has just proved its model infeasible. The model is spoilt afterwards.</param>
/// <param name="cuts">The cuts that the model was built from.</param>
internal sealed class ConflictFilter(ProblemData problem, CertifiedSimplex solver, CutBundle cuts)
{
    /// <summary>A multiplier below this share of the largest is rounding, and names nothing.</summary>
    private const double NegligibleShare = 1e-11;

    private static SimplexSettings Settings => new(SimplexSettings.FinePerturbation, PivotCost: 0, CrashStart: false);

    private DeclaredOracle Oracle => problem.Declared!;

    public Finding Run(ILimits limits)
    {
        // The first proof uses whatever was violated, so the bounds of each variable are dropped in turn, and stay out if the rest still clash.
        string[] names = Names();
        foreach (string suspect in names)
        {
            PiecewiseRow[] saved = solver.Model.Rows.ToArray();
            foreach (ref PiecewiseRow row in solver.Model.Rows)
                row.Right = NameOf(row.Source) == suspect ? 0 : row.Right;
            if (!solver.Model.Rows.SequenceEqual(saved)
                && solver.Solver.SolveAgain(Settings, limits).Outcome == SimplexOutcome.Infeasible
                && solver.ProvesInfeasible())
            {
                names = Names();
                continue;
            }

            saved.CopyTo(solver.Model.Rows);
        }

        return Finding.Infeasibility(names);
    }

    private string? NameOf(RowSource source) => source.Kind == SourceKind.Bound ? Oracle.Point.Variables[Oracle.Point.VariableAt(source.Index)].Name : null;

    /// <summary>What the rows with a multiplier stand for: constraints as declared, then variables.</summary>
    private string[] Names()
    {
        PiecewiseModel model = solver.Model;
        HashSet<string?> names = [];
        double negligible = NegligibleShare * Vectors.MaxAbs(solver.Result.ScaledMultipliers);
        double[] gradient = new double[model.Dimension];
        for (int k = 0; k < model.RowCount; k++)
        {
            RowSource source = model.Rows[k].Source;
            if (!(solver.Result.ScaledMultipliers[k] > negligible))
                continue;
            names.Add(NameOf(source));
            if (source.Kind == SourceKind.ViolationCut)
            {
                Oracle.Point.Set(cuts.Point(source.Index));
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
