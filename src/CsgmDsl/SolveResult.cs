using System.Globalization;
using System.Text.Json.Serialization;

namespace CsgmDsl;

/// <summary>How a solve ended, and what it proved. It is a struct so that a solve need not allocate.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly struct SolveResult
{
    private readonly string[]? _conflicts;
    private readonly ConflictingRow[]? _conflictingRows;
    private readonly DualValues? _duals;

    /// <summary>Why the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The objective at the returned point. It holds no penalty.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// The optimum is at least this. When minimising it is the proved bound, or −∞ if there is none.
    /// When maximising it is <see cref="Value"/>, lowered by its rounding and by what its violations may have bought, if the point is
    /// feasible, and otherwise −∞.
    /// </summary>
    public double LowerBound { get; internal init; }

    /// <summary>
    /// The optimum is at most this. When maximising it is the proved bound, or +∞ if there is none.
    /// When minimising it is <see cref="Value"/>, raised by its rounding and by what its violations may have bought, if the point is
    /// feasible, and otherwise +∞.
    /// </summary>
    public double UpperBound { get; internal init; }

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

    /// <summary>
    /// With <see cref="SolveStatus.Infeasible"/>, the rows of the <see cref="Conflicts"/> that take part in the clash. It is empty
    /// otherwise.
    /// </summary>
    public IReadOnlyList<ConflictingRow> ConflictingRows
    {
        get => _conflictingRows ?? [];
        internal init => _conflictingRows = (ConflictingRow[])value;
    }

    /// <summary>
    /// With <see cref="SolveStatus.Optimal"/> and <see cref="SolveOptions.ReportDuals"/>, the shadow prices. It is empty otherwise.
    /// </summary>
    public DualValues Duals
    {
        get => _duals ?? DualValues.None;
        internal init => _duals = value;
    }

    /// <summary>Whether the user maximises, so that the proved bound is the upper one.</summary>
    internal bool IsMaximum { get; init; }

    /// <summary>Describes the result in one line.</summary>
    public override string ToString()
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string conflicts = Conflicts.Count > 0 ? $" (in conflict: {string.Join(", ", Conflicts)})" : "";
        (string side, double proved) = IsMaximum ? ("upper", UpperBound) : ("lower", LowerBound);
        string bound = double.IsFinite(proved) ? string.Create(invariant, $"{side} bound {proved:G12}") : $"no {side} bound";
        string violation = MaxViolation > 0 ? string.Create(invariant, $", largest violation {MaxViolation:G2}") : "";
        return string.Create(
            invariant, $"{Status}{conflicts}: value {Value:G12}, {bound}{violation}, {Evaluations} evaluations in {Elapsed.TotalMilliseconds:0.###} ms");
    }
}
