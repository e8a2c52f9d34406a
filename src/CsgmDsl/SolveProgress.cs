using System.Text.Json.Serialization;

namespace CsgmDsl;

/// <summary>The state of a solve that is under way.</summary>
/// <param name="Stage">The stage that is running.</param>
/// <param name="Evaluations">The evaluations so far.</param>
/// <param name="Value">The objective at the best point so far. It can worsen only while no feasible point is known.</param>
/// <param name="LowerBound">The optimum is at least this, as in <see cref="SolveResult.LowerBound"/>.</param>
/// <param name="MaxViolation">The largest constraint violation at the best point.</param>
/// <param name="Elapsed">The time since the solve began.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct SolveProgress(SolveStage Stage, int Evaluations, double Value, double LowerBound, double MaxViolation, TimeSpan Elapsed)
{
    /// <summary>With <see cref="LowerBound"/>, the interval in which the optimum is known to lie so far, as in <see cref="SolveResult.UpperBound"/>.</summary>
    public double UpperBound { get; internal init; }

    /// <summary>
    /// How far from the optimum the solve believes itself to be. The interior-point finish estimates it long before it can prove a bound.
    /// In other stages it is the width of the interval.
    /// </summary>
    public double EstimatedGap { get; internal init; }
}
