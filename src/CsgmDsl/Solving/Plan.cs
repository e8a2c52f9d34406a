using CsgmDsl.Preparation;
using CsgmDsl.Problems;
using CsgmDsl.Proof;
using CsgmDsl.Solving.Search;
using CsgmDsl.Solving.Stages;

namespace CsgmDsl.Solving;

/// <summary>Which stages a solve runs, and in what order. Each runs if it suits the problem and nothing has ended the solve.</summary>
internal sealed class Plan
{
    private readonly ProblemData _problem;
    private readonly Budget _budget;
    private readonly Route _route;
    private readonly CsgiStage _csgi;
    private readonly CertifiedSimplex _simplex;
    private readonly (Func<Route, bool> Suits, Action<Route> Run)[] _stages;

    // These two are made on first use, so that a solve that never reaches one does not compile it.
    private InteriorPointStage? _interiorPoint;
    private DilationStage? _dilation;

    public Plan(ProblemData problem, Evaluator evaluator, Judge judge, Budget budget)
    {
        (_problem, _budget) = (problem, budget);
        _route = new Route(problem);
        _simplex = new CertifiedSimplex(judge);
        var proof = new SubgradientProof(problem, evaluator, judge, budget);
        var scaler = new Scaler(problem);
        var penalty = new PenaltyControl(problem, evaluator, scaler.Metric);
        var scaling = new ScalingStage(problem, evaluator, budget, scaler, penalty);
        var vertex = new SimplexStage(problem, evaluator, judge, budget, scaler.Metric, _simplex);
        _csgi = new CsgiStage(problem, evaluator, budget, proof, scaler);
        _stages =
        [
            (route => route.Options.Method is not null, route => _csgi.RunPublished(route.Options.Method!, scaling)),

            // Few variables and only kinks: CSGI shows which rows matter, and the simplex method finishes.
            (route => route.UsesSimplex, scaling.Run),
            (route => route.UsesSimplex, route => _csgi.ApproachVertex(route, scaling.StartLooksWarm)),
            (route => route.UsesSimplex && vertex.Applies, vertex.Run),

            // Any declared objective whose factor fits.
            (route => route.UsesInteriorPoint && !route.UsesSimplex, _csgi.TakeFirstSteps),
            (route => route.UsesInteriorPoint, route => InteriorPoint().Run(route)),

            // Rows that cannot be seen or cannot be factored: space dilation if O(n²) memory is allowed, and otherwise CSGI alone.
            (route => route.UsesSubgradients && !route.UsesSimplex, scaling.Run),
            (route => route.UsesSubgradients && !route.UsesDilation, _ => _csgi.RunToEnd()),
            (route => route.UsesDilation, _csgi.Approach),
            (route => route.UsesDilation, _ => Dilation().Run(_csgi.StepLength)),
        ];

        InteriorPointStage InteriorPoint() => _interiorPoint ??= new(problem, evaluator, judge, budget);
        DilationStage Dilation() => _dilation ??= new(
            problem, evaluator, judge, budget, proof, scaler, penalty, new(problem, evaluator, judge, budget, proof, _simplex, _route));
    }

    public RestartCounts Restarts => _csgi.Method.Restarts;

    public Conflict? Conflict => _route.Conflict;

    /// <summary>
    /// About how much memory the solve has needed: vectors, square matrices, the simplex method's matrix and the interior point's factor.
    /// </summary>
    public long BytesNeeded
    {
        get
        {
            long n = _problem.Dimension;
            long dense = _route.UsesSimplex || _route.UsesDilation ? 100 * n * n : 0;
            return (200 * n) + dense + (32L * _simplex.Program.Rows.Length * _simplex.Model.Width) + (_interiorPoint?.BytesHeld ?? 0);
        }
    }

    /// <summary>Runs the stages. They leave their point, their bound and any claim with the judge.</summary>
    public void Run(SolveOptions options)
    {
        _route.Start(options);
        foreach ((Func<Route, bool> suits, Action<Route> run) in _stages)
        {
            if (!_budget.Stopped && suits(_route))
                run(_route);
        }
    }

    /// <summary>Forgets the last solve, and drops the references to the caller's objects.</summary>
    public void Release()
    {
        _simplex.Program.Reset(0);
        _csgi.Method.ClearRestarts();
        _csgi.Method.Release();
        _route.Release();
    }
}
