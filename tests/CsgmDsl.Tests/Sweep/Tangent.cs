namespace CsgmDsl.Tests.Sweep;

/// <summary>A weighted atom at operands where its slopes are exact in binary.</summary>
/// <param name="Slopes">A subgradient of Weight·Atom.</param>
/// <param name="Value">The value of Weight·Atom.</param>
internal sealed record Tangent(Atom Atom, double Weight, double[] Operands, double[] Slopes, double Value, double Parameter = 0)
{
    private static readonly double[][] PythagoreanTuples = [[3, 4, 5], [5, 12, 13], [1, 2, 2, 3], [2, 3, 6, 7], [1, 1, 1, 1, 2]];

    /// <summary>How far a value that holds a logarithm may be off. The logarithm and one product are rounded.</summary>
    public double Error { get; init; }

    public static Tangent Abs(Random random, double at) =>
        new(Atom.Abs, 1, [at], [at == 0 ? random.Whole(-3, 3) / 4.0 : Math.Sign(at)], Math.Abs(at));

    public static Tangent Huber(double at) =>
        new(Atom.Huber, 1, [at], [Math.Clamp(at, -1, 1)], Math.Abs(at) <= 1 ? at * at / 2 : Math.Abs(at) - 0.5, Parameter: 1);

    public static Tangent Square(Random random)
    {
        double at = random.Whole(-6, 6);
        return new(Atom.Square, 1, [at], [2 * at], at * at);
    }

    public static Tangent Norm(Random random)
    {
        double[] tuple = random.OneOf(PythagoreanTuples);
        double norm = tuple[^1];
        double scale = random.OneOf(0.5, 1, 2);
        double[] slopes = Array.ConvertAll(tuple[..^1], side => random.Sign() * side);
        return new(Atom.Norm2, norm, Array.ConvertAll(slopes, slope => scale * slope), slopes, scale * norm * norm);
    }

    public static Tangent NormAtZero(Random random) => new(Atom.Norm2, 2, [0, 0], [random.Whole(-1, 1), random.Whole(-1, 1)], 0);

    public static Tangent QuadOverLin(Random random)
    {
        double ratio = random.Whole(-3, 3);
        double divisor = random.Whole(1, 6);
        return new(Atom.QuadOverLin, 1, [ratio * divisor, divisor], [2 * ratio, -ratio * ratio], ratio * ratio * divisor);
    }

    public static Tangent Power(Random random) =>
        PowerOfTwo(Atom.Power, sign: 1, random.OneOf(-2, -1, 1.5, 2.5, 3, 4, 7), octaves: 2 * random.Whole(-1, 1));

    public static Tangent Root(Random random) =>
        PowerOfTwo(Atom.NegatedRoot, sign: -1, random.OneOf(0.25, 0.5, 0.75), octaves: 4 * random.Whole(-1, 1));

    public static Tangent Exp(Random random)
    {
        double weight = random.Magnitude(1);
        return new(Atom.Exp, weight, [0], [weight], weight);
    }

    public static Tangent Log(Random random)
    {
        double at = random.OneOf(0.25, 1, 1, 3, 10);
        return Rounded(new(Atom.NegatedLog, at, [at], [-1], -at * Math.Log(at)));
    }

    public static Tangent LogOfSum(Random random) => Rounded(random.Chance(0.5)
        ? new(Atom.Softplus, 2, [0], [1], 2 * Math.Log(2))
        : new(Atom.LogSumExp, 3, [0, 0, 0], [1, 1, 1], 3 * Math.Log(3)));

    public static Tangent Entropy(Random random)
    {
        double at = random.Magnitude(1);
        return random.Chance(0.5) ? new(Atom.NegatedEntropy, at, [1], [at], 0) : new(Atom.RelativeEntropy, 1, [at, at], [1, -1], 0);
    }

    /// <summary>With vⱼ = sⱼⁿ, the mean is g = Π sⱼ, and its slopes are g/(n·vⱼ).</summary>
    public static Tangent GeoMean(Random random)
    {
        int n = random.Whole(2, 3);
        int[] octaves = Draws.Table(n, _ => random.Whole(-1, 1));
        double mean = Math.ScaleB(1, octaves.Sum());
        double[] at = Array.ConvertAll(octaves, octave => Math.ScaleB(1, n * octave));
        return new(Atom.NegatedGeoMean, n, at, Array.ConvertAll(at, value => -mean / value), -n * mean);
    }

    private static Tangent PowerOfTwo(Atom atom, double sign, double exponent, int octaves)
    {
        double at = Math.ScaleB(1, octaves);
        double value = Math.ScaleB(sign, (int)(octaves * exponent));
        return new(atom, 1, [at], [exponent * value / at], value, exponent);
    }

    private static Tangent Rounded(Tangent tangent) => tangent with { Error = 2 * Audit.Epsilon * Math.Abs(tangent.Value) };
}
