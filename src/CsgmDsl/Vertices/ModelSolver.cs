using CsgmDsl.Proving;
using CsgmDsl.Scaling;
using CsgmDsl.Solving;

namespace CsgmDsl.Vertices;

/// <summary>Minimises a piecewise linear model and checks the proof. The vertex finish feeds it rows, and the proof stage cuts.</summary>
internal sealed class ModelSolver
{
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

    public WalkOutcome Minimise(Metric metric, WalkPlan plan) =>
        Table.TryLoad(Model, metric, _problem.Budget) ? Walk.Run(Model, plan, _problem.Budget) : WalkOutcome.Abandoned;

    /// <summary>Whether the slopes of an infeasible model prove a violation beyond what a constraint is allowed.</summary>
    public bool ProvesInfeasible(Metric scaling) =>
        Certificate.Check(scaling, withCost: false) && Certificate.Bound > ConstraintSet.LooseTolerance / 4 * Certificate.Magnitude;
}
