using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Planted;

internal sealed partial class Tangents
{
    /// <summary>Three whole numbers and their Euclidean length.</summary>
    private static readonly double[][] Pythagorean = [[1, 0, 0, 1], [3, 4, 0, 5], [1, 2, 2, 3], [2, 3, 6, 7], [1, 4, 8, 9], [4, 4, 7, 9], [2, 6, 9, 11]];

    private Tangent DrawConic(Function function) => function switch
    {
        Function.Norm2 => Norm2(random.Next(4) == 0 ? 0 : Positive(2)),
        Function.Norm2OfKinks => Norm2OfKinks(Draw(Function.Norm2)),
        Function.HuberOfNorm2 => HuberOfNorm2(Norm2(Positive(2)), Positive(2)),
        Function.DistanceToBall => DistanceToBall(Kink(0, 1)),
        Function.Exp => Exp(Positive(4)),
        Function.Softplus => Softplus(),
        Function.LogSumExp => LogSumExp(3),
        Function.SoftplusOfMax => OfMax(Softplus()),
        Function.ExpOfSquare => OfSum(Exp(Positive(4)), Square(Eighths(1)), a => a * a),
        Function.LogSumExpOfKinks => LogSumExpOfKinks(LogSumExp(2)),
        Function.MaxOfExpAndSquare => Larger(Exp(1), Math.Exp, Square(Eighths(2)), b => b * b),
        Function.FourthPower => FourthPower(Eighths(2)),
        Function.PowerOfAbs => Signed(Power(Exponent(), degenerate && Coin() ? 0 : 0.5 + Positive(3))),
        Function.PowerOfPos => random.Next(4) == 0 ? new([-Positive(2)], [0], Parameter: Exponent()) : Power(Exponent(), 0.5 + Positive(3)),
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

    private double Exponent() => random.GetItems([1.3, 1.5, 2, 2.5, 3, 5.2], 1)[0];

    private Tangent Signed(Tangent even) => Coin() ? even : new([-even.Arguments[0]], [-even.Slopes[0]], even.Weight, even.Parameter);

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
