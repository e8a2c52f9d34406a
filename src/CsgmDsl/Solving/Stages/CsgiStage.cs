using CsgmDsl.Methods.Csgi;
using CsgmDsl.Numerics;
using CsgmDsl.Preparation;
using CsgmDsl.Problems;
using CsgmDsl.Programs.Folded;
using CsgmDsl.Solving.Search;

namespace CsgmDsl.Solving.Stages;

/// <summary>
/// CSGI in the scaled variables: the approach to the minimiser that comes before a finish, or the whole solve in O(n) memory.
/// </summary>
internal sealed class CsgiStage(ProblemData problem, Evaluator evaluator, Budget budget, SubgradientProof proof, Scaler scaler)
{
    private readonly ScaledFunction _scaled = new(evaluator, problem.Box, scaler.Metric);
    private readonly FirstStep _firstStep = new();
    private AveragedCsgi? _averaged;
    private LagrangianStage? _lagrangian;

    public ConjugateSubgradient Method { get; } = new();

    /// <summary>The first step as a multiple of the subgradient, or 0 if that is zero.</summary>
    public double StepSize { get; private set; }

    /// <summary>The length of the first step in the scaled variables, which tells the finish how far there is to go.</summary>
    public double StepLength { get; private set; }

    /// <summary>The share of the rows that the simplex method keeps at first.</summary>
    private double KeptShare => Math.Min(1, Folding.Quota((int)scaler.RowCount, scaler.Metric.Rank) / scaler.RowCount);

    /// <summary>The approach before the simplex method, which needs only to be told which rows matter.</summary>
    /// <param name="route">The route.</param>
    /// <param name="looksWarm">Whether the start may be the answer to similar data.</param>
    public void ApproachVertex(Route route, bool looksWarm)
    {
        bool beforeSimplex = !scaler.Metric.IsDiagonal;
        route.StartsAtVertex = beforeSimplex && looksWarm && IsNearEnoughForSimplex();
        if (!route.StartsAtVertex)
            Descend(beforeSimplex, route.Uses(Omit.Csgi));
    }

    /// <summary>The approach before space dilation. After the simplex method, it only finds the step.</summary>
    public void Approach(Route route)
    {
        evaluator.GoAlone();
        if (problem.Declared is null)
            evaluator.Merit.OracleRounding.SetReference(evaluator.Centre.Point);
        Descend(beforeSimplex: false, route.Uses(Omit.Csgi) && !route.UsesSimplex);
    }

    /// <summary>The start and a few steps, before a finish that does not need them. They hold the answer if a limit comes early.</summary>
    public void TakeFirstSteps(Route route)
    {
        const int Steps = 2;

        // From this many variables, the finish has better use for the method's eleven vectors. The first step alone needs one.
        const int OneStepFrom = 250_000;

        // The interior point needs no start, so one outside the domain is no fault.
        if (!double.IsFinite(evaluator.Visit(evaluator.Centre.Point)) || budget.Stopped || !route.Uses(Omit.Csgi))
            return;
        budget.Stage = SolveStage.Csgi;
        if (problem.Dimension >= OneStepFrom)
        {
            double[] step = new double[problem.Dimension];
            evaluator.GradientOf(evaluator.Centre, step);
            Vectors.Scale(step, -PolyakStep(evaluator.ValueOf(evaluator.Centre), step));
            Vectors.AddScaled(step, 1, evaluator.Centre.Point);
            evaluator.Visit(step);
            return;
        }

        scaler.UseIdentity();
        _scaled.Centre(evaluator.Centre);
        if (PolyakStep(_scaled.OriginValue, _scaled.OriginGradient) is double stepSize and > 0 and < double.PositiveInfinity)
            InitialDescent.Run(Method, _scaled, stepSize, new StoppingRule(Steps, 0, 0, Steps), budget);

        // Aimed a tenth of the way to zero.
        static double PolyakStep(double value, ReadOnlySpan<double> gradient)
        {
            double norm = Vectors.Norm(gradient);
            return 0.1 * (value == 0 ? norm : Math.Abs(value)) / norm / norm;
        }
    }

