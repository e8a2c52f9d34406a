using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Planted;

internal sealed partial class Tangents
{
    /// <summary>Three whole numbers and their Euclidean length.</summary>
    private static readonly double[][] Pythagorean = [[1, 0, 0, 1], [3, 4, 0, 5], [1, 2, 2, 3], [2, 3, 6, 7], [1, 4, 8, 9], [4, 4, 7, 9], [2, 6, 9, 11]];

    /// <summary>An irrational weight is moved by this share, to the side that keeps the slopes in the dual cone.</summary>
    private const double Nudge = 2e-15;

    private Tangent DrawConic(Function function) => function switch
    {
        Function.Norm2 or Function.RootOfSquares => Norm2(random.Next(4) == 0 ? 0 : Positive(2)),
        Function.Norm2OfCount => Stacked(Draw(Function.Norm2), Coin() ? [1] : [0.5, -0.5, 0.5, 0.5]),
        Function.RootOfQuadForm => Sheared(Draw(Function.Norm2), Eighths(1)),
        Function.Hypot => Hypot(Sign(), Sign(), degenerate && Coin() ? 0 : Positive(2)),
        Function.QuadOverLin => QuadOverLin(Eighths(2), Positive(3)),
        Function.Norm2OfKinks => Norm2OfKinks(Draw(Function.Norm2)),
        Function.HuberOfNorm2 => HuberOfNorm2(Norm2(Positive(2)), Positive(2)),
        Function.DistanceToBall => DistanceToBall(Kink(0, 1)),
        Function.Exp => Exp(Positive(4)),
        Function.Softplus or Function.LogOfOnePlusExp => Softplus(),
        Function.LogSumExp or Function.LogOfExps => LogSumExp(3),
        Function.SoftplusOfMax => OfMax(Softplus()),
        Function.ExpOfSquare => OfSum(Exp(Positive(4)), Square(Eighths(1)), a => a * a),
        Function.LogSumExpOfKinks => LogSumExpOfKinks(LogSumExp(2)),
        Function.MaxOfExpAndSquare => Larger(Exp(1), Math.Exp, Square(Eighths(2)), b => b * b),
        Function.LogSumExpOfCount => LogSumExp(random.Next(1, 9)),
        Function.NegatedLog => NegatedLog(Positive(4)),
        Function.NegatedLogOfMin => Mirrored(OfMax(Mirrored(NegatedLog(Positive(4))))),
        Function.NegatedEntropy => NegatedEntropy(Eighths(2)),
        Function.RelativeEntropy => RelativeEntropy(Positive(2), random.Next(3) / 2.0),
        Function.FourthPower => FourthPower(Eighths(2)),
        Function.PowerOfAbs => Signed(Power(Exponent(), degenerate && Coin() ? 0 : 0.5 + Positive(3))),
        Function.PowerOfPos => random.Next(4) == 0 ? new([-Positive(2)], [0], Parameter: Exponent()) : Power(Exponent(), 0.5 + Positive(3)),
        Function.Power => Power(Exponent(), 0.5 + Positive(3)),
        Function.NegativePower => Power(-Exponent() + 1, -Positive(3)),
        Function.NegatedRoot => Times(Power(random.Next(3, 8) / 10.0, random.Next(3, 9) / 8.0), -1),
        Function.NegatedSqrt => Times(Power(0.5, 0.125 + Positive(1)), -1),
        Function.Reciprocal => Reciprocal(Positive(2), Positive(3)),
        Function.NegatedGeoMean => NegatedGeoMean(Table(random.Next(1, 7), _ => 0.25 + Positive(1)), Positive(2)),
        Function.Norm => Norm(Table(random.Next(1, 7), _ => 0.375 + Positive(1)), Exponent(), random.Next(4) == 0 ? 0 : Positive(2)),
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };

    private static Tangent Exp(double slope) => new([Quantised(Math.Log(slope))], [slope]);

    private static Tangent FourthPower(double a) => new([a], [4 * a * a * a]);

    /// <summary>aᵖ, where it has the given slope.</summary>
    private static Tangent Power(double p, double slope) => new([Quantised(Math.Pow(slope / p, 1 / (p - 1)))], [slope], Parameter: p);

    private static Tangent HuberOfNorm2(Tangent norm, double delta) => Times(norm, Math.Min(Length(norm), delta)) with { Parameter = delta };

    private static double Length(Tangent norm) => Math.Sqrt(norm.Arguments.Sum(a => a * a));

    /// <summary>outer(f(a) + b).</summary>
    private static Tangent OfSum(Tangent outer, Tangent inner, Func<double, double> f) =>
        Times(Join(inner, new([outer.Arguments[0] - f(inner.Arguments[0])], [1])), outer.Slopes[0]);

    /// <summary>Copies of a vector times the entries of a unit vector, which leaves its length alone.</summary>
    private static Tangent Stacked(Tangent norm, double[] unit) =>
        norm with { Arguments = [.. unit.SelectMany(u => norm.Arguments.Select(a => u * a))], Slopes = [.. unit.SelectMany(u => norm.Slopes.Select(slope => u * slope))] };

