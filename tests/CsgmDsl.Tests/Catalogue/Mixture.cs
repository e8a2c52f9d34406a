namespace CsgmDsl.Tests.Catalogue;

/// <summary>An affine function of a <see cref="Mixture"/>'s three groups of variables, with a weight and one more parameter.</summary>
internal sealed record MixtureRow(double[] Free, double[] Positive, double[] Boxed, double Offset, double Weight = 1, double Parameter = 0);

/// <summary>A sum of many kinds of term under many kinds of constraint. Any list but <see cref="Candidates"/> may be empty.</summary>
[Objective]
internal sealed partial class Mixture
{
    public const double BoxMin = -2;
    public const double BoxMax = 3;

    [Variable] public required double[] Free { get; init; }
    [Variable(Min = 0)] public required double[] Positive { get; init; }
    [Variable(Min = BoxMin, Max = BoxMax)] public required double[] Boxed { get; init; }

    public List<MixtureRow> Costs { get; } = [];
    public List<MixtureRow> Kinks { get; } = [];
    public List<MixtureRow> Candidates { get; } = [];
    public List<MixtureRow> Squares { get; } = [];
    public List<MixtureRow> Hubers { get; } = [];
    public List<MixtureRow> Inequalities { get; } = [];
    public List<MixtureRow> Equalities { get; } = [];
    public List<(MixtureRow Base, MixtureRow Limit)> Parabolas { get; } = [];

    public double Affine(MixtureRow r) => Dot(r.Free, Free) + Dot(r.Positive, Positive) + Dot(r.Boxed, Boxed) + r.Offset;

    [SumOf(Over = nameof(Costs))] public double Cost(MixtureRow r) => Affine(r);

    [SumOf(Over = nameof(Kinks))] public double Kink(MixtureRow r) => r.Weight * Pinball(Affine(r), r.Parameter);

    [MaxOfAffine(Over = nameof(Candidates))] public double Candidate(MixtureRow r) => r.Weight * Affine(r);

    [SumOf(Over = nameof(Squares))] public double Squared(MixtureRow r) => r.Weight * Square(Affine(r));

    [SumOf(Over = nameof(Hubers))] public double Softened(MixtureRow r) => r.Weight * Huber(Affine(r), r.Parameter);

    [Constraint(Over = nameof(Inequalities))] public bool Below(MixtureRow r) => r.Weight * Affine(r) <= 0;

    [Constraint(Over = nameof(Equalities))] public bool Level(MixtureRow r) => r.Weight * Affine(r) == 0;

    [Constraint(Over = nameof(Parabolas))] public bool Inside((MixtureRow Base, MixtureRow Limit) p) => Square(Affine(p.Base)) <= Affine(p.Limit);
}
