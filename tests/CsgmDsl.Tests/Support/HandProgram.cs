using CsgmDsl.Kernels;
using CsgmDsl.Methods.InteriorPoint;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;

namespace CsgmDsl.Tests.Support;

/// <summary>A conic program that is written row by row, with no generator, and the plain functions that the judge holds it to.</summary>
internal sealed class HandProgram : IConicHost, IJudgedProblem
{
    public HandProgram(params double[] costs)
    {
        Writer = new ProgramWriter(Program);
        Program.Reset(costs.Length);
        Writer.BeginPiece(0);
        for (int j = 0; j < costs.Length; j++)
            Program.AddCost(j, costs[j]);
        Value = x => Dot(costs, x);
        Judge.Start(this, default, new double[costs.Length], new GapTolerance(1e-9, 0));
    }

    public ConicProgram Program { get; } = new();

    public ProgramWriter Writer { get; }

    public Func<double[], double> Value { get; set; }

    public Func<double[], double> Violation { get; set; } = _ => 0;

    public int Iterations { get; private set; }

    public int IterationLimit { get; set; } = int.MaxValue;

    public Judge Judge { get; } = new();

    public bool HasCurvedConditions => !Program.Cones.IsEmpty;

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

    /// <summary>Adds |a·x + offset|.</summary>
    public HandProgram Abs(double[] a, double offset)
    {
        AddTerm(Affine(offset, a), -1, 1);
        return this;
    }

    /// <summary>Adds a·x ≤ limit.</summary>
    public HandProgram AtMost(double[] a, double limit)
    {
        Writer.AtMostZero(Affine(-limit, a));
        return this;
    }

    public bool IsRequested() => Iterations >= IterationLimit;

    public Reading Read(ReadOnlySpan<double> x)
    {
        var reading = new Reading();
        reading.Set(x, Value(x.ToArray()), [], Math.Max(Violation(x.ToArray()), 0));
        return reading;
    }

    public bool IsFixed(int variable) => Program.Variables[variable].IsFixed;

    public Grade GradeOf(ReadOnlySpan<double> x) => Violation(x.ToArray()) <= 1e-12 ? Grade.Close : Grade.Infeasible;

    public RoundingOfValue RoundingOf(Reading point, double negligible) => new(0, Math.Abs(point.Value));

    public PricedConditions Price(ReadOnlySpan<double> x, ReadOnlySpan<double> prices) => default;

    public void CountIteration(double estimatedGap) => Iterations++;
}
