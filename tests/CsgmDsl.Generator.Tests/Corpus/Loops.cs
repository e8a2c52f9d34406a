using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests.Corpus;

[Objective]
internal sealed partial class Loops(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];
    [Variable] public double[] Level { get; } = new double[count + 2];

    [SumOf]
    public double Plain()
    {
        double total = 0;
        foreach (Observation o in Observations)
            total += Pinball(o.Output - X - Dot(o.Features, Beta), Tau);
        return total;
    }

    [SumOf]
    public double Stencil()
    {
        double total = Lambda;
        for (int i = 1; i <= Count; i++)
            total = total + Math.Abs(Level[i] - Level[i - 1]) - X;
        total /= 2;
        if (Lag > 1)
            total += Norm1(Beta);
        return total;
    }

    [SumOf]
    public double Regression()
    {
        double loss = 0;
        for (int i = 0; i < Rows.Length; i++)
        {
            double prediction = X;
            for (int j = 0; j < Beta.Length; j++)
                prediction += Rows[i][j] * Beta[j];
            prediction -= Targets[i];
            loss += prediction * prediction;
        }

        return loss;
    }

    [SumOf]
    public double Counting()
    {
        double total = 0, miss;
        int used = 1;
        foreach ((double input, double output, double weight, int group, _) in Observations)
        {
            if (group == 1)
                continue;
            miss = X * input - output;
            total += weight * used * Math.Abs(miss);
            used++;
        }

        return total / used + used * Pos(X);
    }

    [SumOf]
    public double Two()
    {
        double over = 0, under = 1;
        for (int i = Count - 1; i >= 0; i -= 2)
        {
            if (Targets[i] > 0)
                over += Pos(Level[i] - Targets[i]);
            else
                under -= Pos(Targets[i] - Level[i]);
        }

        return over - Lambda * under;
    }

    [SumOf]
    public double Triangle()
    {
        double total = 0;
        for (int i = 0; i < Count % 7; i++)
        {
            double centre = Level[i] - Targets[i];
            for (int j = i + 1; j < Count % 7; j++)
            {
                if (Targets[j] != 0)
                    total += Math.Abs(centre - Level[j]);
            }
        }

        return total;
    }

    [SumOf]
    public double Centred()
    {
        double mean = Level.Average(), total = 0;
        foreach (double level in Level)
            total += Square(level - mean);
        return total;
    }

    [SumOf]
    public double Worst()
    {
        double worst = 0, best = double.PositiveInfinity;
        foreach (Observation o in Some)
        {
            worst = Math.Max(worst, X - o.Input);
            best = Math.Min(best, Beta[o.Group] + o.Output);
        }

        return worst - best;
    }

    [SumOf]
    public double Early()
    {
        if (Count % 4 == 0)
            return Square(X);
        double total = 0;
        foreach (var (level, target) in Level.Zip(Targets))
            total += Huber(level - target, Lambda);
        return Tau * total;
    }

    [SumOf(Over = nameof(Observations))]
    public double Reassigned(Observation o)
    {
        double e = X, bonus;
        if (o.Group == 0)
        {
            e *= o.Input;
            bonus = 1;
        }
        else
        {
            bonus = Pos(Beta[o.Group]);
        }

        e -= o.Output;
        (e, bonus) = (bonus, e);
        var (dx, dy) = Offset(o);
        (double size, double weight) = (Math.Abs(bonus), o.Weight);
        return e + weight * size + double.Hypot(dx, dy);
    }

    [SumOf(Over = nameof(Count))]
    public double Functions(int i)
    {
        double shift = Targets[i];
        Func<double, double> hinge = e => Pos(1 - shift * e);
        return Loss(i) + Sum(2, Step) + hinge(X) + Rows[i].Sum(a => Twice(X - a));

        double Miss(int i, double scale = 2) => scale * Level[i] - shift;
        double Loss(int i) => Square(Miss(i + 1));
        double Step(int k) => Math.Abs(Miss(i + k, 1) - X);
        static double Twice(double e) => 2 * e;
    }

    private (double Dx, double Dy) Offset(Observation o) => o.Group == 2 ? (X, 1) : (X - o.Input, Beta[0] - o.Output);
}

