using System.Reflection;
using CsgmDsl.CompilerServices;
using CsgmDsl.Numerics;
using CsgmDsl.Problems;
using CsgmDsl.Programs;
using CsgmDsl.Programs.Lowering;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Tests.Support;

/// <summary>What keeps track of a solve, with no stage to drive it. A test chooses the points.</summary>
internal sealed class Tracked
{
    private readonly Metric _identity = new();
    private readonly CuttingPlaneBound _bound;
    private readonly ProblemData _problem;

    public Tracked(IOracle oracle, bool constrained = false)
    {
        var problem = new ProblemData();
        Budget = new Budget(Judge);
        Evaluator = new Evaluator(problem, Judge, Budget);
        var proof = new SubgradientProof(problem, Evaluator, Judge, Budget);
        _bound = new CuttingPlaneBound(problem, Evaluator, Judge, Budget, proof, new CertifiedSimplex(Judge), new Route(problem));
        problem.Load(oracle, oracle.Dimension, constrained);
        _problem = problem;
        _identity.Reset(oracle.Dimension);
        Evaluator.Reset(new double[oracle.Dimension]);
        Budget.Start(new SolveOptions(), int.MaxValue, 0, CancellationToken.None);
        Judge.Start(Evaluator.Functions, default, Evaluator.Centre.Point, Budget.Tolerance);
        _bound.Cuts.Start(oracle.Dimension);
        Evaluator.Cuts = _bound.Cuts;
    }

    public Judge Judge { get; } = new();

    public BestSample Best => Evaluator.Best;

    public Budget Budget { get; }

    public Evaluator Evaluator { get; }

    /// <summary>What the judge would report now.</summary>
    public SolveResult Result => Judge.Report(1, SolveStatus.Stalled);

    /// <summary>All the rows of a declared objective.</summary>
    public ConicProgram Program => field ??= Lower();

    /// <summary>Tracks a declared objective with its constraints, which its oracle alone leaves out.</summary>
    public static Tracked Constrained(object objective)
    {
        Type generated = objective.GetType().GetNestedTypes(BindingFlags.NonPublic)
            .Single(type => type.IsSubclassOf(typeof(ObjectiveModel)));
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
        _bound.Attempt(_identity, double.PositiveInfinity, double.PositiveInfinity);
        return this;
    }

    public Reading Read(params double[] x) => Evaluator.Functions.Read(x);

    /// <summary>Gives the judge a level cut, which proves that value.</summary>
    public Tracked Bound(double level)
    {
        double[] zeros = new double[_problem.Dimension];
        Judge.OfferCut(new CsgmDsl.Proof.Tangent(zeros, level, zeros, 0), _problem.Box);
        return this;
    }

    private ConicProgram Lower()
    {
        var lowering = new Canonicaliser();
        lowering.Begin(_problem);
        lowering.TryAdd(_problem.Declared!, [], long.MaxValue, interrupt: null);
        return lowering.Program;
    }
}
