namespace CsgmDsl.Tests.Sweep;

/// <summary>A kind of problem, drawn at random with its answer.</summary>
/// <param name="IsOrdinary">Whether everyday data looks like this, so that nearly every solve must be proved.</param>
internal sealed record Family(string Name, Func<Random, Problem> Draw, bool IsOrdinary = true)
{
    public static IReadOnlyList<Family> All { get; } =
    [
        new("lp", random => Linear(random, random.Whole(1, 6), SolveStatus.Optimal)),
        new("lp-infeasible", random => Linear(random, random.Whole(1, 6), SolveStatus.Infeasible)),
        new("lp-unbounded", random => Linear(random, random.Whole(1, 6), SolveStatus.Unbounded)),
        new("lp-large", random => Linear(random, random.Whole(17, 44), AnyStatus(random))),
        new("lp-square", random => WithSeparateSquare(Linear(random, random.Whole(1, 6), AnyStatus(random)))),
        new("qp", Quadratic),
        new("singular-form", NearlySingular, IsOrdinary: false),
        new("fit-l1", random => Fit(random, Atom.Abs, mostRows: 60)),
        new("fit-max", random => Fit(random, Atom.NormInf, mostRows: 60)),
        new("fit-huber", random => Fit(random, Atom.Huber, mostRows: 60)),
        new("shards", Sharded),
        new("norm", random => Curved(random, [Tangent.Norm, Tangent.Norm, Tangent.QuadOverLin], kinked: Tangent.NormAtZero)),
        new("power", random => Curved(random, [Tangent.Power, Tangent.Power, Tangent.Root])),
        new("exp-log", random => Curved(random, [Tangent.Exp, Tangent.Log, Tangent.LogOfSum])),
        new("entropy", random => Curved(random, [Tangent.Entropy])),
        new("geomean", random => Curved(random, [Tangent.GeoMean])),
        new("closed-form", random => ClosedForm(random, decades: random.Whole(1, 3))),
        new("closed-form-wide", random => ClosedForm(random, decades: 6), IsOrdinary: false),
    ];

    private static SolveStatus AnyStatus(Random random) =>
        random.Chance(0.6) ? SolveStatus.Optimal : random.OneOf(SolveStatus.Infeasible, SolveStatus.Unbounded);

    private static KktPlanter Planter(Random random, int count) => new(random, count, denominator: random.OneOf(1, 1, 3, 7));

    private static Problem Linear(Random random, int count, SolveStatus status)
    {
        KktPlanter planter = Planter(random, count);
        int binding = status == SolveStatus.Optimal ? count + random.Whole(-1, 1) : random.Whole(1, count);
        planter.AddRows(binding, slack: random.Whole(1, count + 1), keepRay: status == SolveStatus.Unbounded);
        return status switch
        {
            SolveStatus.Optimal => planter.Optimal(),
            SolveStatus.Infeasible => planter.Infeasible(),
            _ => planter.Unbounded(),
        };
    }

    /// <summary>The square of a variable of its own changes no answer, but the simplex method no longer applies.</summary>
    private static Problem WithSeparateSquare(Problem problem) =>
        problem.WithVariable(0, _ => 0, _ => 0).Adding(new Term(Atom.Square, 1, [Affine.Single(problem.Variables + 1, problem.Variables)]));

    private static Problem Quadratic(Random random)
    {
        if (random.Chance(0.6))
            return Curved(random, [Tangent.Square]);
        int count = random.Whole(2, 6);
        KktPlanter planter = Planter(random, count);
        planter.AddQuadForm(rank: random.Whole(1, count + 1), size: 0);
        planter.AddRows(binding: random.Whole(0, count), slack: random.Whole(0, count));
        return planter.Optimal();
    }

    private static Problem NearlySingular(Random random)
    {
        int count = random.Whole(2, 5);
        var planter = new KktPlanter(random, count, denominator: 1);
        planter.AddQuadForm(rank: random.Whole(1, count), size: random.OneOf(30, 300, 3000));
        planter.AddRows(binding: random.OneOf(0, 0, 1), slack: random.Whole(0, 1));
        return planter.Optimal();
    }

    private static Problem Fit(Random random, Atom loss, int mostRows)
    {
        int count = random.Whole(1, 5);
        int rows = random.Whole(3 * count, mostRows);
        var planter = new KktPlanter(random, count, denominator: 4);
        if (loss == Atom.NormInf)
            return planter.Minimax(rows);

        Tangent At(double residual) => loss == Atom.Abs ? Tangent.Abs(random, residual) : Tangent.Huber(residual);
        for (int i = 1; i < rows; i++)
            planter.AddResidual(At(i <= count ? 0 : random.Whole(-12, 12) / 4.0));
        planter.AddRows(binding: random.OneOf(0, 0, 1), slack: random.Whole(0, 1));
        return planter.Fit(At(3));
    }

    private static Problem Sharded(Random random) =>
        Fit(random, random.OneOf(Atom.Abs, Atom.NormInf, Atom.Huber), random.OneOf(60, 200, 1200)) with { Shards = random.Whole(1, 5) };

    private static Problem Curved(Random random, Func<Random, Tangent>[] smooth, Func<Random, Tangent>? kinked = null)
    {
        int count = random.Whole(2, 6);
        KktPlanter planter = Planter(random, count);
        int terms = random.Whole(0, count + 1);
        int conditions = random.Whole(terms == 0 ? 1 : 0, 2);
        for (int k = 0; k < terms; k++)
            planter.AddTerm(kinked is not null && random.Chance(0.2) ? kinked(random) : random.OneOf(smooth)(random));
        for (int k = 0; k < conditions; k++)
            planter.AddCondition(ExactTangent(), binds: random.Chance(0.75));
        planter.AddRows(binding: random.Whole(Math.Max(0, count - terms - conditions), count - 1), slack: random.Whole(0, count));
        return planter.Optimal();

        Tangent ExactTangent() => random.OneOf(smooth)(random) is { Error: 0 } tangent ? tangent : ExactTangent();
    }

    private static Problem ClosedForm(Random random, int decades) => random.OneOf<Func<Random, int, Problem>>(
        ClosedForms.PowerSplit,
        ClosedForms.ExponentialSplit,
        ClosedForms.Product,
        ClosedForms.Growth,
        ClosedForms.WaterFilling,
        ClosedForms.Gibbs)(random, decades);
}
