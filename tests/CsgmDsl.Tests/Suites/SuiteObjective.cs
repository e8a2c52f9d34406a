using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Suites;

/// <summary>Any linear or quadratic program.</summary>
[Objective]
internal sealed partial class SuiteObjective(QuadraticProgram program)
{
    [Variable] public double[] X { get; } = new double[program.Cost.Length];

    private SparseRow[] Rows => program.Rows;
    private int Count => X.Length;

    [SumOf]
    private double Cost => Dot(program.Cost, X) + program.Constant;

    [Constraint(Over = nameof(Count))]
    private bool Bounds(int j) => (double.IsInfinity(program.Lower[j]) || program.Lower[j] <= X[j]) && (double.IsInfinity(program.Upper[j]) || X[j] <= program.Upper[j]);

    [Constraint(Over = nameof(Rows))]
    private bool Sides(SparseRow row)
    {
        double activity = Dot(row.Indices, row.Values, X);
        return (double.IsInfinity(row.Lower) || row.Lower <= activity) && (double.IsInfinity(row.Upper) || activity <= row.Upper);
    }
}
