using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Planted;

/// <summary>A sum of pieces under constraints. The curved ones have members of their own, so that without them it is a linear program.</summary>
[Objective]
internal sealed partial class PlantedSum(PlantedData data)
{
    [Variable] public double[] Free { get; } = data.Free;
    [Variable(Min = 0)] public double[] Positive { get; } = data.Positive;

    private List<Piece> KinkedTerms => data.Terms.FindAll(p => p.IsPiecewiseLinear);
    private List<Piece> CurvedTerms => data.Terms.FindAll(p => !p.IsPiecewiseLinear);
    private List<Piece> KinkedInequalities => data.Inequalities.FindAll(p => p.IsPiecewiseLinear);
    private List<Piece> CurvedInequalities => data.Inequalities.FindAll(p => !p.IsPiecewiseLinear);
    private List<Piece> Equalities => data.Equalities;

    public double At(AffineRow r) => Dot(r.FreeIndices, r.FreeValues, Free) + Dot(r.PositiveIndices, r.PositiveValues, Positive) + r.Offset;

    /// <summary>A piece in plain C#, in a spelling that neither overflows nor multiplies 0 by a value outside a domain.</summary>
    public double ValueOf(Piece p) => p switch
    {
        { Weight: 0 } => 0,
        { IsPiecewiseLinear: true } => KinkedTerm(p),
        { Function: Function.LogOfExps } => CurvedTerm(p with { Function = Function.LogSumExp }),
        { Function: Function.LogOfOnePlusExp } => CurvedTerm(p with { Function = Function.Softplus }),
        _ => CurvedTerm(p),
    };

    [SumOf(Over = nameof(KinkedTerms))] private double KinkedTerm(Piece p) => p.Weight * Kinked(p);
    [SumOf(Over = nameof(CurvedTerms))] private double CurvedTerm(Piece p) => p.Weight * Curved(p);
    [Constraint(Over = nameof(KinkedInequalities))] private bool KinkedInequality(Piece p) => p.Weight * Kinked(p) <= At(p.Limit);
    [Constraint(Over = nameof(CurvedInequalities))] private bool CurvedInequality(Piece p) => At(p.Limit) >= p.Weight * Curved(p);
    [Constraint(Over = nameof(Equalities))] private bool Equality(Piece p) => p.Weight * A(p) == 0;

    [Constraint(Over = nameof(Free))]
    private bool Bounds(int j) => data.Lower[j] <= Free[j] && Free[j] <= data.Upper[j];

    private double A(Piece p) => At(p.Arguments[0]);
    private double B(Piece p) => At(p.Arguments[1]);
    private double C(Piece p) => At(p.Arguments[2]);

    private double Kinked(Piece p) => p.Function switch
    {
        Function.Affine => A(p),
        Function.Abs => Math.Abs(A(p)),
        Function.Pos => Pos(A(p)),
        Function.Pinball => Pinball(A(p), p.Parameter),
        Function.Max => Max(p.Arguments.Length, k => At(p.Arguments[k])),
        Function.NegatedMin => -Min(p.Arguments.Length, k => At(p.Arguments[k])),
        Function.Norm1 => Norm1([A(p), B(p), C(p)]),
        Function.Norm1OfCount => Norm1(p.Arguments.Length, k => At(p.Arguments[k])),
        Function.NormInf => NormInf([A(p), B(p), C(p)]),
        Function.SumLargest => SumLargest([A(p), B(p), C(p), At(p.Arguments[3])], (int)p.Parameter),
        Function.MaxOfAbsAndPos => Math.Max(Math.Abs(A(p)), Pos(B(p)) + C(p)),
        _ => Pos(Math.Abs(A(p)) - p.Parameter),
    };

