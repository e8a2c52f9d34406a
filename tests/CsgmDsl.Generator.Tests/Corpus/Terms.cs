using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests.Corpus;

[Objective]
internal sealed partial class EachKindOverRows(int count) : Sample(count)
{
    [Variable] public double Intercept { get; set; }
    [Variable] public double Slope { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];

    [SumOfAbs(Over = nameof(Observations))] public double Error(Observation o) => Intercept + Slope * o.Input - o.Output;
    [SumOfAbs(Over = nameof(Count))] public double Residual(int i) => Intercept + Dot(Rows[i], Beta) - Targets[i];
    [MaxOfAffine(Over = nameof(Some))] public double Over(Observation o) => o.Weight * (Dot(Beta, o.Features) - o.Output) - Slope / Lambda;
    [MaxOfAbs(Over = nameof(Some))] public double Worst(Observation o) => Beta[o.Group] + Beta[0] * o.Input - o.Output;
    [SumOf(Over = nameof(Count))] public double Loss(int i) => Pinball(Targets[i] - Dot(Rows[i], Beta), Tau);
    [MaxOf(Over = nameof(Some))] public double Cost(Observation o) => o.Weight * Sum(Beta.Length, j => Square(Beta[j] - o.Features[j]));
}

[Objective]
internal sealed partial class EachKindListed(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    [SumOfAbs] public double[] Absolute => [X - 1, X + Y, 2];
    [MaxOfAffine] public ReadOnlySpan<double> Tariff => new[] { 2 * X + Y - 1, -X + 3 * Y, 4 - Y };
    [MaxOfAbs] public IEnumerable<double> Band => [(X - Y), Lambda * Y];
    [SumOf] public List<double> Convex => [X * X, Math.Abs(Y - Count)];
    [MaxOf] public double[] Cb2 => [X * X + Math.Pow(Y, 4), (2 - X) * (2 - X) + (2 - Y) * (2 - Y), 2 * Math.Exp(Y - X)];
    [SumOf] public double Lone => -X + 20 * Math.Max(X * X + Y * Y - 1, 0);
    [MaxOfAbs] public double LoneMaximum => X - Y;
    [SumOfAbs(Over = nameof(Observations))] public double[] Pair(Observation o) => [X - o.Input, Y - o.Output];
    [MaxOf(Over = nameof(Some))] public double[] Pairs(Observation o) => o.Group == 0 ? [Square(X - o.Input), Y] : [X];
}

[Objective]
internal sealed partial class Stencils(int count) : Sample(count)
{
    [Variable] public double Before { get; set; }
    [Variable] public double[] Level { get; } = new double[count + 2];

    [SumOfAbs(Over = nameof(Count))] public double Fit(int i) => Level[i] - Targets[i] + Before;
    [SumOfAbs(Over = nameof(Count))] public double Bend(int i) => Lambda * (Level[i + 2] - 2 * Level[1 + i] + Level[i]);
    [SumOf(Over = nameof(Count))] public double Lagged(int i) => Math.Exp(Level[i + Lag] - Level[Level.Length - 1 - i]) + Pos(Level[^1] - Level[Lag - 1]);
    [SumOfAbs(Over = nameof(Count))] public double Filtered(int i) => Sum(3, j => Rows[i][j] * Level[i + j]);
    [SumOfAbs(Over = nameof(Count))] public double Edge(int i) => i == 0 ? Level[0] : Level[i] - Level[i - 1];
    [SumOf(Over = nameof(Count))] public double Chained(int i) => Math.Max(-Level[i] - Level[i + 1], -Level[i] - Level[i + 1] + Link(i) - 1);
    [MaxOf] public double[] Sums => [Sum(Count, i => Link(i)), Sum(Count, Link), Sum(Count, i => 2 * Math.Exp(Level[i + 1] - Level[i]))];

    private double Link(int k) => Level[k] * Level[k] + Level[k + 1] * Level[k + 1];
}

[Objective]
internal sealed partial class SparseAndRagged(int count) : Sample(count)
{
    [Variable] public double[] Beta { get; } = new double[3];

    [SumOfAbs(Over = nameof(Observations))] public double Even(Observation o) => Dot([o.Group, 1], [o.Input, o.Weight], Beta) - o.Output;
    [SumOfAbs(Over = nameof(Observations))] public double Uneven(Observation o) => Dot(Enumerable.Range(0, o.Group).ToArray(), o.Features.AsSpan(0, o.Group), Beta) - 1;
    [SumOf(Over = nameof(Observations))] public double Loops(Observation o) => Max(o.Group + 1, j => Sum(j + 1, k => Math.Abs(Beta[k] - o.Features[j])) - Beta[j]);
    [SumOf(Over = nameof(Count))] public double LastDiffers(int i) => i < Count - 1 ? Pos(Beta[0] - Targets[i]) : Norm1(Beta);
    [SumOfAbs(Over = nameof(Count))] public double Unreached(int i) => i >= 0 ? Beta[1] : Beta[1_000_000_000] + Beta[Lag * 1000] * Targets[-i];
}

[Objective]
internal sealed partial class Constraints(int count) : Sample(count)
{
    [Variable(Min = -5, Max = 5)] public double X { get; set; }
    [Variable] public double[] Level { get; } = new double[count + 1];

    [SumOf] public double Cost => X;
    [Constraint] public bool Invested => Sum(Level) == 1;
    [Constraint(Over = nameof(Count))] public bool Rising(int i) => Level[i] <= Level[i + 1];
    [Constraint(Over = nameof(Observations))] public bool Within(Observation o) => o.Weight * Math.Abs(X - o.Input) <= 2 && Math.Min(X, 1) >= o.Output - 2 && Cap(o.Input);
    [Constraint(Over = nameof(Observations))] public bool Sometimes(Observation o) => o.Group == 0 || (o.Group == 1 ? X == o.Input : X >= o.Input && X <= 1);
    [Constraint] public bool[] Listed => [X >= -1, Square(X) <= 2];

    [Constraint]
    public bool Locals
    {
        get
        {
            double total = Level[0] + X;
            double size = Norm2([X, Level[0]]);
            return total == 0 && size <= 3;
        }
    }

    private bool Cap(double input) => X - input <= 3;
}
