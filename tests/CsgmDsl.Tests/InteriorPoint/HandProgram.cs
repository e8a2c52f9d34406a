using CsgmDsl.Algorithms.InteriorPoint;
using CsgmDsl.Model.Conic;
using CsgmDsl.Model.Kernels;
using Fit = CsgmDsl.Algorithms.InteriorPoint.Fit;

namespace CsgmDsl.Tests.InteriorPoint;

/// <summary>A conic program that is written row by row, with no generator, and a host that judges it by plain functions.</summary>
internal sealed class HandProgram : IConicHost
{
    public HandProgram(params double[] costs)
    {
        Writer = new ProgramWriter(Program);
        Program.Reset(costs.Length);
        Writer.BeginPiece(0);
        for (int j = 0; j < costs.Length; j++)
            Program.AddCost(j, costs[j]);
        Value = x => Dot(costs, x);
    }

    public ConicProgram Program { get; } = new();

    public ProgramWriter Writer { get; }

    public Func<double[], double> Value { get; set; }

    public Func<double[], double> Violation { get; set; } = _ => 0;

    public int Iterations { get; private set; }

    public int IterationLimit { get; set; } = int.MaxValue;

    public double KnownBound => double.NegativeInfinity;

    public bool WatchesIterates => false;

    /// <summary>The form constant + Σ coefficients[j]·xⱼ.</summary>
    public static Form Affine(double constant, params double[] coefficients) =>
        new(Enumerable.Range(-1, coefficients.Length + 1).ToArray(), coefficients.Prepend(constant).ToArray());

    /// <summary>Writes a row of the objective. The rows that go straight to <see cref="Writer"/> are constraints.</summary>
    public void AddTerm(Form residual, double lower, double upper, double softness = 0, SmoothKind smooth = SmoothKind.None)
    {
        Writer.BeginPiece(RowOrigin.Objective);
        Writer.AddRow(residual, lower, upper, softness, smooth: smooth);
        Writer.BeginPiece(0);
    }

    public bool IsRequested() => Iterations >= IterationLimit;

    public double Tolerance(double value) => 1e-9 * Math.Abs(value);

    public Assessment Assess(ReadOnlySpan<double> x) => new(Value(x.ToArray()), Violation(x.ToArray()) <= 1e-12 ? Fit.Feasible : Fit.Infeasible);

    public void CountIteration(double estimatedGap) => Iterations++;

    public void Observe(ReadOnlySpan<double> x, double bound)
    {
    }
}
