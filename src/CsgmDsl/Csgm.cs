namespace CsgmDsl;

/// <summary>
/// The basic method CSGM of the paper's section 3, whose thresholds move on at every restart.
/// The paper gives it no parameters, so the defaults are those that it gives CSGI.
/// </summary>
public sealed record Csgm : SolveMethod
{
    /// <summary>The paper's first variant: η moves on at norm restarts only.</summary>
    public bool IndexNormThresholdByNormRestarts { get; init; }

    internal override (double Norm, double Distance) Thresholds(in RestartCounters counters, double firstNorm) => (
        NormThreshold.At(IndexNormThresholdByNormRestarts ? counters.Norm : counters.All, firstNorm),
        DistanceThreshold.At(counters.All, firstNorm));
}
