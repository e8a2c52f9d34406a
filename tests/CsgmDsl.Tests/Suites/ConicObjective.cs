using static CsgmDsl.Atoms;

namespace CsgmDsl.Tests.Suites;

/// <summary>Any conic program.</summary>
[Objective]
internal sealed partial class ConicObjective(ConicProgram program)
{
    [Variable] public double[] X { get; } = new double[program.Cost.Length];

    /// <summary>For each power cone, a number u between |s₂| and s₀^α·s₁^(1 − α).</summary>
    [Variable] public double[] Mean { get; } = new double[program.ConesOf("pow").Length];

    private ConeRow[] Zeros { get; } = program.RowsOf("zero");
    private ConeRow[] NonNegatives { get; } = program.RowsOf("nonneg");
    private SuiteCone[] SecondOrders { get; } = program.ConesOf("soc");
    private SuiteCone[] Rotateds { get; } = program.ConesOf("rsoc");
    private SuiteCone[] Entropies { get; } = [.. program.Exponentials()[ExponentialSpelling.RelativeEntropy]];
    private SuiteCone[] Exponentials { get; } = [.. program.Exponentials()[ExponentialSpelling.Exp]];
    private SuiteCone[] Powers { get; } = program.ConesOf("pow");

    [SumOf] private double Cost => Dot(program.Cost, X) + program.Constant;

    [Constraint(Over = nameof(Zeros))] private bool Zero(ConeRow row) => At(row) == 0;

    [Constraint(Over = nameof(NonNegatives))] private bool NonNegative(ConeRow row) => At(row) >= 0;

    [Constraint(Over = nameof(SecondOrders))]
    private bool SecondOrder(SuiteCone cone) => Norm2(cone.Rows.Length - 1, k => At(cone.Rows[k + 1])) <= At(cone.Rows[0]);

    [Constraint(Over = nameof(Rotateds))]
    private bool Rotated(SuiteCone cone) =>
        Sum(cone.Rows.Length - 2, k => QuadOverLin(At(cone.Rows[k + 2]), At(cone.Rows[1]))) <= 2 * At(cone.Rows[0]);

    [Constraint(Over = nameof(Entropies))]
    private bool Entropic(SuiteCone cone) => RelativeEntropy(At(cone.Rows[1]), At(cone.Rows[0])) <= -At(cone.Rows[2]);

    [Constraint(Over = nameof(Exponentials))]
    private bool Exponential(SuiteCone cone) => Math.Exp(At(cone.Rows[2])) <= At(cone.Rows[0]);

    // u ≤ s₀^α·s₁^(1 − α) is α·u·ln(u/s₀) + (1 − α)·u·ln(u/s₁) ≤ 0.
    [Constraint(Over = nameof(Powers))]
    private bool Power(int i)
    {
        SuiteCone cone = Powers[i];
        double first = RelativeEntropy(Mean[i], At(cone.Rows[0]));
        double second = RelativeEntropy(Mean[i], At(cone.Rows[1]));
        return Math.Abs(At(cone.Rows[2])) <= Mean[i] && cone.Alpha * first + (1 - cone.Alpha) * second <= 0;
    }

    private double At(ConeRow row) => Dot(row.Indices, row.Values, X) + row.Constant;
}
