namespace CsgmDsl.Methods.InteriorPoint;

/// <summary>
/// The tuning numbers of the interior-point method. Sizes are in the equilibrated problem, where data and solution are near 1.
/// </summary>
/// <remarks>
/// An instance holds what differs between attempts. The numbers for starting a run and for finishing it are in files of their own.
/// </remarks>
internal sealed partial record InteriorPointSettings
{
    /// <summary>Rounds in which the polish may change its active set, or a correction its weights.</summary>
    public const int MaxRounds = 4;

    /// <summary>
    /// A coarse run ends once its gap is this share of the objective's largest term. Later, what is going to zero would set the scales.
    /// </summary>
    public const double CoarseGap = 0.1;

    /// <summary>Coarse runs, each in the scales of the one before. Each can move a number by some seven orders of magnitude.</summary>
    public const int MaxRescalings = 8;

    /// <summary>The first attempt, which is the quickest and serves nearly every problem.</summary>
    public static InteriorPointSettings Default { get; } = new();

    /// <summary>The second attempt, which finds its scales by coarse runs.</summary>
    public static InteriorPointSettings Rescaled { get; } = new() { Homogeneous = true, Rescales = true };

    /// <summary>
    /// The attempts that follow if the first proves nothing, and the problem is neither infeasible nor unbounded. Each starts elsewhere.
    /// </summary>
    public static InteriorPointSettings[] Retries { get; } =
    [
        new() { Homogeneous = true, Extended = true, Persistent = true, Patience = 30, BoundaryFraction = 0.9 },
        new()
        {
            Homogeneous = true,
            Extended = true,
            Persistent = true,
            Patience = 30,
            BoundaryFraction = 0.95,
            StartShift = 0.1,
            MovesOrigin = false,
        },
        new() { Extended = true, Persistent = true, Patience = 30, BoundaryFraction = 0.9, StartShift = 1e3, MovesOrigin = false },
    ];

    /// <summary>
    /// Whether to follow the homogeneous embedding without cones too. It costs one more solve an iteration, and converges from worse
    /// starts.
    /// </summary>
    public bool Homogeneous { get; init; }

    /// <summary>Whether to factor in double-double arithmetic from the start, and not only once double precision has failed.</summary>
    public bool Extended { get; init; }

    /// <summary>Whether to go on when the iterates grow as they would on an infeasible or an unbounded problem.</summary>
    public bool Persistent { get; init; }

    /// <summary>
    /// Whether the origin moves to the data if that lies far off. It can mislead the scaling where the rows happen to fit almost exactly.
    /// </summary>
    public bool MovesOrigin { get; init; } = true;

    /// <summary>Whether the scales are taken from the iterates, and not from the data.</summary>
    public bool Rescales { get; init; }

    /// <summary>The iterations within which the error must halve.</summary>
    public int Patience { get; init; } = 15;

    /// <summary>The factor on the distance at which the start is put from the boundary.</summary>
    public double StartShift { get; init; } = 1;

    /// <summary>
    /// The share of the way to the boundary that a step takes. In the first attempt without cones it nears 1 as the predictor gains.
    /// </summary>
    public double BoundaryFraction { get; init; } = 0.99;

    /// <summary>For <see cref="PathFollower"/>.</summary>
    public static class Steps
    {
        /// <summary>The largest share of the way to the boundary, which leaves a slack some digits.</summary>
        public const double MaxBoundaryFraction = 0.9999;

        /// <summary>The share of the residual that a Newton direction may leave unsolved.</summary>
        public const double DirectionAccuracy = 0.2;

        /// <summary>
        /// The most by which the regularisation of x and of y are shared unequally. Any more lets x drift along a face that has no end.
        /// </summary>
        public const double MaxBalance = 1e4;

        /// <summary>Gondzio's correctors in one iteration, where solving is cheap beside factoring.</summary>
        public const int MaxCorrectors = 2;

        /// <summary>A factorisation must cost this many solves for each such corrector.</summary>
        public const double SolvesPerCorrector = 4;

        /// <summary>Those correctors pull each complementarity product to within this factor of the target.</summary>
        public const double CentralityRange = 10;

        /// <summary>They aim at this multiple of the step, plus <see cref="StepIncrement"/>.</summary>
        public const double StepFactor = 1.5;

        public const double StepIncrement = 0.2;

        /// <summary>A corrector is kept if it lengthens the steps by this factor.</summary>
        public const double LeastStepGain = 1.02;

        /// <summary>A step this long needs no corrector.</summary>
        public const double LongStep = 0.9;