[Objective]
internal sealed partial class Spelt(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];

    [SumOf(Over = nameof(Observations))] public double Distance(Observation o) => Math.Sqrt(Square(X - o.Input) + o.Weight * Beta[0] * Beta[0] / Lambda + o.Weight);
    [SumOf] public double Risk => Math.Sqrt(QuadForm(Covariance, Beta)) + Math.Sqrt(Lambda * Variance + SumSquares(Beta)) + Math.Pow(X * X, 0.5);
    [SumOf] public double RootMeanSquare => Math.Sqrt(Some.Average(o => Math.Pow(X - o.Output, 2)));
    [SumOf(Over = nameof(Observations))] public double Logistic(Observation o) => Math.Log(1 + Math.Exp(-o.Input * X)) + double.LogP1(Math.Exp(Beta[o.Group])) + Math.Pow(Lambda, X);
    [SumOf] public double Softmax => Math.Log(Beta.Sum(Math.Exp)) + Math.Log2(Lambda * Math.Exp(X) + Math.Exp(-X) / 2 + Tau) + Math.Log(Some.Average(o => Math.Exp(o.Input * X)));
    [SumOf(Over = nameof(Observations))] public double Norms(Observation o) => Norm(Beta, 1 + o.Weight) + Norm([X, o.Input], 3) + Norm(Beta, o.Group == 0 ? double.PositiveInfinity : Lambda);

    [SumOf]
    public double Locals()
    {
        double squares = 1, sum = 0;
        foreach (Observation o in Some)
        {
            double square = Square(X - o.Input);
            squares += square;
            sum += Math.Exp(Beta[o.Group]);
        }

        return Math.Sqrt(squares) + squares + Math.Log(sum) + sum;
    }

    private double Variance => QuadForm(Covariance, [X, Beta[0], 1]);
}

/// <summary>Every operand is inside its domain at the points that are checked, which lie between −2 and 2.</summary>
[Objective(Maximize = true)]
internal sealed partial class Concave(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];

    [SumOf(Over = nameof(Observations))] public double Scalars(Observation o) => o.Weight * Math.Log(X + 3) + Math.Sqrt(Math.Min(Beta[o.Group], 1) + 3) + Entropy(Beta[0] + 3);
    [SumOf(Over = nameof(Observations))] public double Powers(Observation o) => Math.Pow(X + 3, o.Weight / 2) + Lambda * Math.Pow(Beta[1] + 3, Tau) - Math.Pow(X + 3, o.Input) - Math.Pow(X + 3, 3);
    [SumOf(Over = nameof(Observations))] public double Quotients(Observation o) => -(o.Weight / (X + 3)) - Math.Pow(Math.Sqrt(Beta[0] + 3), -1.5) - Square(X - o.Input) / (Beta[2] + 3);
    [SumOf(Over = nameof(Observations))] public double Pairs(Observation o) => -RelativeEntropy(X + 3, Math.Sqrt(Beta[0] + 3)) - QuadOverLin(Pos(X - o.Input), 7 - X * X);
    [SumOf] public double Spelt => -(X + 3) * Math.Log(X + 3) - (Beta[0] + 3) * Math.Log2((Beta[0] + 3) / Lambda) + Math.Log(X + 3, Lambda) + Math.Log10(3 - X);
    [SumOf] public double Means => GeoMean([X + 3, Math.Sqrt(Beta[0] + 3)]) + GeoMean(3, j => Beta[j] + 3) + Min(Beta) + Observations.Sum(o => -Math.Abs(X - o.Input));
    [MinOf(Over = nameof(Some))] public double Worst(Observation o) => o.Input * X - Square(Beta[o.Group]);
    [MinOf] public double[] Listed => [X, 1 - X * X, Math.Log(Beta[0] + 3)];
    [MinOf] public double Queried => Some.Min(o => o.Output * Beta[o.Group]);
}
