namespace CsgmDsl.Solving.Stages;

/// <summary>The tuning numbers of CSGI on an augmented Lagrangian.</summary>
internal static class LagrangianSettings
{
    /// <summary>The most that the penalty parameter times the step may be. Below 1, a step does not overshoot a lone constraint.</summary>
    public const double MaxCoupling = 0.25;

    /// <summary>A coupling that blow-ups have cut to this ends the sweep.</summary>
    public const double LeastCoupling = 1e-30;

    /// <summary>The factor by which it recovers after a sound round.</summary>
    public const double CouplingGrowth = 1.2;

    /// <summary>The first step aims to lower the objective by at least this share of its size.</summary>
    public const double FirstDrop = 0.1;

    /// <summary>The steps in a round of the first sweep. Rounds are short, since the step size has far to go.</summary>
    public const int FirstRound = 50;

    /// <summary>A sweep ends after this many rounds in a row with no change. The value passes through turning points on the way.</summary>
    public const int CalmRounds = 6;

    /// <summary>A round that ends this share of its path from its start is still travelling, whatever its value does.</summary>
    public const double StraightPath = 0.9;

    /// <summary>The least factor on the step after a round, and the factor after one that oscillates.</summary>
    public const double StepShrink = 0.7;

    /// <summary>The largest factor.</summary>
    public const double StepGrowth = 2;

    /// <summary>A round oscillates if its subgradient turns back more often than once in this many steps.</summary>
    public const int StepsPerReversal = 4;

    /// <summary>A path this many times longer than the step explains has blown up.</summary>
    public const double BlowUp = 1e3;

    /// <summary>The factor on the step after that.</summary>
    public const double BlowUpStep = 0.25;

    /// <summary>The factor on the coupling. It is the smaller, so that the penalty parameter falls too.</summary>
    public const double BlowUpCoupling = 0.125;

    /// <summary>The factor by which a curved row's weight may be off. The coupling holds only if it is nearly right.</summary>
    public const double WeightSlack = 1.5;

    /// <summary>The rounds between searches for a feasible point, and the last rounds, in each of which there is one.</summary>
    public const int RoundsPerRepair = 8;

    /// <summary>The Polyak steps of one search.</summary>
    public const int RepairSteps = 12;

    /// <summary>The factor on every third of them. Below 2, a step still comes nearer to the feasible set.</summary>
    public const double Overrelaxation = 1.9;

    /// <summary>The factor, each round, on the margin by which inequalities are aimed inside.</summary>
    public const double MarginDecay = 0.8;

    /// <summary>The margin may cost this share of what the best feasible point can still gain.</summary>
    public const double MarginCost = 0.1;

    /// <summary>With no feasible point yet, that gain is taken to be this share of the value.</summary>
    public const double AssumedGap = 0.01;
}
