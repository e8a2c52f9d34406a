using System.Globalization;
using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests.Corpus;

[Objective]
internal sealed partial class Statements(int count) : Sample(count)
{
    private readonly Dictionary<int, double> _prices = new() { [0] = 2, [2] = 0.5 };
    private readonly double[] _buffer = new double[3];

    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];

    private double[] Alias => Beta;

    [SumOf(Over = nameof(Observations))]
    public double Locals(Observation o)
    {
        var (input, output, _, _, _) = o;
        double residual = X * input - output, weight = Twice(o.Weight);
        double[] beta = Beta;
        double[] pair = [residual, beta[beta.Length - 1]];
        return weight * (residual * residual + Math.Abs(residual)) + Norm2(pair) + Pos(pair[1]);

        static double Twice(double value) => 2 * value;
    }

    [SumOf(Over = nameof(Observations))]
    public double EarlyReturns(Observation o)
    {
        if (o.Weight < 0)
            throw new InvalidOperationException();
        if (o.Group == 0)
        {
            double miss = X - o.Input;
            return miss * miss;
        }
        else if (o is { Input: > 0 and var input })
        {
            return Pos(input - X);
        }

        return Sum(Alias.Length, j =>
        {
            if (j == o.Group)
                return 1;
            return Math.Abs(Alias[j]);
        });
    }

    [SumOf(Over = nameof(Observations))]
    public double Patterns(Observation o) => (_prices.TryGetValue(o.Group, out double price) ? price * Math.Abs(X) : X) + o.Group switch
    {
        0 => Square(X),
        1 when o.Input > 0 => Beta[1],
        int group and < 3 => Pos(Beta[group]),
        _ => throw new InvalidOperationException(),
    };

    [SumOfAbs(Over = nameof(Count))]
    public double Mutation(int i)
    {
        double total = 0;
        foreach (double feature in Rows[i])
            total += feature;
        Rows[i].CopyTo(_buffer, 0);
        i %= 3;
        return total * Beta[i] + _buffer[0] * X + Dot(_buffer, Beta);
    }

    [SumOf(Over = nameof(Count))]
    public double Shadowing(int i) => Targets[i] * X + Sum(3, i => Math.Abs(Beta[i] - i)) + Sum(2, _ => X);

    [SumOf]
    public double Drawn()
    {
        var random = new Random(1);
        return Sum(Count, j => Math.Abs(X - random.Next(3)));
    }

    [SumOf(Over = nameof(Observations))]
    public double Helpers(Observation o) => Hinge(Predict(o.Features, Beta), label: o.Input) + Hinge(X) + Power(X - o.Input, 4) + Spread([X, Beta[0]]) + Far(o);

    [SumOfAbs(Over = nameof(Observations))]
    public double OtherTypes(Observation o) => 1 / 2 * X + o.Group / 2 * Beta[0] + (float)o.Weight / 3 * Beta[1] + (double)((decimal)o.Input / 4) * Beta[2L]
        - double.Parse($"{o.Group}.5", CultureInfo.InvariantCulture) + checked(X * (o.Group + 1));

    private static double Hinge(double score, double label = 1) => Pos(1 - label * score);

    private static double Power(double e, int exponent) => Math.Pow(e, exponent);

    private static double Spread(ReadOnlySpan<double> v) => Max(v) - Math.Min(v[0], v[1]);

    private double Predict(double[] features, ReadOnlySpan<double> beta) => X + Dot(features, beta) + beta[beta.Length - 1];
}
