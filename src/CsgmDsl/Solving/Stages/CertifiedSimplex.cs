using CsgmDsl.Algorithms.Simplex;
using CsgmDsl.Certificates;
using CsgmDsl.Model.Piecewise;
using CsgmDsl.Model.Problems;
using CsgmDsl.Numerics;
using CsgmDsl.Solving.Tracking;

namespace CsgmDsl.Solving.Stages;

/// <summary>The simplex method joined to the check of its multipliers. One stage gives it folded rows, and another cuts.</summary>
internal sealed class CertifiedSimplex
{
    private const int MaxRepairs = 5;

    private readonly ProblemData _problem;
    private readonly Evaluator _evaluator;
    private readonly Metric _scaling;
    private double[] _steepest = [];

    public CertifiedSimplex(ProblemData problem, Evaluator evaluator, Metric scaling)
    {
        (_problem, _evaluator, _scaling) = (problem, evaluator, scaling);
        (Solver, Certificate) = (new SimplexSolver(Model), new DualCertificate(Model));
    }

    public PiecewiseModel Model { get; } = new();

    public SimplexSolver Solver { get; }

    public DualCertificate Certificate { get; }

    public SimplexResult Result => Solver.Result;

    /// <summary>Whether the last solve's multipliers prove a lower bound, which the certificate then holds.</summary>
    public bool ProvesBound() => Result.Outcome == SimplexOutcome.Optimal && Check(withCost: true);

    /// <summary>Whether they are a Farkas certificate.</summary>
    public bool ProvesInfeasible() => Result.Outcome == SimplexOutcome.Infeasible && Check(withCost: false) && Certificate.ProvesInfeasible;

    /// <summary>Checks the multipliers, and has the solver repair them a few times if they fail.</summary>
    private bool Check(bool withCost)
    {
        Arrays.Reserve(ref _steepest, _problem.Dimension);
        var scales = new ResidualScales
        {
            Objective = _scaling,
            Slopes = withCost ? _evaluator.Slopes.Largest : default,
            Steepest = withCost && _problem.Constraints.Exists && _evaluator.Merit.Proximal.IsOn ? SteepestSlope() : default,
        };
        for (int repairs = 0; !Certificate.IsDualFeasible(Result.Multipliers, scales, withCost); repairs++)
        {
            if (repairs == MaxRepairs)
                return false;
            if (repairs % 3 == 1)
                Solver.DropNegligibleMultipliers();
            else
                Solver.Refine(Certificate.Residual);
        }

        return Certificate.TryBound(Result.Multipliers, Result.Step, withCost);
    }

    /// <summary>
    /// The objective's steepest slope, in each variable's unit. The proximal term keeps the data's units, whereas the scaling may have
    /// been refitted to a steep penalty.
    /// </summary>
    private ReadOnlySpan<double> SteepestSlope()
    {
        ProximalTerm proximal = _evaluator.Merit.Proximal;
        double steepest = proximal.Steepest(_evaluator.Slopes.Largest);
        Span<double> slopes = _steepest.AsSpan(0, _problem.Dimension);
        for (int j = 0; j < slopes.Length; j++)
            slopes[j] = steepest * proximal.Weight(j);
        return slopes;
    }
}
