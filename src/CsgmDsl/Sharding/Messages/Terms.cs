using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.Certificates;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Kernels;
using CsgmDsl.Model.Problems;

namespace CsgmDsl.Sharding.Messages;

/// <summary>Reads and evaluates an objective that holds only some of the rows, so that a maximum may have none.</summary>
internal static class Terms
{
    public static bool HasRows(Term term) => Array.Exists(term.Parts, part => part.Rows.Count > 0);

    public static bool IsKinkedSum(Part part) => part.Term.Kind == TermKind.Sum && part.Has(PartTraits.PiecewiseLinear);

    public static bool IsCurvedSum(Part part) => part.Term.Kind == TermKind.Sum && !part.Has(PartTraits.PiecewiseLinear);

    public static void ReadData(ObjectiveModel model, object owner)
    {
        model.Oracle.Writer.AllowsEmptyMaximum = true;
        model.TakeData(owner, withConstraints: true);
    }

    /// <summary>The sum of the terms that have rows. It leaves their values in the oracle, and their subgradient in its runner.</summary>
    public static double Evaluate(DeclaredOracle oracle, ReadOnlySpan<double> x)
    {
        oracle.Point.Set(x);
        oracle.Runner.Gradient.Clear();
        double total = 0;
        for (int t = 0; t < oracle.Terms.Length; t++)
            total += oracle.TermValues[t] = HasRows(oracle.Terms[t]) ? oracle.ValueOf(oracle.Terms[t]) : 0;
        return total;
    }

    /// <summary>How well <paramref name="x"/> meets the constraints, and the largest violation.</summary>
    public static (Fit Fit, double Violation) Judge(ProblemData problem, ReadOnlySpan<double> x)
    {
        if (!problem.Constraints.Exists)
            return (Fit.Exact, 0);
        problem.Declared!.Point.Set(x);
        double violation = problem.Constraints.Evaluate(new double[x.Length]).Largest;
        var test = new Feasibility(problem.Constraints);
        Fit fit = violation == 0 ? Fit.Exact : test.Holds() ? Fit.Feasible : test.Holds(Feasibility.LooseTolerance) ? Fit.Tolerable : Fit.Infeasible;
        return (fit, violation);
    }
}