    /// <summary>‖(a + shear·b, b, c)‖ as the root of a quadratic form.</summary>
    private static Tangent Sheared(Tangent norm, double shear)
    {
        norm.Arguments[0] -= shear * norm.Arguments[1];
        norm.Slopes[1] += shear * norm.Slopes[0];
        return norm with { Matrix = QuadForm(norm.Arguments, [[1, shear, 0], [0, 1, 0], [0, 0, 1]]).Matrix };
    }

    private static Tangent Hypot(double first, double second, double radius) => new([0.75 * first * radius, second * radius], [0.75 * first, second], Weight: 1.25);

    private static Tangent QuadOverLin(double ratio, double b) => new([ratio * b, b], [2 * ratio, -ratio * ratio]);

    private static Tangent NegatedLog(double fall) => new([Quantised(1 / fall)], [-fall]);

    private static Tangent NegatedEntropy(double slope) => new([Quantised(Math.Exp(slope - 1))], [slope]);

    private static Tangent Reciprocal(double numerator, double fall) => new([Quantised(Math.Sqrt(numerator / fall))], [-fall], Parameter: numerator);

    /// <summary>The slopes (s, −fall) belong to the weight w for which w·exp(s/w − 1) = fall, at a ratio a/b of fall/w.</summary>
    private Tangent RelativeEntropy(double fall, double share)
    {
        double slope = Coin() ? share * fall : -share * fall;
        (double low, double high) = (fall / 2, 4 * fall);
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = middle < slope || middle * Math.Exp((slope / middle) - 1) <= fall ? (middle, high) : (low, middle);
        }

        // Where the slope equals the fall, the root is double and lies at the fall itself.
        double weight = slope == fall ? fall : low * (1 - Nudge), b = Positive(2);
        return new([Quantised(b * fall / weight), b], [slope, -fall], weight);
    }

    /// <summary>By the inequality of the means, n·GeoMean(falls)·GeoMean(v) ≤ falls·v, with equality where v is inverse to the falls.</summary>
    private static Tangent NegatedGeoMean(double[] falls, double size) =>
        new([.. falls.Select(fall => Quantised(size / fall))], [.. falls.Select(fall => -fall)], falls.Length * Math.Pow(falls.Aggregate((a, b) => a * b), 1.0 / falls.Length) * (1 - Nudge));

    /// <summary>By Hölder's inequality, the weight is the dual norm of the slopes.</summary>
    private Tangent Norm(double[] sizes, double p, double radius) =>
        Join([.. sizes.Select(size => Signed(new([Quantised(radius * Math.Pow(size, 1 / (p - 1)))], [size])))]) with
        {
            Weight = Math.Pow(sizes.Sum(size => Math.Pow(size, p / (p - 1))), (p - 1) / p) * (1 + Nudge),
            Parameter = p,
        };

    private double Exponent() => random.GetItems([1.3, 1.5, 2, 2.5, 3, 5.2], 1)[0];

    private Tangent Signed(Tangent even) => Coin() ? even : Mirrored(even);

    /// <summary>The weight is the length of the slopes, which makes both exact. At a radius of 0 the slopes may lie inside their ball.</summary>
    private Tangent Norm2(double radius)
    {
        double[] sides = Pythagorean[random.Next(Pythagorean.Length)];
        double[] slopes = Table(3, k => Sign() * sides[k] / 4);
        random.Shuffle(slopes);
        return Times(new([.. slopes.Select(slope => radius * slope)], slopes, Weight: sides[3] / 4), radius == 0 ? Share() : 1);
    }

    private Tangent Norm2OfKinks(Tangent norm)
    {
        (norm.Arguments[1], norm.Slopes[1]) = (norm.Slopes[1] == 0 && norm.Arguments[1] == 0 ? -Positive(1) : Math.Abs(norm.Arguments[1]), Math.Abs(norm.Slopes[1]));
        return norm;
    }

    private Tangent DistanceToBall(Tangent outer)
    {
        Tangent norm = Norm2(2 + Positive(1));
        return Times(norm, outer.Slopes[0]) with { Parameter = Length(norm) - (outer.Arguments[0] / 8) };
    }

    private Tangent Softplus()
    {
        double slope = random.Next(1, 64) / 64.0;
        return new([Quantised(Math.Log(slope / (1 - slope)))], [slope]);
    }

    private Tangent LogSumExp(int count)
    {
        (double[] shares, double level) = (Shares(count, allowZero: false), Eighths(4));
        return new([.. shares.Select(share => level + Quantised(Math.Log(share)))], shares);
    }

    private Tangent OfMax(Tangent outer) => Times(Max(2, outer.Arguments[0]), outer.Slopes[0]);

    private Tangent LogSumExpOfKinks(Tangent outer) => Join(OfSum(outer, Kink(-1, 1), a => Math.Abs(a)), new([outer.Arguments[1]], [outer.Slopes[1]]));
}
