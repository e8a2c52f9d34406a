namespace CsgmDsl.Tests.Guards;

public enum Family
{
    Planted,
    Endless,

    /// <summary>An endless problem with two inequalities that clash, so that its fall leads nowhere.</summary>
    EndlessClash,

    /// <summary>A planted problem with an equality repeated, and shifted by 1.</summary>
    Clash,

    /// <summary>The same with a shift of 1e-13 or so of its terms, which counts as none unless the variables are fixed.</summary>
    NearClash,
    Trough,
    Shelf,
    Valley,
    Exponentials,
    Disc,
    Parabola,
    Cone,
    Wall,
    Classes,
    CollinearMedian,
    CollinearSquares,
    ExactFit,
}

/// <summary>Seeded families of <see cref="StressProblem"/>. A seed that does not suit its family gives null.</summary>
internal static class StressProblems
{
    public static StressProblem? Create(Family family, int seed)
    {
        var random = new Random(seed);
        return family switch
        {
            Family.Planted or Family.Clash or Family.NearClash => Planted(family, seed),
            Family.Endless => new(double.NegativeInfinity, options => EndlessProblem.Create(seed).Solve(options)),
            Family.EndlessClash => new(double.PositiveInfinity, options => EndlessClash(seed, random).Solve(options)),
            Family.Trough => new(
                -2, options => new ParabolicTrough(random.Normals(2 + (seed % 5)), random.Normals(2 + (seed % 5))).Solve(options)),
            Family.Shelf => Shelf(new LevelShelf(random.Normals(1 + (seed % 5)))),
            Family.Valley => Valley(new TiltedValley(random.Power(-9, 1)) { X = random.Start(), Y = random.Start() }),
            Family.Exponentials => Exponentials(random.Power(-9, 9), random),
            Family.Disc => Disc(
                new Disc { Radius = random.Power(-10, 2), Price = random.Power(-10, 10), X = random.Start(), Y = random.Start() }),
            Family.Parabola => Parabola(random.Power(-7, 7), random),
            Family.Cone => Cone(random.Normals(1 + (seed % 12)), random),
            Family.Wall => new(
                seed % 2 == 0 ? 4 : 3.75,
                options => new SteepWall(random.Power(1, 15), seed % 2 == 1) { X = random.Start(), Y = random.Start() }.Solve(options)),
            Family.Classes => Classes(random),
            _ => Fit(family, seed, random),
        };
    }

    private static double Power(this Random random, double least, double most) =>
        Math.Pow(10, least + ((most - least) * random.NextDouble()));

    private static double Start(this Random random) => random.Next(3) == 0 ? 0 : random.Normal() * random.Power(-2, 6);

    private static StressProblem? Planted(Family family, int seed)
    {
        var planted = new PlantedProblem(seed);
        Mixture mixture = planted.Objective;
        if (family == Family.Planted)
        {
            Func<IOracle>? oracle = planted.IsConstrained ? null : mixture.CreateOracle;
            return new(planted.Optimum, options => mixture.Solve(options), oracle, mixture.Free);
        }

        if (mixture.Equalities is not [{ Offset: not 0 } first, ..])
            return null;
        double offset = family == Family.Clash ? first.Offset + 1 : first.Offset * (1 + Math.Pow(10, -12 - (seed % 3)));
        mixture.Equalities.Add(first with { Offset = offset });
        return new(family == Family.Clash ? double.PositiveInfinity : planted.Optimum, options => mixture.Solve(options))
        {
            Uncertainty = 1e-7 * Math.Abs(planted.Optimum),
            ClashesSlightly = family == Family.NearClash,
        };
    }

    private static Mixture EndlessClash(int seed, Random random)
    {
        Mixture mixture = EndlessProblem.Create(seed);
        MixtureRow first = mixture.Inequalities[0];
        mixture.Inequalities.Add(first with { Weight = -1, Offset = first.Offset - random.Power(-4, 0) });
        return mixture;
    }

