using static CsgmDsl.Tests.Models.ModelData;

namespace CsgmDsl.Tests.Planted;

/// <summary>Arguments at which Weight·function has these slopes.</summary>
internal sealed record Tangent(double[] Arguments, double[] Slopes, double Weight = 1, double Parameter = 0)
{
    public double[,] Matrix { get; init; } = new double[0, 0];
}

/// <summary>Draws a point on a function's graph, with a subgradient there.</summary>
/// <remarks>
/// The slopes are drawn first, as short binary fractions that lie exactly in the domain of the conjugate, so sums of them are exact
/// and so is the dual point. Where an argument is then irrational, rounding it costs only the square of the error.
/// </remarks>
/// <param name="degenerate">Whether slopes at a kink may lie on the boundary of the subdifferential.</param>
internal sealed partial class Tangents(Random random, bool degenerate)
{
    /// <summary>Irrational arguments are multiples of this, which keeps a row exact under any shift that is planted.</summary>
    private const double Quantum = 1.0 / (1 << 26);

    /// <summary>The k in f(t·v) = tᵏ·f(v), or 0 if there is none.</summary>
    public static int Degree(Function function) => function switch
    {
        < Function.DeadZone or (>= Function.Norm2 and <= Function.Norm2OfKinks) or Function.RelativeEntropy or Function.NegatedGeoMean or Function.Norm => 1,
        Function.Square or Function.SumSquares or Function.QuadFormOfList or Function.SquareOfPos or Function.SquareOfNorm1 or Function.SumLargestOfSquares => 2,
        _ => 0,
    };

    /// <summary>Whether its operand is the whole free variable, so that the planted point is its argument.</summary>
    public static bool TakesVariable(Function function) => function is Function.QuadFormOfVariable or Function.SparseQuadForm;

    public Tangent Draw(Function function) => function switch
    {
        Function.Affine => new([Eighths(4)], [1]),
        Function.Abs => Kink(-1, 1),
        Function.Pos => Kink(0, 1),
        Function.Pinball => Pinball(random.Next(degenerate ? 0 : 1, degenerate ? 9 : 8) / 8.0),
        Function.Max => Max(random.Next(1, 7), Eighths(4)),
        Function.NegatedMin => Mirrored(Draw(Function.Max)),
        Function.Norm1 => Join(Kink(-1, 1), Kink(-1, 1), Kink(-1, 1)),
        Function.Norm1OfCount => Join(Table(random.Next(1, 7), _ => Kink(-1, 1))),
        Function.NormInf => NormInf(),
        Function.SumLargest => SumLargest(4, random.Next(5), Eighths(4)),
        Function.MaxOfAbsAndPos => Larger(Kink(-1, 1), a => Math.Abs(a), Kink(0, 1), b => Math.Max(b, 0)),
        Function.DeadZone => DeadZone(),
        Function.Square => Square(Eighths(3)),
        Function.Huber => Huber(Eighths(3), Positive(2)),
        Function.SumSquares => Join(Square(Eighths(2)), Square(Eighths(2)), Square(Eighths(2))),
        Function.QuadFormOfList => QuadForm(Table(3, _ => Eighths(2)), Table(random.Next(1, 5), _ => Table(3, _ => Eighths(1)))),
        Function.SquareOfPos => SquareOfPos(Eighths(2)),
        Function.SquareOfNorm1 => Chain(Draw(Function.Norm1), inner => 2 * inner.Arguments.Sum(Math.Abs)),
        Function.HuberOfMax => HuberOfMax(Eighths(2), Positive(2)),
        Function.MaxOfSquares => MaxOfSquares(Max(random.Next(1, 5), Eighths(4))),
        Function.SumLargestOfSquares => SumLargestOfSquares(),
        _ => DrawConic(function),
    };

    /// <summary>vᵀ·FᵀF·v at v, where F has the rows <paramref name="factor"/>.</summary>
    public static Tangent QuadForm(double[] v, double[][] factor)
    {
        double[,] matrix = new double[v.Length, v.Length];
        double[] slopes = new double[v.Length];
        for (int i = 0; i < v.Length; i++)
        {
            for (int j = 0; j < v.Length; j++)
            {
                matrix[i, j] = factor.Sum(row => row[i] * row[j]);
                slopes[i] += 2 * matrix[i, j] * v[j];
            }
        }

        return new(v, slopes) { Matrix = matrix };
    }

    private static double Quantised(double value) => Math.Round(value / Quantum) * Quantum;

    private static Tangent Square(double a) => new([a], [2 * a]);

    private static Tangent SquareOfPos(double a) => new([a], [2 * Math.Max(a, 0)]);

    private static Tangent Huber(double a, double delta) => new([a], [Math.Clamp(a, -delta, delta)], Parameter: delta);

