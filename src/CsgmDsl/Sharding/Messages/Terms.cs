using CsgmDsl.CompilerServices;
using CsgmDsl.Kernels;

namespace CsgmDsl.Sharding.Messages;

/// <summary>Reads and evaluates an objective that holds only some of the rows, so that a maximum may have none.</summary>
internal static class Terms
{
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
            total += oracle.TermValues[t] = oracle.Terms[t].HasRows ? oracle.ValueOf(oracle.Terms[t]) : 0;
        return total;
    }
}
