namespace CsgmDsl.Tests.Planted;

/// <summary>The negation of <see cref="PlantedSum"/>, maximised, and spelt with queries and loops. Its first term is a <see cref="Function.Max"/>.</summary>
[Objective(Maximize = true)]
internal sealed partial class PlantedProfit(PlantedData data)
{
    /// <summary>The functions that it spells.</summary>
    public static Function[] Functions { get; } =
    [
        Function.Abs, Function.Max, Function.NegatedMin, Function.Norm1OfCount, Function.Square, Function.Norm2OfCount, Function.LogSumExpOfCount,
        Function.NegatedLog, Function.NegatedEntropy, Function.NegatedSqrt, Function.NegatedRoot, Function.Reciprocal, Function.NegatedGeoMean,
    ];

    [Variable] public double[] Free { get; } = data.Free;
    [Variable(Min = 0)] public double[] Positive { get; } = data.Positive;

    private AffineRow[] Scenarios => data.Terms[0].Arguments;
    private List<Piece> Others { get; } = data.Terms[1..];

    [MinOf(Over = nameof(Scenarios))] private double Worst(AffineRow r) => -data.Terms[0].Weight * At(r);
    [SumOf] private double Kinked => Others.Where(p => p.IsPiecewiseLinear).Sum(p => p.Weight * KinkedGain(p));

    [SumOf]
    private double Curved()
    {
        double total = 0;
        foreach (Piece p in Others)
        {
            if (!p.IsPiecewiseLinear)
                total += p.Weight * CurvedGain(p);
        }

        return total;
    }

    [Constraint] private bool KinkedLimits => data.Inequalities.Where(p => p.IsPiecewiseLinear).All(p => At(p.Limit) + p.Weight * KinkedGain(p) >= 0);
    [Constraint] private bool CurvedLimits => data.Inequalities.Where(p => !p.IsPiecewiseLinear).All(p => -At(p.Limit) <= p.Weight * CurvedGain(p));
    [Constraint] private bool Equalities => data.Equalities.All(p => p.Weight * At(p.Arguments[0]) == 0);
    [Constraint(Over = nameof(Free))] private bool Bounds(int j) => Free[j] >= data.Lower[j] && Free[j] <= data.Upper[j];

    private double At(AffineRow r) => r.FreeIndices.Zip(r.FreeValues, (j, a) => a * Free[j]).Sum() + r.PositiveIndices.Select((j, k) => r.PositiveValues[k] * Positive[j]).Sum() + r.Offset;

    private double KinkedGain(Piece p) => p.Function switch
    {
        Function.Affine => -At(p.Arguments[0]),
        Function.Abs => Math.Min(At(p.Arguments[0]), -At(p.Arguments[0])),
        Function.Max => -p.Arguments.Max(r => At(r)),
        Function.NegatedMin => p.Arguments.Select(r => At(r)).Min(),
        _ => -p.Arguments.Length * p.Arguments.Average(r => Math.Abs(At(r))),
    };

    private double CurvedGain(Piece p)
    {
        double a = At(p.Arguments[0]);
        return p.Function switch
        {
            Function.Square => -a * a,
            Function.Norm2OfCount => -Math.Sqrt(p.Arguments.Sum(r => Atoms.Square(At(r)))),
            Function.LogSumExpOfCount => -Math.Log(p.Arguments.Sum(r => Math.Exp(At(r)))),
            Function.NegatedLog => Math.Log(a),
            Function.NegatedEntropy => Atoms.Entropy(a),
            Function.NegatedSqrt => Math.Sqrt(a),
            Function.NegatedRoot => Math.Pow(a, p.Parameter),
            Function.Reciprocal => -(p.Parameter / a),
            _ => Atoms.GeoMean(p.Arguments.Select(r => At(r)).ToArray()),
        };
    }
}
