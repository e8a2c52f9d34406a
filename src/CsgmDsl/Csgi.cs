namespace CsgmDsl;

/// <summary>
/// The implementation CSGI of the paper's section 4. Its thresholds fall geometrically with norm restarts, and start afresh,
/// a little lower, after any other restart.
/// </summary>
public sealed record Csgi : SolveMethod
{
    /// <summary>The parameters of the paper's experiment, which are tuned to Shor's problem. Vary them with <c>with</c>.</summary>
    public static Csgi Published { get; } = new();

    /// <summary>α″_l: the share of the thresholds left after norm restart l. The default is 0.8^(l+1).</summary>
    public ParameterSequence ThresholdShrink { get; init; } = ParameterSequence.Geometric(0.8, 0.8);

    internal override void Validate()
    {
        base.Validate();
        ParameterSequence.RequireShare(ThresholdShrink, nameof(ThresholdShrink));
    }

    internal override (double Norm, double Distance) Thresholds(in RestartCounters counters, double firstNorm)
    {
        double share = counters.NormSinceLong == 0 ? 1 : ThresholdShrink.At(counters.NormSinceLong - 1, firstNorm);
        return (share * NormThreshold.At(counters.Long, firstNorm), share * DistanceThreshold.At(counters.Long, firstNorm));
    }
}
