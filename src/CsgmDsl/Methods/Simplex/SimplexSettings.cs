using CsgmDsl.Numerics;

namespace CsgmDsl.Methods.Simplex;

/// <summary>How to run the simplex method, and its tuning numbers.</summary>
/// <param name="Perturbation">The share of a typical offset by which rows are shifted apart, so that no vertex is degenerate.</param>
/// <param name="PivotCost">The share of an evaluation that a pivot counts as.</param>
/// <param name="CrashStart">
/// Whether to begin with a basis of the rows nearest to the centre, which is likely to be near the optimal vertex.
/// </param>
internal readonly record struct SimplexSettings(double Perturbation, double PivotCost, bool CrashStart)
{
    /// <summary>The perturbation of a first solve: far above rounding, and far below any tolerance.</summary>
    public const double CoarsePerturbation = 1e-11;

    /// <summary>That of a solve from near the optimum, which must tell vertices apart down to rounding.</summary>
    public const double FinePerturbation = 1e-14;

    /// <summary>That for cuts, which are nearly all degenerate, and whose offsets are already as small as the gap.</summary>
    public const double CutPerturbation = 1e-9;

    /// <summary>A row that changes this slowly along an edge of unit length is parallel to it.</summary>
    public const double PivotTolerance = 1e-12;

    /// <summary>The optimality tolerance, as a share of the multipliers' total size, when sums have just been computed afresh.</summary>
    public const double FreshNoise = 4 * Rounding.Epsilon;

    /// <summary>The same while they are kept up by increments, which gather rounding.</summary>
    public const double RunningNoise = 1e-11;

    /// <summary>An edge whose slope is within this share of that total has turned level, so the ratio test stops there.</summary>
    public const double LevelNoise = 16 * FreshNoise;

    /// <summary>The share of the longest step that rounding can leave in a residual at the end of phase one.</summary>
    public const double PathRounding = 1024 * Rounding.Epsilon;

    /// <summary>A multiplier below this share of the largest is the rounding of a zero.</summary>
    public const double NegligibleMultiplier = 1e-13;

    /// <summary>A side of a kink is a wall if its slope is this many times the row's multiplier.</summary>
    public const double WallRatio = 1e3;

    /// <summary>A crash basis takes no row at a smaller cosine than this to its edge, which keeps it well conditioned.</summary>
    public const double CrashCosine = 0.03;

    /// <summary>A constraint is shifted by at most this many times its perturbation, so that a real clash stays one.</summary>
    public const double MaxShiftGrowth = 1e3;

    /// <summary>An offset below this share of its terms is a zero, and says nothing of a typical offset.</summary>
    public const double OffsetRounding = 64 * Rounding.Epsilon;

    /// <summary>An offset this many powers of two above the mean, such as a cap of 1e30, is left out of it.</summary>
    public const int OutlierExponent = 16;

    /// <summary>The ratio test widens its horizon this often, ever faster, before it ranks every row.</summary>
    public const int MaxWidenings = 6;

    /// <summary>It starts from this share of the last horizon, since steps shorten towards the optimum.</summary>
    public const double HorizonMemory = 0.25;

    /// <summary>The horizon's sum is taken in another order than the ranking's, so it must exceed the descent by this share.</summary>
    public const double HorizonMargin = 1e-9;

    /// <summary>Far more pivots than a solve needs. Past them, rounding is making it cycle.</summary>
    public static int MaxPivots(int columns, int rows) => 200 + (60 * columns) + (2 * rows);

    /// <summary>The pivots between two refactorisations of the basis. One costs about as much as a pivot for each column.</summary>
    public static int RefactorInterval(int columns) => 100 + (2 * columns);
}
