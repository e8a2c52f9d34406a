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
    private InteriorPointStage? _interiorPoint;
    private bool _usedDense;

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

    public DualRecord Duals => _gap.Duals;

    public RestartCounts Restarts => _csgi.Method.Restarts;

    /// <summary>About how much memory the solve has needed: some vectors, some square matrices, the simplex method's matrix and the interior point's factor.</summary>
    public long BytesNeeded
    {
        get
        {
            long n = _problem.Dimension;
            return (200 * n) + (_usedDense ? 100 * n * n : 0) + (32L * _solver.Model.RowCount * _solver.Model.Width) + (_interiorPoint?.BytesHeld ?? 0);
        }
    }

    /// <summary>Made on first use, so that a solve that never gets here does not compile it.</summary>
    private DilationStage Dilation => field ??= new DilationStage(_problem, _evaluator, _budget, _gap, _scaler, _penalty, _solver);

    private InteriorPointStage InteriorPoint => _interiorPoint ??= new InteriorPointStage(_problem, _evaluator, _budget, Duals);

    /// <summary>The default solve. It leaves its point and its bound in the incumbent.</summary>
    public Finding Run(SolveOptions options)
    {
        bool interior = _problem.HasConicForm && Uses(Omit.InteriorPoint | Omit.AnyFinish);
        bool simplex = _problem.IsPiecewiseLinear && _problem.AllowsDense && Uses(Omit.Simplex | Omit.AnyFinish) && (!interior || FinishCosts.FavourSimplex(_problem));
        bool expectsOptimum = true;
        if (simplex)
            expectsOptimum = RunSimplex(options.Omit);
        else if (interior && Begin() && Uses(Omit.Csgi))
            _csgi.TakeFirstSteps();
        if (simplex && interior)
            _simplex.RetractIfDoubtful();
        if (_budget.Stopped)
            return Finding.None;

        // Only the interior point's certificates are checked in extended precision, so it has the last word on infeasibility and unboundedness.
        if (interior && InteriorPoint.Run(options, expectsOptimum) is var proved && (proved.Exists || !InteriorPoint.WasTooLarge))
            return proved;

        Finding finding = RunOnSubgradients(options.Omit, afterSimplex: simplex);
        return interior ? Finding.None : Confirm(finding, options);

        bool Uses(Omit parts) => (options.Omit & parts) == 0;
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
        _usedDense = false;
    }

    /// <summary>
    /// Cuts cannot tell a clash from a feasible set that lies 1e12 times further out, so the interior point must find the clash too.
    /// It leaves an opaque atom free, so a clash that rests on one stands on the cuts alone.
    /// </summary>
    private Finding Confirm(Finding finding, SolveOptions options)
    {
        if (finding.Kind != FindingKind.FarkasCertificate || RestsOnOpaqueRows(finding.Conflicts!))
            return finding;
        return InteriorPoint.Run(options, expectsOptimum: false) is { Kind: FindingKind.FarkasCertificate } confirmed ? confirmed : Finding.None;
    }

    private bool RestsOnOpaqueRows(string[] members) => Array.Exists(_problem.Declared!.Parts, part => part.IsOpaque && members.Contains(part.Term.Name));

    /// <summary>Evaluates the start. Returns whether CSGI can descend from it. The interior point needs no start, so one outside the domain is no fault.</summary>
    private bool Begin() => double.IsFinite(_evaluator.Visit(_evaluator.Centre.Point)) && !_budget.Stopped;

    /// <summary>Returns false if the problem looks infeasible or unbounded.</summary>
    private bool RunSimplex(Omit omit)
    {
        _usedDense = true;
        if (!_scaling.TryRun(byRows: (omit & Omit.Scaling) == 0))
            return true;
        bool warm = _simplex.Applies && _scaling.StartLooksWarm && _csgi.IsNearEnoughForSimplex();
        if (!warm)
            _csgi.Approach(_simplex.Applies, descends: (omit & Omit.Csgi) == 0);
        return !_simplex.Applies || _budget.Stopped || _evaluator.HasDiverged || _simplex.Run(fold: (omit & Omit.Folding) == 0, warm);
    }

    /// <summary>For an objective whose rows cannot be seen or cannot be factored: space dilation if O(n²) memory is allowed, and otherwise CSGI alone.</summary>
    private Finding RunOnSubgradients(Omit omit, bool afterSimplex)
    {
        (_usedDense, _budget.Stage) = (_problem.AllowsDense, SolveStage.Scale);
        if (!afterSimplex && !_scaling.TryRun(byRows: (omit & Omit.Scaling) == 0))
            return Finding.None;
        if (!_problem.AllowsDense || (omit & Omit.AnyFinish) != 0)
            return _csgi.RunToEnd();
        if (afterSimplex)
            _csgi.FindFirstStep(beforeSimplex: false);
        else
            _csgi.Approach(beforeSimplex: false, descends: (omit & Omit.Csgi) == 0);
        return _budget.Stopped ? Finding.None : Dilation.Run(_csgi.StepLength);
    }
}
