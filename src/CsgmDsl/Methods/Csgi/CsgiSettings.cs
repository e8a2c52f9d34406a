using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Csgi;

/// <summary>The parameters with which the default solve runs CSGI, and the tuning numbers around it.</summary>
internal static class CsgiSettings
{
    /// <summary>The factor on all later steps after an overflow. The paper's harmonic fall would be far too slow.</summary>
    public const double OverflowShrink = 0.25;

    // The line search for the first step.

    /// <summary>Tangents that meet near the start this many times running show that the start is a kink.</summary>
    public const int KinkProbes = 4;

    /// <summary>With a growth that doubles, this many probes cover any scale that a guess can be off by.</summary>
    public const int MaxProbes = 40;

    /// <summary>The factor between the first two probes.</summary>
    public const double FirstProbeGrowth = 4;

    /// <summary>The most between any two, so that one probe does not leap from far too short to overflow.</summary>
    public const double MaxProbeGrowth = 1e4;

    /// <summary>The most by which one probe may be shorter than the last.</summary>
    public const double MostProbeShrink = 1e-12;

    /// <summary>The share of the first slope at which the search ends. CSGI needs its step to a factor of two only.</summary>
    public const double FlatEnough = 0.4;

    /// <summary>So a bracket with this ratio of its ends is narrow enough too.</summary>
    public const double NarrowBracket = 3;

    /// <summary>An interpolated step must be this factor inside the bracket, or it is bisected instead.</summary>
    public const double BracketMargin = 1.3;

    /// <summary>Tangents that meet within this share of the step put a kink near the start.</summary>
    public const double KinkShare = 0.1;

    /// <summary>
    /// Beyond this many times the step to a value of zero, rounding can put the tangents' meeting point at the start by chance.
    /// </summary>
    public const double KinkReach = 1e6;

    /// <summary>A change of no more than this share of a value is rounding.</summary>
    public const double ValueRounding = 64 * Rounding.Epsilon;

    /// <summary>A step this many times the guess has escaped from too weak a penalty, if the violation has grown too.</summary>
    public const double RunawayStep = 100;

    /// <summary>The factor by which it must have grown.</summary>
    public const double RunawayViolation = 4;

    // The rounds of averaged CSGI.

    /// <summary>The sweeps that may gain nothing before the solve has stalled.</summary>
    public const int MaxIdleSweeps = 2;

    /// <summary>About how many rounds a sweep needs. Under a tight limit, rounds are shortened so that one sweep fits.</summary>
    public const int RoundsPerSweep = 60;

    /// <summary>The mean of a shorter round cancels too little of the scatter.</summary>
    public const int ShortestRound = 100;

    /// <summary>The steps in a round of the first sweep. Long rounds follow a slow drift further.</summary>
    public const int FirstRound = 300;

    /// <summary>The factor on that from one sweep to the next.</summary>
    public const int RoundGrowth = 3;

    /// <summary>The most steps in a round, so that the step size still adapts within the default limit.</summary>
    public const int LongestRound = 10_000;

    /// <summary>A new sweep lengthens the step at least this much, or it would end at once.</summary>
    public const double LeastRestartGrowth = 30;

    /// <summary>It goes this share of the way back to the longest step so far, on a logarithmic scale.</summary>
    public const double RestartExponent = 0.75;

    /// <summary>A round has lost ground if it rose by this share of the value, beyond twice its start's height above the best.</summary>
    public const double LostShare = 1e-3;

    /// <summary>The rounds that are kept in reserve for shrinking the step before the evaluations run out.</summary>
    public const int RoundsToShrink = 20;

    /// <summary>A sweep ends when a round's gain and scatter are below this share of the tolerance.</summary>
    public const double QuietShare = 0.1;

    /// <summary>The rounds between attempts at a bound from one cut, which costs several evaluations' time.</summary>
    public const int RoundsPerCut = 8;

    /// <summary>Without bounds, that attempt can succeed only once the value has fallen to this share of its first size.</summary>
    public const double NearZero = 1e-9;

    // The step size from round to round.

    /// <summary>The factor by which the step grows at first.</summary>
    public const double LeastGrowth = 2;

    /// <summary>The factor by which it shrinks once a round gains nothing. It is mild, since a drift that is cut short is lost.</summary>
    public const double ShrinkFactor = 0.6;

    /// <summary>The factor after a round that lost ground.</summary>
    public const double RetreatFactor = 0.2;

    /// <summary>The step is held while a round gains this share of what its scatter costs.</summary>
    public const double HoldingGain = 0.02;

    /// <summary>It grows when the gain is this many times the scatter.</summary>
    public const double GrowingGain = 3;

    /// <summary>At this many times, the step is far too short, and the growth itself grows.</summary>
    public const double SurgingGain = 100;

    /// <summary>The most that the growth then reaches.</summary>
    public const double MaxGrowth = 1e6;

    /// <summary>
    /// A gain per unit of step that keeps this share from one round to the next is a drift, and the minimum is still far off.
    /// </summary>
    public const double SteadyRate = 0.7;

    /// <summary>To count as such, it must be at least this share of the scatter.</summary>
    public const double SteadyGain = 0.05;

    /// <summary>The most that the growth reaches on a drift alone.</summary>
    public const double MaxSteadyGrowth = 8;

    /// <summary>After a longer step, a round may lose this share of its scatter without the step being too long.</summary>
    public const double SettlingLoss = 0.5;

    /// <summary>The paper's parameters, with the first step size taken out as a factor.</summary>
    public static readonly CsgmDsl.Csgi UnitStep = CsgmDsl.Csgi.Published with
    {
        StepSize = ParameterSequence.Harmonic(1),
        DistanceThreshold = ParameterSequence.Harmonic(1 / 0.7).TimesFirstSubgradientNorm(),
    };

    /// <summary>
    /// The paper's thresholds, held level. Shrinking the step within a round would stop the drift along with the scatter.
    /// </summary>
    public static CsgmDsl.Csgi ConstantStep => field ??= CsgmDsl.Csgi.Published with
    {
        StepSize = ParameterSequence.Constant(1),
        StepShrink = ParameterSequence.Constant(0.999),
        ThresholdShrink = ParameterSequence.Constant(0.999),
        NormThreshold = ParameterSequence.Constant(0.4).TimesFirstSubgradientNorm(),
        DistanceThreshold = ParameterSequence.Constant(1 / 0.7).TimesFirstSubgradientNorm(),
    };

    /// <summary>Before a finish that does not fold rows, CSGI takes the cheap first digits, and stops once its gains dwindle.</summary>
    public static StoppingRule BeforeOtherFinish => new(Patience: 3, ShareOfValue: 1e-4, ShareOfGain: 0.05, MaxSteps: 200);

    /// <summary>
    /// About a third of the rows that are kept may change side, and the share that does is about the root of the relative error.
    /// With nothing to fold, a pivot costs no more than a step of CSGI, and about n of them are needed in any case.
    /// </summary>
    public static StoppingRule BeforeSimplex(double keptShare, int rank) => new(
        Patience: 2,
        ShareOfValue: keptShare * keptShare / 30,
        ShareOfGain: 0,
        MaxSteps: keptShare == 1 ? Math.Min(40, 1 + (rank / 4)) : 40);
}
