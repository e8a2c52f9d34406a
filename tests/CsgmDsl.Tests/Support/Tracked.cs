using System.Reflection;
using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Tests.Support;

/// <summary>What keeps track of a solve, with no stage to drive it. A test chooses the points.</summary>
internal sealed class Tracked
{
    private readonly Metric _identity = new();
    private readonly CuttingPlaneBound _bound;

    public Tracked(IOracle oracle, bool constrained = false)
    {
        var problem = new ProblemData();
        Budget = new Budget(Best);
        Evaluator = new Evaluator(problem, Best, Budget);
        Gap = new OptimalityGap(problem, Evaluator, Budget);
        _bound = new CuttingPlaneBound(problem, Evaluator, Budget, Gap, new CertifiedSimplex(problem, Evaluator, _identity));
        problem.Load(oracle, oracle.Dimension, constrained);
        _identity.Reset(oracle.Dimension);
        Evaluator.Reset(new double[oracle.Dimension]);
        Budget.Start(new SolveOptions(), int.MaxValue, 0, CancellationToken.None);
        _bound.Cuts.Start(oracle.Dimension, constrained);
        Evaluator.RecordCuts(_bound.Cuts);
    }

    public Incumbent Best { get; } = new();

    public Budget Budget { get; }

    public Evaluator Evaluator { get; }

    public OptimalityGap Gap { get; }

    /// <summary>Tracks a declared objective with its constraints, which its oracle alone leaves out.</summary>
    public static Tracked Constrained(object objective)
    {
        Type generated = objective.GetType().GetNestedTypes(BindingFlags.NonPublic).Single(type => type.IsSubclassOf(typeof(ObjectiveModel)));
        var model = (ObjectiveModel)Activator.CreateInstance(generated, nonPublic: true)!;
        model.TakeVariables(objective);
        model.TakeData(objective, withConstraints: true);
        return new Tracked(model.Oracle, constrained: true);
    }

    /// <summary>Tracks an oracle of one variable that gives these answers, and visits them in order.</summary>
    public static Tracked Scripted(params (double X, double Value, double Slope)[] answers) =>
        new Tracked(Script(answers)).Visit([.. answers.Select(answer => new[] { answer.X })]);

    public static HandWritten Script(params (double X, double Value, double Slope)[] answers) =>
        new(1, HandWritten.Of(x => answers.Single(answer => answer.X == x).Value, x => answers.Single(answer => answer.X == x).Slope));

    public Tracked Visit(params double[][] points)
    {
        foreach (double[] point in points)
            Evaluator.Visit(point);
        return this;
    }

    /// <summary>Raises the bound as far as the cuts allow.</summary>
    public Tracked Prove()
    {
        _bound.Attempt(_identity, double.PositiveInfinity);
        return this;
    }
}