    /// <summary>Goes all the way with projected CSGI, in O(n) memory. The scaling must be diagonal if there are bounds.</summary>
    public void RunToEnd()
    {
        evaluator.GoAlone();
        FindFirstStep(beforeSimplex: false);
        if (budget.Stopped)
            return;
        budget.Stage = SolveStage.Csgi;
        evaluator.Merit.UseProjection();
        if (problem.Constraints.Exists)
        {
            (_lagrangian ??= new LagrangianStage(problem, evaluator, budget, proof, scaler.Metric, Method)).Run(StepSize);
            return;
        }

        (_averaged ??= new AveragedCsgi(evaluator, problem.Box, scaler.Metric, Method, budget, proof.OfferCut)).Run(StepSize);
        if (evaluator.HasDiverged)
            proof.OfferDivergence();
    }

    /// <summary>Runs one of the paper's methods exactly as it is given there.</summary>
    public void RunPublished(SolveMethod parameters, ScalingStage scaling)
    {
        budget.Stage = SolveStage.Csgi;
        if (!scaling.TryStart())
            return;
        Sample start = evaluator.Centre;
        Method.Start(evaluator, parameters, start.Point, start.Value, start.Gradient);
        while (!budget.Stopped && !Method.IsStationary && !evaluator.HasDiverged)
            Method.Iterate();
        if (evaluator.HasDiverged)
            proof.OfferDivergence();
        else if (!budget.Stopped)
            proof.OfferCut(evaluator.Last);
    }

    /// <summary>
    /// Whether the centre already tells the simplex method which rows matter. With white rows, ‖g‖/√m is about twice the share
    /// of them that must change side on the way to the minimum.
    /// </summary>
    private bool IsNearEnoughForSimplex()
    {
        _scaled.Centre(evaluator.Centre);
        return KeptShare == 1 || Vectors.Norm(_scaled.OriginGradient) <= KeptShare * Math.Sqrt(scaler.RowCount);
    }

    /// <summary>Finds the first step and, if <paramref name="descends"/>, goes on for as long as that makes progress.</summary>
    private void Descend(bool beforeSimplex, bool descends)
    {
        FindFirstStep(beforeSimplex);
        if (!descends || !(StepSize > 0) || budget.Stopped)
            return;
        StoppingRule rule = beforeSimplex ? CsgiSettings.BeforeSimplex(KeptShare, scaler.Metric.Rank) : CsgiSettings.BeforeOtherFinish;
        budget.Stage = SolveStage.Csgi;
        InitialDescent.Run(Method, _scaled, StepSize, rule, budget);
    }

    /// <summary>Sets <see cref="StepSize"/> and <see cref="StepLength"/> by a line search from the centre.</summary>
    /// <param name="beforeSimplex">
    /// Whether the simplex method follows. With nothing to fold, it gains less from a probed step than the probes cost.
    /// </param>
    private void FindFirstStep(bool beforeSimplex)
    {
        (StepLength, StepSize) = (1, 0);
        if (budget.Stopped)
            return;
        _scaled.Centre(evaluator.Centre);
        double norm = Vectors.Norm(_scaled.OriginGradient);
        if (!(norm > 0))
            return;

        // Where the rows are white, a sum of m absolute values has a curvature of about m/f. No step should aim below zero.
        double height = _scaled.OriginValue == 0 ? norm : Math.Abs(_scaled.OriginValue);
        double guess = height / Math.Max(norm, scaler.RowCount / norm) / norm;
        double violation = evaluator.Centre.Violation;
        double found = beforeSimplex && KeptShare == 1
            ? guess
            : _firstStep.Find(_scaled, _scaled.Origin, _scaled.OriginValue, _scaled.OriginGradient, guess);
        bool ranAway = found > CsgiSettings.RunawayStep * guess && evaluator.Centre.Violation > CsgiSettings.RunawayViolation * violation;
        StepSize = double.IsFinite(found) && !ranAway ? found : guess;
        StepLength = StepSize * norm;
        if (ranAway)
            evaluator.RestartFrom(evaluator.Start.Point);
    }
}
