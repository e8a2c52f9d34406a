using CsgmDsl.Methods;
using CsgmDsl.Methods.Simplex;
using CsgmDsl.Numerics;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// The simplex method, with its multipliers put on the program's rows and refined until they prove something. One stage gives it folded
/// rows, and another cuts.
/// </summary>
internal sealed class CertifiedSimplex
{
    /// <summary>
    /// What is tried, in turn, on multipliers that fail: true for a step of iterative refinement, and false to drop the negligible ones.
    /// </summary>
    private static readonly bool[] Repairs = [true, false, true, true, false];

    private readonly Judge _judge;
    private double[] _vertex = [];
    private double[] _multipliers = [];
    private double[] _residual = [];

    public CertifiedSimplex(Judge judge)
    {
        _judge = judge;
        Model = new SimplexModel(Program);
        Solver = new SimplexSolver(Model);
    }

    /// <summary>Writes <see cref="Program"/>.</summary>
    public Canonicaliser Lowering { get; } = new();

    public ConicProgram Program => Lowering.Program;

    /// <summary>Has the slopes that the multipliers left when they were last repaired.</summary>
    public DualBound Check { get; } = new();

    public SimplexModel Model { get; }

    public SimplexSolver Solver { get; }

    public SimplexResult Result => Solver.Result;

    /// <summary>The point at which the multipliers are checked, in all the program's variables.</summary>
    public Span<double> Vertex => _vertex.AsSpan(0, Model.Width);

    /// <summary>The multiplier of each of the program's rows.</summary>
    public Span<double> Multipliers => _multipliers.AsSpan(0, Program.Rows.Length);

    /// <summary>Takes the memory for the largest program of a small problem, so that other data of the same size needs no more.</summary>
    public void MakeRoom(long rows, int dimension)
    {
        int count = Solver.MakeRoom(rows, dimension);
        Program.Reset(0);
        Program.Reserve(count, count * (dimension + 2));
        Arrays.Reserve(ref _multipliers, count);
    }

    /// <summary>Solves the model as it was loaded, and sets <see cref="Vertex"/> and <see cref="Multipliers"/>.</summary>
    public SimplexResult Solve(Metric metric, SimplexSettings settings, ILimits limits)
    {
        if (Solver.Solve(metric, settings, limits).Outcome == SimplexOutcome.Abandoned)
            return Result;
        Span<double> vertex = Arrays.Reserve(ref _vertex, Model.Width);
        for (int j = 0; j < vertex.Length; j++)
            vertex[j] = Math.Clamp(Model.Centre[j] + Result.Step[j], Program.Variables[j].Lower, Program.Variables[j].Upper);
        ReadMultipliers();
        return Result;
    }

    /// <summary>Offers the judge the multipliers of an optimal outcome, and again once they are repaired if they fail.</summary>
    public BoundCheck OfferMultipliers()
    {
        BoundCheck check = _judge.OfferMultipliers(Program, Vertex, Multipliers);
        return IsBalanced(check) || !CheckMultipliers().Exists ? check : _judge.OfferMultipliers(Program, Vertex, Multipliers);
    }

    /// <summary>Repairs the multipliers of an optimal outcome, and returns what the judge would find that they prove.</summary>
    public BoundCheck CheckMultipliers()
    {
        BoundCheck check = Check.OfObjective(Program, Vertex, Multipliers);
        for (int k = 0; k < Repairs.Length && (k == 0 ? !IsBalanced(check) : !check.Exists); k++)
        {
            Repair(refines: Repairs[k]);
            check = Check.OfObjective(Program, Vertex, Multipliers);
        }

        return check;
    }

    /// <summary>
    /// Repairs the multipliers of an infeasible outcome until their slopes cancel. Returns whether they then show a violation.
    /// </summary>
    public bool CheckFarkas()
    {
        double violation = Check.OfViolation(Program, Vertex, Multipliers);
        for (int k = 0; k < Repairs.Length && double.IsInfinity(violation); k++)
        {
            Repair(refines: Repairs[k]);
            violation = Check.OfViolation(Program, Vertex, Multipliers);
        }

        return violation > 0;
    }

    private bool IsBalanced(BoundCheck check) => check.Exists && 2 * check.Drop <= _judge.Tolerance.At(check.Bound);

    private void Repair(bool refines)
    {
        if (refines)
            Solver.Refine(DualResidual());
        else
            Solver.DropNegligibleMultipliers();
        ReadMultipliers();
    }

    /// <summary>The slopes that the last check found, with the multipliers of the bounds' rows.</summary>
    private ReadOnlySpan<double> DualResidual()
    {
        Span<double> residual = Arrays.Reserve(ref _residual, Model.Width);
        for (int j = 0; j < residual.Length; j++)
            residual[j] = Check.Slopes.Slope(j);
        for (int k = 0; k < Model.Rows.Length; k++)
        {
            if (Model.Rows[k] is { IsBound: true } bound)
                residual[~bound.Source] += bound.Sign * Result.Multipliers[k];
        }

        return residual;
    }

    private void ReadMultipliers()
    {
        Span<double> y = Arrays.Cleared(ref _multipliers, Program.Rows.Length);
        ReadOnlySpan<SimplexRow> rows = Model.Rows;
        ReadOnlySpan<double> found = Result.Multipliers;
        for (int k = 0; k < rows.Length && !rows[k].IsBound; k++)
            y[rows[k].Source] += rows[k].Sign * found[k];
    }
}
