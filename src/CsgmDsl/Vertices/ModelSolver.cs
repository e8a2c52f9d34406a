using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;

namespace CsgmDsl.Vertices;

/// <summary>Minimises a piecewise linear model and checks the proof. The vertex finish feeds it rows, and the proof stage cuts.</summary>
internal sealed class ModelSolver
{
    /// <summary>The numbers in a table that is small.</summary>
    public const int SmallTable = 1 << 15;

    private readonly Problem _problem;

    public ModelSolver(Problem problem)
    {
        _problem = problem;
        Walk = new EdgeWalk(Table);
        Certificate = new Certificate(problem, Model, Table, Walk);
    }

    public KinkModel Model { get; } = new();

    public KinkTable Table { get; } = new();

    public EdgeWalk Walk { get; }

    public Certificate Certificate { get; }

    /// <summary>Takes the memory for the largest model of a small problem, so that other data of the same size needs no more.</summary>
    public void MakeRoom(long rows)
    {
        int width = _problem.Dimension + 2;
        int count = (int)Math.Min(rows + 8, SmallTable / width);
        Model.MakeRoom(count, width);
        Table.MakeRoom(count, width);
        Walk.MakeRoom(count);
    }

    public WalkOutcome Minimise(Metric metric, WalkPlan plan) =>
        Table.TryLoad(Model, metric, _problem.Budget) ? Walk.Run(Model, plan, _problem.Budget) : WalkOutcome.Abandoned;

    /// <summary>Whether the slopes of an infeasible model prove a violation beyond what a constraint is allowed.</summary>
    public bool ProvesInfeasible(Metric scaling) =>
        Certificate.Check(scaling, withCost: false) && Certificate.Bound > ConstraintSet.LooseTolerance / 4 * Certificate.Magnitude;
}