        /// <summary>A cone keeps this share of the mean complementarity, since its scaling is poor further from the central path.</summary>
        public const double Neighbourhood = 0.001;

        /// <summary>The factor by which a step shrinks until it is inside that neighbourhood.</summary>
        public const double Backtrack = 0.85;

        /// <summary>After a step shorter than this, one that the neighbourhood cuts by as much gives way to a centring step.</summary>
        public const double ShortStep = 0.5;

        /// <summary>A step shorter than this always does.</summary>
        public const double TinyStep = 0.1;

        /// <summary>That centring step aims at this share of μ.</summary>
        public const double Recentring = 0.7;

        /// <summary>
        /// A direction shows the active sides if it centres less than this, and its step is longer than <see cref="TellingStep"/>.
        /// </summary>
        public const double TellingCentring = 0.5;

        public const double TellingStep = 0.3;

        /// <summary>The share of the fall in a cone's product that shows one of its pair to end at zero.</summary>
        public const double NearlyAll = 0.85;

        /// <summary>It must also be under this share of the other.</summary>
        public const double Dwarfed = 1e-2;
    }

    /// <summary>For <see cref="KktSystem"/>.</summary>
    public static class LinearSystem
    {
        /// <summary>
        /// Added to the diagonal to make it quasi-definite. Near √ε it balances its own error against the rounding that it magnifies.
        /// </summary>
        public const double StaticRegularisation = 1e-9;

        /// <summary>The same balance in double-double arithmetic.</summary>
        public const double ExtendedRegularisation = 1e-20;

        /// <summary>
        /// The factor by which it falls when it holds the steps back, until it is under <see cref="LeastRelief"/> of the usual.
        /// </summary>
        public const double ReliefStep = 0.03;

        public const double LeastRelief = 1e-4;

        /// <summary>
        /// A pivot that is only rounding is replaced by this multiple of its size, which damps the direction that it stands for.
        /// </summary>
        public const double PivotRepair = 1e3;

        /// <summary>Steps of iterative refinement for one direction.</summary>
        public const int MaxRefinements = 4;

        /// <summary>Inaccurate directions in a row, after which the factorisation turns to extended precision.</summary>
        public const int MaxInaccurate = 3;
    }

    /// <summary>For <see cref="NonsymmetricScaling"/>.</summary>
    public static class Nonsymmetric
    {
        /// <summary>Nearer to the central path than this, the second secant equation is mostly rounding, and is left out.</summary>
        public const double NearlyCentral = 1e-7;

        /// <summary>The halvings by which the longest step is found.</summary>
        public const int Bisections = 10;
    }

    /// <summary>For <see cref="Convergence"/>.</summary>
    public static class Stopping
    {
        /// <summary>Well above the 10 to 60 that hard problems take.</summary>
        public const int MaxIterations = 300;

        /// <summary>
        /// The polish is first tried when the estimated gap is within this multiple of the tolerance, since it closes the rest.
        /// </summary>
        public const double FirstPolish = 300;

        /// <summary>With cones no polish closes the gap, so the iterations must.</summary>
        public const double FirstConicProof = 0.1;

        /// <summary>The fall in the estimated gap between two attempts at a proof.</summary>
        public const double ProofInterval = 20;

        /// <summary>Attempts at a proof within one run.</summary>
        public const int MaxProofs = 7;

        /// <summary>Once a proof has been attempted, the iterations within which the error must halve.</summary>
        public const int PatienceAfterProof = 4;

        /// <summary>
        /// Where the value gives no scale, as at an optimum of zero, candidates are due once the estimated gap has fallen by this factor.
        /// </summary>
        public const double DeepFall = 1e-12;

        /// <summary>A residual of this share of x is as small as iterations make it.</summary>
        public const double SmallResidual = 1e-11;

        /// <summary>A run that ends before it has fallen by this factor has no candidates worth checking.</summary>
        public const double ShallowFall = 1e-3;

        /// <summary>Iterates that grow by this factor while the residual stays are taken to diverge.</summary>
        public const double Divergence = 1e7;

        /// <summary>
        /// A point this many times larger than the least-squares start has drifted: a violation that matters could pass for its rounding.
        /// </summary>
        public const double Drift = 4000;

        /// <summary>At this many times, the rounding floor there is no longer taken for the data's own.</summary>
        public const double FloorDrift = 32;

        /// <summary>Rescaling may follow a state that grows, but at this many times a point must meet the conditions outright.</summary>
        public const double Runaway = 1e10;
    }
}
