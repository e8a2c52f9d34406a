namespace CsgmDsl.Algorithms.Csgi;

/// <summary>The parameters with which the default solve runs CSGI.</summary>
internal static class CsgiSettings
{
    /// <summary>The paper's parameters, with the first step size taken out as a factor.</summary>
    public static readonly CsgmDsl.Csgi UnitStep = CsgmDsl.Csgi.Published with
    {
        StepSize = ParameterSequence.Harmonic(1),
        DistanceThreshold = ParameterSequence.Harmonic(1 / 0.7).TimesFirstSubgradientNorm(),
    };

    /// <summary>The paper's thresholds, held level. Shrinking the step within a round would stop the drift along with the scatter.</summary>
    public static CsgmDsl.Csgi ConstantStep => field ??= CsgmDsl.Csgi.Published with
    {
        StepSize = ParameterSequence.Constant(1),
        StepShrink = ParameterSequence.Constant(0.999),
        ThresholdShrink = ParameterSequence.Constant(0.999),
        NormThreshold = ParameterSequence.Constant(0.4).TimesFirstSubgradientNorm(),
        DistanceThreshold = ParameterSequence.Constant(1 / 0.7).TimesFirstSubgradientNorm(),
    };
}
