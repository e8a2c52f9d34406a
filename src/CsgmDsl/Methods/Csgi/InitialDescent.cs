namespace CsgmDsl.Methods.Csgi;

/// <summary>When an <see cref="InitialDescent"/> has stopped making progress.</summary>
/// <param name="Patience">The steps between two looks at the value.</param>
/// <param name="ShareOfValue">A gain between them of no more than this share of the value is too little.</param>
/// <param name="ShareOfGain">So is this share of the whole gain so far.</param>
/// <param name="MaxSteps">The most steps to take in any case.</param>
internal readonly record struct StoppingRule(int Patience, double ShareOfValue, double ShareOfGain, int MaxSteps);

/// <summary>CSGI in scaled variables, from the stability centre, for as long as it makes progress. Its result is the new centre.</summary>
internal static class InitialDescent
{
    public static void Run(ConjugateSubgradient method, ScaledFunction scaled, double stepSize, StoppingRule rule, ILimits limits)
    {
        IMeritFunction function = scaled.Unscaled;
        scaled.Centre(function.Centre);
        method.Start(scaled, CsgiSettings.UnitStep, scaled.Origin, scaled.OriginValue, scaled.OriginGradient, stepSize);
        double before = function.CentreValue;
        for (int count = 1; count <= rule.MaxSteps && !limits.Stopped && !function.HasDiverged && !method.IsStationary; count++)
        {
            method.Iterate();
            if (count % rule.Patience != 0)
                continue;
            double now = function.CentreValue;
            if (before - now <= Math.Max(rule.ShareOfValue * Math.Abs(now), rule.ShareOfGain * (scaled.OriginValue - now)))
                break;
            before = now;
        }
    }
}
