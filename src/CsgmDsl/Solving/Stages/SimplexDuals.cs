using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>Turns the multipliers of a model's rows into the dual values of the constraints and the bounds that those rows stand for.</summary>
internal static class SimplexDuals
{
    /// <param name="duals">Has been cleared.</param>
    /// <param name="solver">Has just proved a bound.</param>
    /// <param name="cuts">The cuts that its model was built from, if any.</param>
    public static void Write(DualRecord duals, CertifiedSimplex solver, CutBundle? cuts = null)
    {
        PiecewiseModel model = solver.Model;
        for (int j = 0; j < model.Dimension; j++)
            duals.Bounds[j] = model.IsFixed(j) ? model.Cost[j] : 0;
        for (int k = 0; k < model.RowCount; k++)
        {
            (RowSource source, double multiplier) = (model.Rows[k].Source, solver.Result.Multipliers[k]);
            if (source.Kind == SourceKind.Bound)
            {
                duals.Bounds[source.Index] -= model.IsFixed(source.Index) ? 0 : source.Sign * multiplier;
                continue;
            }

            if (source.Kind == SourceKind.Constraint)
                duals.Conditions[source.Index] += source.Sign * multiplier;
            foreach ((int condition, double factor) in source.Kind == SourceKind.ViolationCut ? cuts!.ViolatedRows(source.Index) : [])
                duals.Conditions[condition] += factor * multiplier;

            // No pivot moves a fixed unknown, so its bounds have no multiplier. Its dual value is its reduced cost.
            Form form = model.Form(k);
            for (int e = 0; e < form.Keys.Length; e++)
            {
                if (form.Keys[e] < model.Dimension && model.IsFixed(form.Keys[e]))
                    duals.Bounds[form.Keys[e]] += multiplier * form.Factors[e];
            }
        }
    }
}
