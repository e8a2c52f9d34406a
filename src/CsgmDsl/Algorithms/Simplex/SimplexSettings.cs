namespace CsgmDsl.Algorithms.Simplex;

/// <summary>How to run the simplex method.</summary>
/// <param name="Perturbation">The share of a typical offset by which rows are shifted apart, so that no vertex is degenerate.</param>
/// <param name="PivotCost">The share of an evaluation that a pivot counts as.</param>
/// <param name="CrashStart">Whether to begin with a basis of the rows nearest to the centre, which is likely to be near the optimal vertex.</param>
internal readonly record struct SimplexSettings(double Perturbation, double PivotCost, bool CrashStart);
