using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Dilation;

/// <summary>The tuning numbers of the r-algorithm, and of the runs that make a finish of it.</summary>
internal static class DilationSettings
{
    // One step.

    /// <summary>α. Between 2 and 4 is usual: more opens valleys sooner, and degrades the metric sooner.</summary>
    public const double DilationFactor = 3;

    /// <summary>The step grows by this factor during a line search, so that a search stays at a few evaluations.</summary>
    public const double StepGrowth = 1.1;

    /// <summary>The evaluations of a search between two such growths.</summary>
    public const int StepsPerGrowth = 3;

    /// <summary>The factor after a search of one evaluation, which has overshot.</summary>
    public const double StepShrink = 0.95;

    /// <summary>A line search longer than this doubles its step each time, since the scale is then plainly wrong.</summary>
    public const int LongSearch = 6;

    /// <summary>A trial point that rises this many times the predicted descent has landed far up a wall.</summary>
    public const double WallRise = 1e3;

    /// <summary>The wall is curved, as an exponential is, if its slope there is this many times its mean slope.</summary>
    public const double WallCurvature = 1.5;

    /// <summary>The factor on the step after such a point, or an overflow.</summary>
    public const double RetreatFactor = 0.25;

    /// <summary>The retreats from a wall in one search. After them the point is taken as it is.</summary>
    public const int MaxWallRetreats = 40;

    /// <summary>The retreats from overflow, which span the range of a double.</summary>
    public const int MaxRetreats = 500;

    /// <summary>A slope below this share of its terms is rounding, and a long search does not follow it.</summary>
    public const double SlopeRounding = 64 * Rounding.Epsilon;

    /// <summary>Dilations go on turning the direction while the point stands still. After n and this many, the run is stuck.</summary>
    public const int SpareIdleSteps = 10;

    // When a run ends, counted in epochs.

    /// <summary>Epochs in a row whose spread is rounding. One alone can be chance.</summary>
    public const int EpochsAtRounding = 3;

    /// <summary>Epochs in a row without progress. A metric can need many to turn along a valley.</summary>
    public const int MaxIdleEpochs = 30;

    /// <summary>An epoch has made progress if it gains this share of its spread.</summary>
    public const double UsefulGain = 0.01;

    /// <summary>A spread this many times the least so far, with no gain, shows steps that are flying apart.</summary>
    public const double DivergingSpread = 1e3;

    /// <summary>Epochs in a row like that.</summary>
    public const int DivergingEpochs = 2;

    /// <summary>A spread that has not halved for this many epochs is no longer converging geometrically.</summary>
    public const int CreepingEpochs = 8;

    /// <summary>If one of the last this many made progress all the same, the run is creeping.</summary>
    public const int RecentEpochs = 3;

    // Exact zeros and bounds.

    /// <summary>A coordinate is tried at zero or a bound that lies within this many times its range over the epoch.</summary>
    public const double SnapRange = 100;

    /// <summary>That is tried once the spread has fallen to this share of its first size.</summary>
    public const double SnapSpread = 1e-6;

    /// <summary>
    /// Without constraints it is tried only while the value is within this many spreads of zero, where a relative tolerance needs it.
    /// </summary>
    public const double SnapValue = 1e3;

    // From run to run.

    /// <summary>Fresh runs that may gain nothing before the solve has stalled.</summary>
    public const int MaxIdleRuns = 3;

    /// <summary>
    /// A fresh run's first step changes the value by this many times the wanted gap, and as many times more after each idle run.
    /// </summary>
    public const double RestartGrowth = 1e3;

    /// <summary>No gap or gain below this many roundings of the value is aimed for.</summary>
    public const double NoiseMargin = 4;

    /// <summary>Rounding this many times smaller than the spread need not be measured closely.</summary>
    public const double NegligibleNoise = 1e3;

    /// <summary>
    /// The proximal term begins at this many times the distance at which the minimiser is expected, so that it rarely acts.
    /// </summary>
    public const double FirstRadius = 10;

    /// <summary>After a run it begins at this many times the distance reached, so that the next can go further.</summary>
    public const double LaterRadius = 2;

    /// <summary>The most by which the terms of a slope are taken to exceed the slope.</summary>
    public const double MaxCancellation = 1e4;

    /// <summary>
    /// A proof is attempted while the bound lies this share of the wanted gap below the centre. Otherwise a feasible point is what is
    /// lacking.
    /// </summary>
    public const double OpenGap = 0.75;

    /// <summary>A solve that stalls keeps its cutting-plane bound only if the gap is within this share of the value.</summary>
    public const double StalledGap = 1e-6;

    // A fall without limit.

    /// <summary>Rounding of this share of the value has stopped a fall.</summary>
    public const double LostPrecision = 1e-7;

    /// <summary>After a fall by this factor, such rounding is no sign of a minimum.</summary>
    public const double SuspectFall = 1e6;

    /// <summary>After a fall by this factor, the objective is taken to be unbounded.</summary>
    public const double EndlessFall = 1e10;

    /// <summary>So it is after such a fall with no bound, at this many times the first radius.</summary>
    public const double EndlessDistance = 1e6;

    // Constraints.

    /// <summary>A centre this many times further out than the run was meant to go has escaped from too weak a penalty.</summary>
    public const double RunawayDistance = 100;

    /// <summary>
    /// The steps have settled outside the feasible set if no point of an epoch had less than this share of the centre's violation.
    /// </summary>
    public const double SettledViolation = 0.5;

    /// <summary>That matters if the violation's penalty exceeds this share of the wanted gap.</summary>
    public const double CostlyViolation = 0.1;

    /// <summary>After this many raises of the penalty with no feasible point, feasibility is sought alone.</summary>
    public const int RaisesBeforePhaseOne = 3;

    /// <summary>There, cuts can prove infeasibility once the spread is this share of the violation.</summary>
    public const double PhaseOneSpread = 0.01;

    /// <summary>A point found there beyond this many times the first radius must meet the constraints outright.</summary>
    public const double FeasibleDistance = 1e4;

    /// <summary>A step takes about one and a half evaluations, so this makes about n of them.</summary>
    public static int StepsPerEpoch(int rank) => 6 + (2 * rank / 3);
}
