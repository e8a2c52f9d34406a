using CsgmDsl.CompilerServices;
using CsgmDsl.Model.Problems;
using CsgmDsl.Sharding.Messages;
using CsgmDsl.Solving;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Sharding.Coordinator;

/// <summary>One solve over shards: reads the objective, runs the stages, and writes the best point back.</summary>
internal sealed class ShardedSolve
{
    private const int EvaluationLimit = 100_000;

    private readonly ProblemData _common = new();
    private readonly Incumbent _best = new();
    private readonly DualRecord _duals = new();
    private readonly Budget _budget;

    private ShardedSolve() => _budget = new Budget(_best);

    public static SolveResult Run(IObjective owner, IShardSession session, SolveOptions options, long started, CancellationToken cancellation)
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
        double[] start = Read(model, owner, options);
        var kept = new KeptRows(owner, _common.Declared!, session.Count);
        var rounds = new Rounds(session, Outline.Of(owner, model), _common, kept, _best, _budget, options.TimeLimit, cancellation);
        bool isDataSound = true;
        try
        {
            var csgi = new CsgiRounds(rounds, _common.Box, _budget);
            Finding finding = rounds.Begin(start) is { } first ? RunStages(rounds, csgi, first, options) : Finding.None;
            return Result(finding, csgi.Restarts);
        }
        catch (ObjectiveDataException)
        {
            isDataSound = false;
            throw;
        }
        finally
        {
            if (isDataSound && !double.IsNaN(_best.Value))
                model.GiveVariables(owner, _best.Point);
        }
    }

    /// <summary>Reads what is counted once, and returns the start, moved within the bounds.</summary>
    private double[] Read(ObjectiveModel model, object owner, SolveOptions options)
    {
        model.TakeVariables(owner);
        double[] start = new double[model.Oracle.Dimension];
        model.Oracle.Variables.CopyTo(start);
        ObjectiveSolve.RequireFinite(model.Oracle.Point, start);
        Terms.ReadData(model, owner);
        _common.Load(model.Oracle, start.Length, constrained: true);
        _common.Box.Clamp(start);
        _budget.Sign = _common.Sign;
        _best.Start(start, model.Oracle.Terms.Length, double.NegativeInfinity);
        _duals.Reset(options.ReportDuals ? model.Oracle : null);
        return start;
    }

    private Finding RunStages(Rounds rounds, CsgiRounds csgi, Evaluation first, SolveOptions options)
    {
        Census census = rounds.Census;
        bool isConstrained = _common.Constraints.Exists || census.Any(part => part.Term.Kind == TermKind.Constraint);
        if (options.Method is not null && (isConstrained || _common.Box.Exists))
            throw new ArgumentException("The paper's methods take no constraints or bounds. Leave Method unset to solve this objective.", nameof(options));
        if (isConstrained && !_common.AllowsDense)
            throw new NotSupportedException(FormattableString.Invariant($"Over shards, an objective with constraints can have at most {ProblemData.DenseLimit:N0} unknowns."));
        if (options.Method is not null)
            return csgi.RunPublished(first, options.Method);

        // A start that overflows says nothing of where to go, and the origin seldom overflows.
        Evaluation centre = first;
        if (!first.IsUsable && first.Point.AsSpan().ContainsAnyExcept(0))
            centre = rounds.Visit(rounds.Clamped(new double[first.Point.Length])) ?? first;
        if (!_common.AllowsDense)
            return csgi.RunToEnd(centre, census.DiagonalMetric(_common.Box));

        var curvature = new Curvature(census, _common.Dimension);
        double[]? leastSquares = rounds.Clamped(curvature.LeastSquares(first.Point));
        bool approachesByCsgi = centre.IsUsable && !isConstrained && !_common.Box.Exists && double.IsFinite(_best.LowerBound)
            && census.All(Terms.IsKinkedSum) && census.KeptShare < 1;
        if (approachesByCsgi)
            (centre, leastSquares) = (csgi.Approach(centre, leastSquares, curvature, census), null);
        var reduced = new ReducedProblem(_common, rounds.Kept, _budget) { MaxThreads = options.MaxThreads ?? Environment.ProcessorCount };
        return new BundleMethod(rounds, new Bundle(centre, census), curvature, reduced, _best, _budget, _duals).Run(leastSquares);
    }

    private SolveResult Result(Finding finding, RestartCounts restarts) => Verdict.Report(finding, _budget, _best, _best.IsFeasible, _common, restarts, _duals);
}
