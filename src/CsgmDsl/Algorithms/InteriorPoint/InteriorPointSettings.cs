namespace CsgmDsl.Algorithms.InteriorPoint;

/// <summary>The tuning numbers of the interior-point method. Sizes are in the equilibrated problem, where data and solution are near 1.</summary>
internal sealed record InteriorPointSettings
{
    public static double Env(string name, double otherwise) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : otherwise;

    public static readonly bool Trace = Env("TRACE", 0) > 0;

    /// <summary>The first attempt, which is the quickest and serves nearly every problem.</summary>
    public static InteriorPointSettings Default { get; } = new();

    /// <summary>The attempts that follow if the first proves nothing and the problem is neither infeasible nor unbounded.</summary>
    public static InteriorPointSettings[] Retries { get; } =
    [
        new() { Homogeneous = true, Extended = true, Persistent = true, Patience = 30, BoundaryFraction = 0.9 },
        new() { Homogeneous = true, Extended = true, Persistent = true, Patience = 30, BoundaryFraction = 0.95, StartShift = 0.1, MovesOrigin = false },
        new() { Extended = true, Persistent = true, Patience = 30, BoundaryFraction = 0.9, StartShift = 1e3, MovesOrigin = false },
    ];

    /// <summary>Whether to follow the homogeneous embedding without cones too. It costs one more solve an iteration, and converges from worse starts.</summary>
    public bool Homogeneous { get; init; } = Env("HSD", 0) > 0;

    /// <summary>Whether to factor in double-double arithmetic from the start, and not only once double precision has failed.</summary>
    public bool Extended { get; init; }

    /// <summary>Whether to go on when the iterates grow as they would on an infeasible or an unbounded problem.</summary>
    public bool Persistent { get; init; }

    /// <summary>Whether the origin moves to the data if that lies far off. It can mislead the scaling where the rows happen to fit almost exactly.</summary>
    public bool MovesOrigin { get; init; } = true;

    /// <summary>Well above the 10 to 60 that hard problems take.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>The iterations within which the error must halve.</summary>
    public int Patience { get; init; } = (int)Env("PAT", 15);

    /// <summary>The factor on the distance at which the start is put from the boundary.</summary>
    public double StartShift { get; init; } = Env("SHIFT", 1);

    public static readonly double MissShare = Env("MISS", 0.3);

    public static readonly double PolishWeight = Env("PW", 1e-2), PolishCap = Env("PCAP", 1e-6);

    public static readonly double CorrectionShare = Env("CORR", 0.1);

    public static readonly double ConeProof = Env("CPROOF", 0.1);

    public static readonly bool ConesHomogeneous = Env("CHSD", 1) > 0;

    public static double Factors, Solves; public static readonly double Adapt = Env("ADAPT", 1), Relief = Env("RELIEF", 0.03), MinReg = Env("MINREG", 1e-4);

    public static readonly double InaccShare = Env("INSH", 5);

    public static readonly double ApexW = Env("APEX", 1), ConeCorr = Env("CCORR", 1e-6);

    /// <summary>By itself, the active-set method gives up after this many rounds in which its amendments have not fallen to <see cref="ActiveSetGain"/> of the fewest.</summary>
    public static readonly int ActiveSetPatience = (int)Env("ASP", 3);

    public static readonly double ActiveSetGain = Env("ASG", 0.75);

    /// <summary>Multipliers this large are what the regularisation makes of active rows that contradict each other.</summary>
    public const double InconsistentSize = 1e7;

    /// <summary>A row that a warm start meets with less slack than this is taken to be active.</summary>
    public const double TightSlack = 1e-9;

    public static readonly double CorrMu = Env("CMU", 1e-10);

    public static readonly double Shear = Env("SHEAR", 1), Eta = Env("ETA", 0), BalanceCap = Env("BCAP", 1e4);

    public static readonly double ShortStep = Env("SHORT", 0.5), TinyStep = Env("TINY", 0.1), Recentring = Env("RECENT", 0.7), FloorCap = Env("FCAP", 30);

    /// <summary>The least share of the way to the boundary that a step takes. It nears 1 as the predictor gains.</summary>
    public double BoundaryFraction { get; init; } = Env("FRAC", 0.99);

    /// <summary>The largest such share, which leaves a slack some digits.</summary>
    public static readonly double MaxBoundaryFraction = Env("MAXFRAC", 0.9999);

    /// <summary>Added to the diagonal to make it quasi-definite. Near √ε it balances its own error against the rounding that it magnifies.</summary>
    public static readonly double Regularisation = Env("REG", 1e-9);

    /// <summary>The same balance in double-double arithmetic.</summary>
    public static readonly double ExtendedRegularisation = Env("XREG", 1e-20);

    /// <summary>The share of that which the rows of a cone get.</summary>
    public static readonly double ConeShare = Env("CSHARE", 1);

    /// <summary>A pivot that is only rounding is replaced by this multiple of its size, which damps the direction that it stands for.</summary>
    public static readonly double PivotRepair = Env("REPAIR", 1e3);

    /// <summary>The share of the residual that a Newton direction may leave unsolved.</summary>
    public static readonly double DirectionAccuracy = Env("ACC", 0.05);

    /// <summary>Steps of iterative refinement for one direction.</summary>
    public static readonly int MaxRefinements = (int)Env("REF", 4);

    /// <summary>Inaccurate directions in a row, after which the factorisation turns to extended precision.</summary>
    public static readonly int MaxInaccurate = (int)Env("INACC", 3);

    /// <summary>Gondzio's correctors in one iteration, where solving is cheap beside factoring.</summary>
    public static readonly int MaxCorrectors = (int)Env("GOND", 2);

    /// <summary>A factorisation must cost this many solves for each such corrector.</summary>
    public static readonly double SolvesPerCorrector = Env("GRATIO", 4);

    /// <summary>Those correctors pull each complementarity product to within this factor of the target.</summary>
    public const double CentralityRange = 10;

    /// <summary>A step this long needs no corrector.</summary>
    public const double LongStep = 0.9;

    /// <summary>A nonsymmetric cone keeps this share of the mean complementarity, since its scaling is poor further from the central path.</summary>
    public static readonly double Neighbourhood = Env("NBH", 0.001);

    /// <summary>The factor by which a step shrinks until it is inside that neighbourhood.</summary>
    public const double Backtrack = 0.85;

    /// <summary>The polish is first tried when the estimated gap is within this multiple of the tolerance, since it closes the rest.</summary>
    public static readonly double FirstPolish = Env("POL", 10);

    /// <summary>The fall in the estimated gap between two attempts at a proof.</summary>
    public const double ProofInterval = 20;

    /// <summary>Rounds in which the polish may change its active set, or a correction its weights.</summary>
    public static readonly int MaxRounds = (int)Env("ROUNDS", 4);
}
