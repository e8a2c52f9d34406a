using CsgmDsl;
using static CsgmDsl.Atoms;

namespace PaperTables;

public sealed record Site(double Weight, double[] Centre);

/// <summary>Shor's test problem: the point whose largest weighted squared distance to ten sites is least.</summary>
[Objective]
public sealed partial class ShorProblem
{
    /// <summary>The optimum as the paper rounds it. Its tables measure errors from this.</summary>
    public const double Optimum = 22.60016;

    [Variable] public double[] Point { get; } = [0, 0, 0, 0, 1];

    public IReadOnlyList<Site> Sites { get; } =
    [
        new(1, [0, 0, 0, 0, 0]),
        new(5, [2, 1, 1, 1, 3]),
        new(10, [1, 2, 1, 1, 2]),
        new(2, [1, 4, 1, 2, 2]),
        new(4, [3, 2, 1, 0, 1]),
        new(3, [0, 2, 1, 0, 1]),
        new(1.7, [1, 1, 1, 1, 1]),
        new(2.5, [1, 0, 1, 2, 1]),
        new(6, [0, 0, 2, 1, 0]),
        new(3.5, [1, 1, 2, 0, 0]),
    ];

    [MaxOf(Over = nameof(Sites))]
    public double Cost(Site site) => site.Weight * Sum(Point.Length, j => Square(Point[j] - site.Centre[j]));
}
