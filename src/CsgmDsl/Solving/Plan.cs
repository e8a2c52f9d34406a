using CsgmDsl.Algorithms.Scaling;
using CsgmDsl.Model.Problems;
using CsgmDsl.Solving.Stages;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving;

/// <summary>Which stages a solve runs, and in what order.</summary>
internal sealed class Plan
{
    private readonly ProblemData _problem;
    private readonly Evaluator _evaluator;
    private readonly Budget _budget;
    private readonly OptimalityGap _gap;
    private readonly Scaler _scaler;
    private readonly PenaltyControl _penalty;
    private readonly CertifiedSimplex _solver;
    private readonly ScalingStage _scaling;
    private readonly CsgiStage _csgi;
    private readonly SimplexStage _simplex;

    public Plan(ProblemData problem, Evaluator evaluator, Budget budget)
    {
        (_problem, _evaluator, _budget) = (problem, evaluator, budget);
        _gap = new OptimalityGap(problem, evaluator, budget);
        _scaler = new Scaler(problem);
        _penalty = new PenaltyControl(problem, evaluator, _scaler.Metric);
        _solver = new CertifiedSimplex(problem, evaluator, _scaler.Metric);
        _scaling = new ScalingStage(problem, evaluator, budget, _scaler, _penalty);
        _csgi = new CsgiStage(problem, evaluator, budget, _gap, _scaler);
        _simplex = new SimplexStage(problem, evaluator, budget, _gap, _scaler.Metric, _solver);
    }

    public RestartCounts Restarts => _csgi.Method.Restarts;

    /// <summary>About how much memory the solve has needed: some vectors, some square matrices, and the simplex method's matrix.</summary>
    public long BytesNeeded
    {
        get
        {
            long n = _problem.Dimension;
            return (200 * n) + (_problem.AllowsDense ? 100 * n * n : 0) + (32L * _solver.Model.RowCount * _solver.Model.Width);
        }
    }

    /// <summary>Made on first use, so that a solve that never gets here does not compile it.</summary>
    private DilationStage Dilation => field ??= new DilationStage(_problem, _evaluator, _budget, _gap, _scaler, _penalty, _solver);

    /// <summary>The default solve. It leaves its point and its bound in the incumbent.</summary>
    public Finding Run(Omit omit)
    {
        if (!_scaling.TryRun(byRows: Uses(Omit.Scaling)))
            return Finding.None;
        if (!_problem.AllowsDense || !Uses(Omit.AnyFinish))
            return _csgi.RunToEnd();

        bool simplex = _simplex.Applies && Uses(Omit.Simplex);
        bool warm = simplex && _scaling.StartLooksWarm && _csgi.IsNearEnoughForSimplex();
        if (!warm)
            _csgi.Approach(simplex, descends: Uses(Omit.Csgi));
        if (simplex && !_budget.Stopped && !_evaluator.HasDiverged && _simplex.Run(fold: Uses(Omit.Folding), warm) is { Exists: true } finding)
            return finding;
        if (_budget.Stopped)
            return Finding.None;

        if (simplex)
            _csgi.FindFirstStep(beforeSimplex: false);
        return Dilation.Run(_csgi.StepLength);

        bool Uses(Omit part) => (omit & part) == 0;
    }

    /// <summary>One of the paper's methods alone.</summary>
    public Finding Run(SolveMethod method)
    {
        _budget.Stage = SolveStage.Csgi;
        return _scaling.TryStart() ? _csgi.RunPublished(method) : Finding.None;
    }

    /// <summary>Forgets the last solve, and drops the references to the caller's objects.</summary>
    public void Release()
    {
        _solver.Model.Reset([]);
        _csgi.Method.ClearRestarts();
        _csgi.Method.Release();
    }
}
