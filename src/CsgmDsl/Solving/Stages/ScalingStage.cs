using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Problems;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving.Stages;

/// <summary>The first stage: evaluates the start, changes variables, sets the penalty, and tries the least-squares point.</summary>
internal sealed class ScalingStage(ProblemData problem, Evaluator evaluator, Budget budget, Scaler scaler, PenaltyControl penalty)
{
    /// <summary>The factor on a start that overflows. A power of two adds no rounding.</summary>
    private const double StartShrink = 1.0 / 16;

    /// <summary>From this near, the next point tried is the origin itself.</summary>
    private const double NearOrigin = 1e-20;

    private double[] _point = [];

    /// <summary>Whether the start is not the origin and is no worse than least squares, as the answer to similar data would be.</summary>
    public bool StartLooksWarm { get; private set; }

    /// <summary>
    /// Evaluates the start. If that overflows, draws it towards the origin until it does not. Returns whether the solve goes on.
    /// </summary>
    public bool TryStart()
    {
        Span<double> x = Arrays.Reserve(ref _point, problem.Dimension);
        evaluator.Centre.Point.CopyTo(x);
        while (!double.IsFinite(evaluator.Visit(x)) && !budget.Stopped)
        {
            if (!x.ContainsAnyExcept(0))
                budget.Stop(SolveStatus.NumericalFailure);
            Vectors.Scale(x, Vectors.MaxAbs(x) > NearOrigin ? StartShrink : 0);
        }

        return !budget.Stopped;
    }

    public void Run(Route route)
    {
        budget.Stage = SolveStage.Scale;
        if (!TryStart())
            return;
        Span<double> x = _point.AsSpan(0, problem.Dimension);
        if (route.Uses(Omit.Scaling) && problem.Declared is not null)
            ScaleByRows(x);
        else
            scaler.UseIdentity();
        if (budget.Stopped)
            return;

        penalty.Start();
        double startValue = evaluator.CentreValue;
        if (scaler.TryLeastSquares(evaluator.Centre.Point, x))
            evaluator.Visit(x);
        StartLooksWarm = evaluator.CentreValue == startValue && evaluator.Centre.Point.ContainsAnyExcept(0);
    }

    private void ScaleByRows(Span<double> x)
    {
        scaler.UseRows(evaluator.Centre.Point, budget);
        if (budget.Stopped)
            return;
        scaler.CostSizes.CopyTo(evaluator.Slopes.Costs);
        evaluator.Slopes.FlushIfCancelled(evaluator.Centre.Gradient);
        if (scaler.Metric.Rank < problem.Dimension && scaler.TryShortenStart(x))
            evaluator.RestartFrom(x);
    }
}
