using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving;

/// <summary>One solve from start to result, and all the memory that it works in. An instance is reused, by one solve at a time.</summary>
internal sealed class SolveRun
{
    private const int DenseEvaluationLimit = 1_000_000;
    private const int EvaluationLimit = 100_000;

    private readonly ProblemData _problem = new();
    private readonly Judge _judge = new();
    private readonly Budget _budget;
    private readonly Evaluator _evaluator;
    private readonly Plan _plan;

    public SolveRun()
    {
        _budget = new Budget(_judge);
        _evaluator = new Evaluator(_problem, _judge, _budget);
        _plan = new Plan(_problem, _evaluator, _judge, _budget);
    }

    /// <summary>The best point so far, also after an exception.</summary>
    public ReadOnlySpan<double> BestPoint => _judge.Best.Point;

    /// <summary>Whether any evaluation has been finite, and so whether <see cref="BestPoint"/> means anything.</summary>
    public bool HasBestPoint => HasStarted && !double.IsNaN(_judge.Best.Value);

    /// <summary>About how much memory the last solve needed.</summary>
    public long BytesNeeded { get; private set; }

    /// <summary>The most that any solve has needed.</summary>
    public long BytesHeld { get; private set; }

    private bool HasStarted { get; set; }

    /// <param name="oracle">The objective.</param>
    /// <param name="start">A finite point.</param>
    /// <param name="constrained">Whether the bounds and constraints of a declared objective apply.</param>
    /// <param name="options">Options that have been validated.</param>
    /// <param name="started">The timestamp at which the solve began.</param>
    /// <param name="cancellation">The caller's token.</param>
    public SolveResult Solve(
        IOracle oracle, ReadOnlySpan<double> start, bool constrained, SolveOptions options, long started, CancellationToken cancellation)
    {
        HasStarted = false;
        try
        {
            _problem.Load(oracle, start.Length, constrained);
            _evaluator.Reset(start);
            int limit = options.Method is null && _problem.AllowsDense ? DenseEvaluationLimit : EvaluationLimit;
            _budget.Start(options, limit, started, cancellation);
            _budget.Sign = _problem.Sign;
            var outline = new ProblemOutline(_problem.Declared?.Terms.Length ?? 0, _problem.Declared is { IsNonNegative: true });
            _judge.Start(_evaluator.Functions, outline, _evaluator.Centre.Point, _budget.Tolerance);
            HasStarted = true;
            if (options.Method is not null && (_problem.Box.Exists || _problem.Constraints.Exists))
            {
                throw new ArgumentException(
                    "The paper's methods take no constraints or bounds. Leave Method unset to solve this objective.", nameof(options));
            }

            _problem.Declared?.Runner.MaxThreads = options.MaxThreads ?? Environment.ProcessorCount;
            _plan.Run(options);
            _evaluator.Best.Offer();
            if (_budget.AcceptsProof)
                _judge.TryClose(Standard.Tolerance);
            return Outcome.Of(_judge, _budget, _problem, _plan.Restarts, _plan.Conflict, options.ReportDuals);
        }
        finally
        {
            // The best point is returned after an exception too.
            if (HasStarted)
                _evaluator.Best.Offer();
            BytesNeeded = _plan.BytesNeeded;
            BytesHeld = Math.Max(BytesHeld, BytesNeeded);
            _plan.Release();
            _problem.Release();
            _budget.Release();
        }
    }
}
