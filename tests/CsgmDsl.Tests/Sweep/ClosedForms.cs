namespace CsgmDsl.Tests.Sweep;

/// <summary>
/// Curved problems whose data is exact and whose optimum is a formula. The formula is evaluated in doubles, so the optimum is known
/// to 64ε·Σ |terms of the formula|. The data spans 10^±decades.
/// </summary>
internal static class ClosedForms
{
    private const double Roundings = 64;

    /// <summary>Σ wⱼxⱼᵖ with Σ xⱼ = t. With sⱼ = wⱼ^(−1/(p − 1)), xⱼ = t·sⱼ/Σs, and the optimum is tᵖ/(Σs)^(p − 1).</summary>
    public static Problem PowerSplit(Random random, int decades)
    {
        double[] weights = Magnitudes(random, decades);
        double total = random.Magnitude(decades);
        double p = random.OneOf(1.5, 2.5, 3, 4, 7);
        double[] shares = Array.ConvertAll(weights, weight => Math.Pow(weight, -1 / (p - 1)));
        double optimum = Math.Pow(total, p) / Math.Pow(shares.Sum(), p - 1);
        Condition budget = Budget(weights.Length, total, -p * optimum / total) with { IsEquation = true };
        double[] point = Array.ConvertAll(shares, share => total * share / shares.Sum());
        return new(Each(Atom.Power, weights, p), [budget], Known(optimum, optimum, point));
    }

    /// <summary>Σ exp(xⱼ) with Σ xⱼ ≥ n·m. Each xⱼ is m.</summary>
    public static Problem ExponentialSplit(Random random, int decades)
    {
        int n = random.Whole(2, 5);
        double mean = random.Whole(-6 * decades, 6 * decades);
        double optimum = n * Math.Exp(mean);
        Condition need = new(new(Draws.Filled(n, -1), n * mean), Math.Exp(mean));
        return new(Each(Atom.Exp, Draws.Filled(n, 1)), [need], Known(optimum, optimum, Draws.Filled(n, mean)));
    }

    /// <summary>c·x with a geometric mean of at least g, or Σ ln xⱼ ≥ n·ln g. Each cⱼxⱼ is g·(Π c)^(1/n).</summary>
    public static Problem Product(Random random, int decades)
    {
        double[] costs = Magnitudes(random, decades);
        int n = costs.Length;
        int logarithm = random.Whole(-4 * decades, 6 * decades);
        bool usesLogarithms = random.Chance(0.5);
        double mean = usesLogarithms ? Math.Exp(logarithm) : random.Magnitude(2 * decades);
        double share = mean * Math.Pow(costs.Aggregate((a, b) => a * b), 1.0 / n);
        Term geoMean = new(Atom.NegatedGeoMean, 1, Draws.Table(n, j => Affine.Single(n, j)));
        Condition need = usesLogarithms
            ? new(new(new double[n], n * logarithm), share) { Curved = Each(Atom.NegatedLog, Draws.Filled(n, 1)) }
            : new(new(new double[n], mean), n * share / mean) { Curved = [geoMean] };
        return new([Term.Linear(new(costs, 0))], [need], Known(n * share, n * share, Array.ConvertAll(costs, cost => share / cost)));
    }

    /// <summary>x + y with exp(y) ≤ x and y ≥ m. The optimum is exp(m) + m.</summary>
    public static Problem Growth(Random random, int decades)
    {
        double least = random.Whole(-2 * decades, 7 * decades);
        double grown = Math.Exp(least);
        Condition above = new(new([-1, 0], 0), 1) { Curved = [new(Atom.Exp, 1, [new([0, 1], 0)])] };
        Condition start = new(new([0, -1], least), 1 + grown);
        return new([Term.Linear(new([1, 1], 0))], [above, start], Known(grown + least, grown + Math.Abs(least), [grown, least]));
    }

    /// <summary>−Σ ln(1 + gⱼxⱼ) with x ≥ 0 and Σ xⱼ ≤ t. The water level is the least (t + Σ 1/gⱼ)/k over the k best channels.</summary>
    public static Problem WaterFilling(Random random, int decades)
    {
        double[] gains = [.. Magnitudes(random, 2 * decades).OrderDescending()];
        int n = gains.Length;
        double total = random.Magnitude(1);
        double level = Enumerable.Range(1, n).Min(k => (total + gains.Take(k).Sum(gain => 1 / gain)) / k);
        double rate = gains.Sum(gain => Math.Log(Math.Max(1, gain * level)));
        Term[] terms = Draws.Table(n, j => new Term(Atom.NegatedLog, 1, [Affine.Single(n, j, gains[j], 1)]));
        Condition[] signs = Draws.Table(n, j => new Condition(Affine.Single(n, j, -1), Math.Max(0, (1 / level) - gains[j])));
        double[] point = Array.ConvertAll(gains, gain => Math.Max(0, level - (1 / gain)));
        return new(terms, [Budget(n, total, 1 / level), .. signs], Known(-rate, rate + n, point));
    }

    /// <summary>Σ xⱼ·ln xⱼ + c·x with Σ xⱼ = t. With z = Σ exp(−cⱼ), xⱼ = t·exp(−cⱼ)/z, and the optimum is t·ln(t/z).</summary>
    public static Problem Gibbs(Random random, int decades)
    {
        double[] costs = Draws.Table(random.Whole(2, 5), _ => random.Whole(-8 * decades, 8 * decades) / 4.0);
        double total = random.Magnitude(decades);
        double scale = total / costs.Sum(cost => Math.Exp(-cost));
        double logarithm = Math.Log(scale);
        Term[] terms = [.. Each(Atom.NegatedEntropy, Draws.Filled(costs.Length, 1)), Term.Linear(new(costs, 0))];
        Condition budget = Budget(costs.Length, total, -1 - logarithm) with { IsEquation = true };
        double[] point = Array.ConvertAll(costs, cost => scale * Math.Exp(-cost));
        return new(terms, [budget], Known(total * logarithm, total * (1 + Math.Abs(logarithm)), point));
    }

    private static double[] Magnitudes(Random random, int decades) => Draws.Table(random.Whole(2, 5), _ => random.Magnitude(decades));

    private static Term[] Each(Atom atom, double[] weights, double parameter = 0) =>
        Draws.Table(weights.Length, j => new Term(atom, weights[j], [Affine.Single(weights.Length, j)], parameter));

    private static Condition Budget(int count, double total, double multiplier) => new(new(Draws.Filled(count, 1), -total), multiplier);

    private static Truth Known(double optimum, double size, double[] point) =>
        Truth.Optimal(optimum, Roundings * Audit.Epsilon * size, point);
}
