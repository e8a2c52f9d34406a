namespace CsgmDsl.Vertices;

/// <summary>How to run an <see cref="EdgeWalk"/>.</summary>
/// <param name="Jitter">The share of a typical offset by which rows are shifted apart, so that no two tie.</param>
/// <param name="MoveCost">The share of an evaluation that a move counts as.</param>
/// <param name="NearVertex">Whether the centre is likely to be near the lowest vertex.</param>
internal readonly record struct WalkPlan(double Jitter, double MoveCost, bool NearVertex);
