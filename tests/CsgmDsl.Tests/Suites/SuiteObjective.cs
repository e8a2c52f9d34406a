using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Suites;

/// <summary>Any linear or quadratic program.</summary>
[Objective]
internal sealed partial class SuiteObjective(QuadraticProgram program)
{
    [Variable] public double[] X { get; } = new double[program.Cost.Length];

    private SparseRow[] Rows => program.Rows;

    [SumOf]
    private double Cost =>
        QuadForm(program.Form.Rows, program.Form.Columns, program.Form.Values, X) + Dot(program.Cost, X) + program.Constant;

    [Constraint(Over = nameof(X))]
    private bool Bounds(int j) => program.Lower[j] <= X[j] && X[j] <= program.Upper[j];

    [Constraint(Over = nameof(Rows))]
    private bool Sides(SparseRow row)
    {
        double activity = Dot(row.Indices, row.Values, X);
        return row.Lower <= activity && activity <= row.Upper;
    }
}
