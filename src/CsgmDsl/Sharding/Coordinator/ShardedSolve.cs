using CsgmDsl.CompilerServices;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>One solve over shards: reads the objective, runs the stages, and writes the best point back.</summary>
internal sealed class ShardedSolve
{
    private const int EvaluationLimit = 100_000;

    private readonly ProblemData _common = new();
    private readonly Judge _judge = new();
    private readonly Budget _budget;

    private ShardedSolve() => _budget = new Budget(_judge);

    public static SolveResult Run(
        IObjective owner, IShardSession session, SolveOptions options, long started, CancellationToken cancellation)
    {
        BusyOwners.Enter(owner);
        try
        {
            var solve = new ShardedSolve();
            solve._budget.Start(options, EvaluationLimit, started, cancellation);
            return SolveMetrics.Record(solve.Run(owner, session, options, cancellation), started);
        }
        finally
        {
            BusyOwners.Leave(owner);
        }
    }

    private SolveResult Run(IObjective owner, IShardSession session, SolveOptions options, CancellationToken cancellation)
    {
        ObjectiveModel model = owner.CreateModel();
        double[] start = Read(model, owner);
        var kept = new KeptRows(owner, _common.Declared!, session.Count);
        var rounds = new Rounds(session, Outline.Of(owner, model), _common, kept, _judge, _budget, options.TimeLimit, cancellation);
        bool isDataSound = true;
        try
        {
            var csgi = new CsgiRounds(rounds, _common.Box, _budget);
            Conflict? conflict = rounds.Begin(start) is { } first ? RunStages(rounds, csgi, first, options) : null;
            if (_budget.AcceptsProof)
                _judge.TryClose(Standard.Tolerance);
            return Outcome.Of(_judge, _budget, _common, csgi.Restarts, conflict, options.ReportDuals);
        }
        catch (ObjectiveDataException)
        {
            isDataSound = false;
            throw;
        }
        finally
        {
            if (isDataSound && !double.IsNaN(_judge.Best.Value))
                model.GiveVariables(owner, _judge.Best.Point);
        }
    }

    /// <summary>Reads what is counted once, and returns the start, moved within the bounds.</summary>
    private double[] Read(ObjectiveModel model, object owner)
    {
        model.TakeVariables(owner);
        double[] start = new double[model.Oracle.Dimension];
        model.Oracle.Variables.CopyTo(start);
        ObjectiveSolve.RequireFinite(model.Oracle.Point, start);
        Terms.ReadData(model, owner);
        _common.Load(model.Oracle, start.Length, constrained: true);
        _common.Box.Clamp(start);
        _budget.Sign = _common.Sign;
        return start;
    }

    /// <summary>Returns what clashes, if the judge accepted a Farkas certificate.</summary>
    private Conflict? RunStages(Rounds rounds, CsgiRounds csgi, Evaluation first, SolveOptions options)
    {
        Census census = rounds.Census;
        bool isConstrained = _common.Constraints.Exists || census.Any(part => part.Term.Kind == TermKind.Constraint);
        if (options.Method is not null && (isConstrained || _common.Box.Exists))
        {
            throw new ArgumentException(
                "The paper's methods take no constraints or bounds. Leave Method unset to solve this objective.", nameof(options));
        }

        if (isConstrained && !_common.AllowsDense)
        {
            throw new NotSupportedException(FormattableString.Invariant(
                $"Over shards, an objective with constraints can have at most {ProblemData.DenseLimit:N0} unknowns."));
        }

        if (options.Method is not null)
        {
            csgi.RunPublished(first, options.Method);
            return null;
        }

        // A start that overflows says nothing of where to go, and the origin seldom overflows.
        Evaluation centre = first;
        if (!first.IsUsable && first.Point.AsSpan().ContainsAnyExcept(0))
            centre = rounds.Visit(rounds.Clamped(new double[first.Point.Length])) ?? first;
        if (!_common.AllowsDense)
        {
            csgi.RunToEnd(centre, census.DiagonalMetric(_common.Box));
            return null;
        }

        var curvature = new Curvature(census, _common.Dimension);
        double[]? leastSquares = rounds.Clamped(curvature.LeastSquares(first.Point));
        bool approachesByCsgi = centre.IsUsable && !isConstrained && !_common.Box.Exists && double.IsFinite(_judge.LowerBound)
            && census.All(Terms.IsKinkedSum) && census.KeptShare < 1;
        if (approachesByCsgi)
            (centre, leastSquares) = (csgi.Approach(centre, leastSquares, curvature, census), null);
        var reduced = new ReducedProblem(_common, rounds.Kept, rounds.Functions, _budget)
        {
            MaxThreads = options.MaxThreads ?? Environment.ProcessorCount,
        };
        var bundle = new BundleMethod(rounds, new Bundle(centre, census), curvature, reduced, _judge, _budget);
        bundle.Run(leastSquares);
        return bundle.Conflict;
    }
}
