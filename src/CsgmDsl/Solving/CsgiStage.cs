using CsgmDsl.Methods;
using CsgmDsl.Numerics;
using CsgmDsl.Scaling;
using CsgmDsl.Vertices;

namespace CsgmDsl.Solving;

/// <summary>Stage 2: CSGI in the scaled variables, for as long as it makes progress.</summary>
internal sealed class CsgiStage(Problem problem, Scaler scaler, ConjugateSubgradient method)
{
    /// <summary>The paper's parameters, with the first step size taken out as a factor.</summary>
    private static readonly Csgi UnitStep = Csgi.Published with
    {
        StepSize = ParameterSequence.Harmonic(1),
        DistanceThreshold = ParameterSequence.Harmonic(1 / 0.7).TimesFirstSubgradientNorm(),
    };

    private readonly ScaledProblem _scaled = new(problem, scaler.Metric);
    private readonly FirstStep _firstStep = new();

    /// <summary>The first step as a multiple of the subgradient, or 0 if that is zero.</summary>
    public double StepSize { get; private set; }

    /// <summary>The length of the first step in the scaled variables, which tells the finish how far there is to go.</summary>
    public double StepLength { get; private set; }

    /// <summary>The share of the rows that the vertex finish keeps at first.</summary>
    private double KeptShare => Math.Min(1, Folding.Quota((int)scaler.RowCount, scaler.Metric.Rank) / scaler.RowCount);

    /// <summary>
    /// Whether the anchor already tells the vertex finish which rows matter. With white rows, ‖g‖/√m is about twice the share
    /// of them that must change side on the way to the minimum.
    /// </summary>
    public bool IsNearEnoughForVertices()
    {
        _scaled.Centre(problem.Anchor);
        return KeptShare == 1 || Vectors.Norm(_scaled.OriginGradient) <= KeptShare * Math.Sqrt(scaler.RowCount);
    }

    /// <summary>The last part of stage 1.</summary>
    /// <param name="beforeVertices">Whether the vertex finish follows. With nothing to fold, it gains less from a probed step than the probes cost.</param>
    public void FindFirstStep(bool beforeVertices)
    {
        (StepLength, StepSize) = (1, 0);
        if (problem.Budget.Stopped)
            return;
        _scaled.Centre(problem.Anchor);
        double norm = Vectors.Norm(_scaled.OriginGradient);
        if (!(norm > 0))
            return;

        // Where the rows are white, a sum of m absolute values has a curvature of about m/f. No step should aim below zero.
        double height = _scaled.OriginValue == 0 ? norm : Math.Abs(_scaled.OriginValue);
        double guess = height / Math.Max(norm, scaler.RowCount / norm) / norm;
        double violation = problem.Anchor.Violation;
        double found = beforeVertices && KeptShare == 1 ? guess : _firstStep.Find(_scaled, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, guess);
        bool ranAway = found > 100 * guess && problem.Anchor.Violation > 4 * violation;
        StepSize = double.IsFinite(found) && !ranAway ? found : guess;
        StepLength = StepSize * norm;
        if (ranAway || (problem.Constraints.Exists && !double.IsFinite(found)))
            problem.Retreat();
    }

    /// <param name="beforeVertices">Whether the vertex finish follows, which needs only to be told which rows matter.</param>
    public void Run(bool beforeVertices)
    {
        if (!(StepSize > 0) || problem.Budget.Stopped)
            return;

        // About a third of the rows that are kept may change side. The share that does is about the root of the relative error.
        (int patience, double enough, int most) = beforeVertices ? (2, KeptShare * KeptShare / 30, 40) : (3, 1e-4, 200);

        // With nothing to fold, a step of the walk costs no more than one of CSGI, and about n of them are needed in any case.
        if (beforeVertices && KeptShare == 1)
            most = Math.Min(most, 1 + (scaler.Metric.Rank / 4));
        problem.Budget.Stage = SolveStage.Csgi;
        _scaled.Centre(problem.Anchor);
        method.Start(_scaled, UnitStep, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, StepSize);
        double before = problem.AnchorValue;
        for (int count = 1; count <= most && !problem.Budget.Stopped && !problem.HasDiverged && !method.IsStationary; count++)
        {
            method.Iterate();
            if (count % patience != 0)
                continue;
            double now = problem.AnchorValue;
            if (before - now <= Math.Max(enough * Math.Abs(now), beforeVertices ? 0 : 0.05 * (_scaled.OriginValue - now)))
                break;
            before = now;
        }
    }
}
