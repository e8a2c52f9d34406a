using static CsgmDsl.Atoms;

namespace CsgmDsl.Generator.Tests.Corpus;

[Objective]
internal sealed partial class ScalarAtoms(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double Y { get; set; }

    [SumOf(Over = nameof(Observations))] public double Kinks(Observation o) => Pos(Miss(o)) + double.Abs(X - o.Input) + Pinball(Miss(o), o.Weight / 2);
    [SumOf(Over = nameof(Observations))] public double Curves(Observation o) => Huber(Miss(o), o.Weight) + Softplus(Miss(o)) + double.Exp(Miss(o) / 4) + Square(Y);
    [SumOf(Over = nameof(Observations))] public double Extremes(Observation o) => Math.Max(X, o.Input * Y) - o.Weight * double.Min(X, o.Output) + Math.Max(0, Y);
    [SumOf(Over = nameof(Observations))] public double Powers(Observation o) => Math.Pow(Miss(o) / 4, 6) + Math.Pow(Math.Abs(Miss(o)), 1.5) + Math.Pow(Pos(X), Lambda);
    [SumOf(Over = nameof(Observations))] public double RowPower(Observation o) => double.Pow(Pos(Miss(o)) + o.Weight, 1 + o.Weight) + Math.Pow(X, 1) + Math.Pow(Y, 2);
    [SumOf(Over = nameof(Observations))] public double Products(Observation o) => o.Weight * Miss(o) * Miss(o) / 2 + X * 3 * this.X - -Y * Y;
    [SumOf(Over = nameof(Observations))] public double OfConcave(Observation o) => Math.Abs(Math.Min(Miss(o), 0)) + Pinball(-Pos(X), Tau) + Square(-Math.Abs(Y));

    private double Miss(Observation o) => X + Y * o.Input - o.Output;
}

[Objective]
internal sealed partial class VectorAtoms(int count) : Sample(count)
{
    [Variable] public double X { get; set; }
    [Variable] public double[] Beta { get; } = new double[3];

    [SumOf] public double Norms => Norm1(Beta) + Lambda * Norm2(Beta) + NormInf(Beta) + SumSquares(Beta) + Dot(Beta, Beta);
    [SumOf] public double Others => Max(Beta) + LogSumExp(Beta) + SumLargest(Beta, Lag) + QuadForm(Covariance, Beta) - Sum(Beta);
    [SumOf(Over = nameof(Observations))] public double ListNorms(Observation o) => Norm1([X, o.Input]) + Norm2(Offsets(o)) + NormInf(Offsets(o)) + SumSquares([X - o.Input]);
    [SumOf(Over = nameof(Observations))] public double ListOthers(Observation o) => Max([X, Beta[o.Group], o.Input]) + LogSumExp([X, Pos(Beta[0]), o.Input]) + Sum([X, Pos(X)]);
    [SumOf(Over = nameof(Observations))] public double Largest(Observation o) => SumLargest([X, Beta[1], o.Input, Math.Abs(Beta[2])], o.Group + 1);
    [MaxOf(Over = nameof(Some))] public double Forms(Observation o) => QuadForm(Covariance, [X - o.Input, Beta[0], 1]) - Dot(o.Features, [X, Beta[2], X + 1]);
    [MaxOf(Over = nameof(Some))] public double Singular(Observation o) => QuadForm(new[,] { { 1, 1, 0 }, { 1, 1, 0 }, { 0, 0, o.Weight } }, Beta) + X;

    private double[] Offsets(Observation o) => [X - o.Input, Beta[0] - o.Output];
}