    private static StressProblem Shelf(LevelShelf shelf) =>
        new(1 - (0.7 * 0.7 / 2), options => shelf.Solve(options), shelf.CreateOracle, shelf.X);

    private static StressProblem Valley(TiltedValley valley) =>
        new(double.NegativeInfinity, options => valley.Solve(options), valley.CreateOracle, [valley.X, valley.Y]);

    private static StressProblem Disc(Disc disc) => new(-5 * disc.Radius * disc.Price, options => disc.Solve(options));

    private static StressProblem Exponentials(double limit, Random random) => new(
        -(0.3 * Math.Log(0.3 * limit / 1.6)) - (1.3 * Math.Log(1.3 * limit / 1.6)),
        options => new ExponentialBudget(limit) { X = random.Start(), Y = random.Start() }.Solve(options));

    private static StressProblem Parabola(double curvature, Random random) =>
        new(-0.49 / (4 * 1.1 * curvature),
            options => new AboveParabola(curvature) { X = random.Start(), Y = random.Start() }.Solve(options));

    private static StressProblem Cone(double[] gains, Random random)
    {
        double distance = random.Start();
        double[] leaning = [.. gains.Select(gain => 0.6 * gain / Norm2(gains))];
        var cone = new LeaningCone(leaning) { X = Draws.Table(gains.Length, _ => distance * random.Normal()) };
        return new(0, options => cone.Solve(options), cone.CreateOracle, cone.X);
    }

    /// <summary>With an intercept and a dummy, each group gets its own shares of the labels, and the loss is their entropy.</summary>
    private static StressProblem Classes(Random random)
    {
        double[][] rows = Draws.Table(60, i => new[] { 1, 0.3 * (i % 2) });
        int[] labels = Draws.Table(60, i => i < 6 ? i / 2 : random.Next(3));
        double entropy = rows.Zip(labels).GroupBy(p => p.First[1], p => p.Second)
            .Sum(group => group.CountBy(label => label).Sum(share => -share.Value * Math.Log((double)share.Value / group.Count())));
        var model = new ThreeClasses(rows, labels) { W = Draws.Table(6, _ => random.Start() / 1e3) };
        return new(entropy, options => model.Solve(options), model.CreateOracle, model.W);
    }

    /// <summary>A fit of two columns in random units, with a third that they reproduce to rounding.</summary>
    private static StressProblem Fit(Family family, int seed, Random random)
    {
        (double[][] plain, double[] noise) = Draws.Regression(seed, 12, 2);
        double[] units = Draws.Table(3, _ => seed % 2 == 0 ? 1 : random.Power(-6, 6));
        double[] mix = random.Normals(3);
        double[][] rows = [.. plain.Select(row => new[] { units[0] * row[0], units[1] * row[1], units[2] * Dot(mix, [1, .. row]) })];
        double[] exact = [.. plain.Select(row => 0.3 + (1.7 * row[0]) - (0.9 * row[1]))];
        double distance = random.Start() / 1e3;
        double[] beta = Draws.Table(3, j => distance * random.Normal() / units[j]);
        if (family == Family.CollinearSquares)
        {
            // Each row comes twice, its target moved up and down by the same amount, so the unmoved fit is the best.
            double[] targets = Draws.Table(24, i => exact[i % 12] + (i < 12 ? noise[i] : -noise[i - 12]));
            var squares = new SquaresFit(([.. rows, .. rows], targets)) { Beta = beta };
            return new(2 * SumSquares(noise), options => squares.Solve(options), squares.CreateOracle, [0, .. beta]);
        }

        var median = new MedianFit((rows, family == Family.ExactFit ? exact : noise)) { Beta = beta };
        double optimum = family == Family.ExactFit ? 0 : Reference.Plane(plain, noise);
        return new(optimum, options => median.Solve(options), median.CreateOracle, [0, .. beta])
        {
            Uncertainty = 1e-14,
        };
    }
}