    private double Curved(Piece p) => p.Function switch
    {
        Function.Square => Square(A(p)),
        Function.Huber => Huber(A(p), p.Parameter),
        Function.SumSquares => SumSquares([A(p), B(p), C(p)]),
        Function.QuadFormOfList => QuadForm(p.Matrix, [A(p), B(p), C(p)]),
        Function.QuadFormOfVariable => QuadForm(p.Matrix, Free),
        Function.SparseQuadForm => QuadForm(p.Entries().Rows, p.Entries().Columns, p.Entries().Values, Free),
        Function.SquareOfPos => Square(Pos(A(p))),
        Function.SquareOfNorm1 => Square(Norm1([A(p), B(p), C(p)])),
        Function.HuberOfMax => Huber(Max([A(p), B(p), 0]), p.Parameter),
        Function.MaxOfSquares => Max(p.Arguments.Length / 2, k => Square(At(p.Arguments[2 * k])) + At(p.Arguments[2 * k + 1])),
        Function.SumLargestOfSquares => SumLargest([Square(A(p)), Square(B(p)), Square(C(p))], 2),
        Function.Norm2 => Norm2([A(p), B(p), C(p)]),
        Function.Norm2OfCount => Norm2(p.Arguments.Length, k => At(p.Arguments[k])),
        Function.RootOfSquares => Math.Sqrt(Square(A(p)) + B(p) * B(p) + Math.Pow(C(p), 2)),
        Function.RootOfQuadForm => Math.Sqrt(QuadForm(p.Matrix, [A(p), B(p), C(p)])),
        Function.Hypot => double.Hypot(A(p), B(p)),
        Function.QuadOverLin => QuadOverLin(A(p), B(p)),
        Function.Norm2OfKinks => Norm2([Math.Abs(A(p)), Pos(B(p)), C(p)]),
        Function.HuberOfNorm2 => Huber(Norm2([A(p), B(p), C(p)]), p.Parameter),
        Function.DistanceToBall => Pos(Norm2([A(p), B(p), C(p)]) - p.Parameter),
        Function.Exp => Math.Exp(A(p)),
        Function.Softplus => Softplus(A(p)),
        Function.LogSumExp => LogSumExp([A(p), B(p), C(p)]),
        Function.SoftplusOfMax => Softplus(Math.Max(A(p), B(p))),
        Function.ExpOfSquare => Math.Exp(Square(A(p)) + B(p)),
        Function.LogSumExpOfKinks => LogSumExp([Math.Abs(A(p)) + B(p), C(p)]),
        Function.MaxOfExpAndSquare => Math.Max(Math.Exp(A(p)), Square(B(p)) + C(p)),
        Function.LogOfOnePlusExp => Math.Log(1 + Math.Exp(A(p))),
        Function.LogOfExps => Math.Log(Math.Exp(A(p)) + Math.Exp(B(p)) + Math.Exp(C(p))),
        Function.LogSumExpOfCount => LogSumExp(p.Arguments.Length, k => At(p.Arguments[k])),
        Function.NegatedLog => -Math.Log(A(p)),
        Function.NegatedLogOfMin => -Math.Log(Math.Min(A(p), B(p))),
        Function.NegatedEntropy => -Entropy(A(p)),
        Function.RelativeEntropy => RelativeEntropy(A(p), B(p)),
        Function.FourthPower => Math.Pow(A(p), 4),
        Function.PowerOfAbs => Math.Pow(Math.Abs(A(p)), p.Parameter),
        Function.PowerOfPos => Math.Pow(Pos(A(p)), p.Parameter),
        Function.Power or Function.NegativePower => Math.Pow(A(p), p.Parameter),
        Function.NegatedRoot => -Math.Pow(A(p), p.Parameter),
        Function.NegatedSqrt => -Math.Sqrt(A(p)),
        Function.Reciprocal => p.Parameter / A(p),
        Function.NegatedGeoMean => -GeoMean(p.Arguments.Length, k => At(p.Arguments[k])),
        _ => Norm(p.Arguments.Length, k => At(p.Arguments[k]), p.Parameter),
    };
}