    /// <summary>The tangent of f(−v).</summary>
    private static Tangent Mirrored(Tangent tangent) => Times(tangent, -1) with { Arguments = [.. tangent.Arguments.Select(a => -a)] };

    private static Tangent Join(params Tangent[] parts) => new([.. parts.SelectMany(part => part.Arguments)], [.. parts.SelectMany(part => part.Slopes)]);

    /// <summary>The chain rule, for an outer function with the given slope.</summary>
    private static Tangent Chain(Tangent inner, Func<Tangent, double> outer) => Times(inner, outer(inner));

    private static Tangent Times(Tangent inner, double factor) => inner with { Slopes = [.. inner.Slopes.Select(slope => factor * slope)] };

    private bool Coin() => random.Next(2) == 0;

    private double Sign() => Coin() ? 1 : -1;

    private double Eighths(int limit) => random.Next(-8 * limit, (8 * limit) + 1) / 8.0;

    private double Positive(int limit) => random.Next(1, (8 * limit) + 1) / 8.0;

    private double Share() => degenerate ? random.Next(3) / 2.0 : random.Next(1, 8) / 8.0;

    /// <summary>Sixteenths that add up to 1.</summary>
    private double[] Shares(int count, bool allowZero)
    {
        double[] shares = Table(count, _ => allowZero ? 0 : 1 / 16.0);
        while (shares.Sum() < 1)
            shares[random.Next(allowZero ? 1 + random.Next(count) : count)] += 1 / 16.0;
        return shares;
    }

    /// <summary>max(low·a, high·a), at its kink a third of the time.</summary>
    private Tangent Kink(double low, double high)
    {
        double a = random.Next(3) == 0 ? 0 : Eighths(4);
        return new([a], [a > 0 ? high : a < 0 ? low : low + (Share() * (high - low))]);
    }

    private Tangent Pinball(double tau) => Kink(tau - 1, tau) with { Parameter = tau };

    private Tangent Max(int count, double top)
    {
        int ties = random.Next(1, count + 1);
        double[] shares = Shares(ties, degenerate);
        int[] places = Table(count, k => k);
        random.Shuffle(places);
        return new([.. places.Select(k => k < ties ? top : top - Positive(2))], [.. places.Select(k => k < ties ? shares[k] : 0)]);
    }

    private Tangent NormInf()
    {
        double top = random.Next(4) == 0 ? 0 : 2 + Positive(2);
        Tangent sizes = Max(3, top);
        double[] signs = Table(3, _ => Sign());
        double shrink = top == 0 ? Share() : 1;
        return new(Table(3, k => signs[k] * Math.Max(sizes.Arguments[k], 0)), Table(3, k => signs[k] * shrink * sizes.Slopes[k]));
    }

    /// <summary>The k-th largest is <paramref name="threshold"/>. Half the time the next ties with it, and they share its slope.</summary>
    private Tangent SumLargest(int count, int k, double threshold)
    {
        double[] values = Table(count, j => j < k - 1 ? threshold + Positive(1) : j == k - 1 ? threshold : threshold - Positive(1));
        double[] slopes = Table(count, j => j < k ? 1.0 : 0);
        if (k > 0 && k < count && Coin())
        {
            (values[k], slopes[k]) = (threshold, Share());
            slopes[k - 1] -= slopes[k];
        }

        return new([.. Enumerable.Reverse(values)], [.. Enumerable.Reverse(slopes)], Parameter: k);
    }

    /// <summary>max(f(a), g(b) + c).</summary>
    private Tangent Larger(Tangent first, Func<double, double> f, Tangent second, Func<double, double> g)
    {
        Tangent outer = Max(2, 0);
        double c = f(first.Arguments[0]) - g(second.Arguments[0]) + outer.Arguments[1] - outer.Arguments[0];
        return Join(Times(first, outer.Slopes[0]), Times(second, outer.Slopes[1]), new([c], [outer.Slopes[1]]));
    }

    private Tangent DeadZone()
    {
        (Tangent outer, double sign) = (Kink(0, 1), Sign());
        double width = Positive(2) + Math.Max(0, -outer.Arguments[0]);
        return new([sign * (width + outer.Arguments[0])], [sign * outer.Slopes[0]], Parameter: width);
    }

    private Tangent HuberOfMax(double top, double delta) => Times(Max(2, top), Math.Clamp(top, 0, delta)) with { Parameter = delta };

    private Tangent MaxOfSquares(Tangent outer) => Join(Table(outer.Arguments.Length, k =>
    {
        double a = Eighths(2);
        return Times(new([a, outer.Arguments[k] - (a * a)], [2 * a, 1]), outer.Slopes[k]);
    }));

    private Tangent SumLargestOfSquares()
    {
        Tangent sizes = SumLargest(3, 2, 1 + Positive(1));
        return Join(Table(3, k => Times(Square(Sign() * sizes.Arguments[k]), sizes.Slopes[k])));
    }
}
