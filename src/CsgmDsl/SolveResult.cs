using System.Globalization;

namespace CsgmDsl;

/// <summary>How a solve ended, and what it proved. It is a struct so that a solve need not allocate.</summary>
public readonly struct SolveResult
{
    private readonly string[]? _conflicts;

    /// <summary>Why the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The objective at the returned point. It holds no penalty.</summary>
    public double Value { get; internal init; }

    /// <summary>No feasible point has a lower value than this. It is −∞ when no bound is proved.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>How often a value and a subgradient were computed, over all stages.</summary>
    public int Evaluations => StageEvaluations.Scale + StageEvaluations.Csgi + StageEvaluations.Finish + StageEvaluations.Prove;

    /// <summary>The evaluations that each stage took.</summary>
    public StageEvaluations StageEvaluations { get; internal init; }

    /// <summary>How often each of the conjugate subgradient method's restarts fired.</summary>
    public RestartCounts Restarts { get; internal init; }

    /// <summary>The most by which the returned point misses a constraint, in that constraint's units. Bounds are met exactly.</summary>
    public double MaxViolation { get; internal init; }

    /// <summary>The time taken, reading the data included.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>Each term's share of <see cref="Value"/>, in the order declared. It is empty for a hand-written oracle.</summary>
    public TermValues Terms { get; internal init; }

    /// <summary>
    /// With <see cref="SolveStatus.Infeasible"/>, the names of the constraints, and of the variables whose bounds are involved,
    /// that cannot all hold. It is empty otherwise.
    /// </summary>
    public IReadOnlyList<string> Conflicts
    {
        get => _conflicts ?? [];
        internal init => _conflicts = (string[])value;
    }

    /// <summary>Describes the result in one line.</summary>
    public override string ToString()
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string conflicts = Conflicts.Count > 0 ? $" (in conflict: {string.Join(", ", Conflicts)})" : "";
        string bound = double.IsFinite(LowerBound) ? string.Create(invariant, $"lower bound {LowerBound:G12}") : "no lower bound";
        string violation = MaxViolation > 0 ? string.Create(invariant, $", largest violation {MaxViolation:G2}") : "";
        return string.Create(
            invariant, $"{Status}{conflicts}: value {Value:G12}, {bound}{violation}, {Evaluations} evaluations in {Elapsed.TotalMilliseconds:0.###} ms");
    }
}
