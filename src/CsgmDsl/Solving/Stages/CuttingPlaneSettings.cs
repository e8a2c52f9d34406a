using CsgmDsl.Numerics;

namespace CsgmDsl.Solving.Stages;

/// <summary>The tuning numbers of the cutting-plane bound: which cuts it uses, when it is attempted, and how it probes.</summary>
internal static class CuttingPlaneSettings
{
    /// <summary>Up to this many variables, an attempt at the proof takes a fraction of a second.</summary>
    public const int QuickProofLimit = 200;

    /// <summary>A cut that lies this many times the wanted gap below the centre can carry almost no weight, and is left out.</summary>
    public const double WidestCut = 1e4;

    /// <summary>The share of the sizes of its terms by which an element of a subgradient can be off.</summary>
    public const double SlopeNoise = 8 * Rounding.Epsilon;

    /// <summary>Those terms are taken to be at most this many times a typical cut's slope.</summary>
    public const double MaxSlopeCancellation = 1e4;

    /// <summary>A probe that rises by less than this share of the wanted gap says only that it was too short.</summary>
    public const double LeastRise = 1e-4;

    /// <summary>
    /// The most by which one pair of probes shortens the next. The rise is taken to be quadratic, which far out it is not.
    /// </summary>
    public const double MostShrink = 0.01;

    /// <summary>The most by which it lengthens the next.</summary>
    public const double MostGrowth = 10;

    /// <summary>The most probes that are made again with another length.</summary>
    public const int MaxRetries = 6;

    /// <summary>The factor on a probe that overflowed.</summary>
    public const double OverflowShrink = 1e-3;

    /// <summary>A probe that is made again aims for a cut this share of the wanted gap below the centre.</summary>
    public const double ProbeDepth = 0.2;

    /// <summary>A ray that falls this many times faster than the subgradients' rounding is real.</summary>
    public const double NoiseDominance = 10;

    /// <summary>A pair of probes whose length was off by a factor outside these two is made again.</summary>
    public const double RetryBelow = 0.1, RetryAbove = 9;

    /// <summary>A probe goes to where the model promises this share of the wanted gap, so that its cut can close that gap.</summary>
    public const double ProbeDrop = 0.5;

    /// <summary>Above this many variables an attempt costs as much as many epochs, so that it pays to prepare each one well.</summary>
    private const int CostlyProofLimit = 100;

    /// <summary>How many times smaller than the wanted gap the spread must be before an attempt.</summary>
    public static int SpreadsPerGap(int variables) => variables > CostlyProofLimit ? 10 : 1;

    /// <summary>The epochs to wait after a failed attempt. The wait grows, so that attempts take a bounded share of the time.</summary>
    public static int EpochsAfterAttempt(int attempt, int variables) => (attempt / 2) + (variables > CostlyProofLimit ? 3 : 0);

    /// <summary>
    /// Whether an attempt is worth 2n probes beforehand: every costly one, and every third otherwise, sooner with more variables.
    /// </summary>
    public static bool SurroundsFirst(int attempt, int variables) =>
        variables > CostlyProofLimit || (attempt + (variables > CostlyProofLimit / 2 ? 1 : 0)) % 3 == 1;

    /// <summary>The probes at the end of a run. Each closes one way down, and costs an attempt.</summary>
    public static int MaxProbes(int variables) => variables > QuickProofLimit ? 2 : 10 + Math.Min(2 * variables, 40);
}
